package packaging

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/fleetcover/fleetcover/internal/base/version"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/node"
)

const launchDir = "../../launch"

func nodeParameters() settings.Table {
	values := node.DefaultSettings()
	return slices.Concat(settings.Planner(&values.Planner), settings.Node((*settings.Mission)(&values)))
}

func decodeFile(t *testing.T, path string, unmarshal func([]byte, any) error, into any) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if err := unmarshal(text, into); err != nil {
		t.Fatalf("%s: %v", path, err)
	}
}

func TestParameterFileHoldsTheDefaultsButForTheTuning(t *testing.T) {
	var file map[string]map[string]map[string]any
	decodeFile(t, filepath.Join(launchDir, "parameters.yaml"), yaml.Unmarshal, &file)
	table := nodeParameters()
	for name, value := range file["/**"]["ros__parameters"] {
		if err := table.Set(name, value); err != nil {
			t.Error(err)
		}
	}
	defaults := nodeParameters().Values()
	for name, value := range table.Values() {
		if isDefault := reflect.DeepEqual(value, defaults[name]); isDefault == slices.Contains([]string{"margin", "overlap", "acceleration", "turn_rate"}, name) {
			t.Errorf("%s is %v, and its default is %v", name, value, defaults[name])
		}
	}
}

func TestLaunchFilesSetOnlyParametersThatExist(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(launchDir, "*.launch.xml"))
	checked := 0
	for _, path := range paths {
		var launch struct {
			Nodes []struct {
				Program    string `xml:"exec,attr"`
				Parameters []struct {
					Name string `xml:"name,attr"`
				} `xml:"param"`
			} `xml:"node"`
		}
		decodeFile(t, path, xml.Unmarshal, &launch)
		for _, started := range launch.Nodes {
			for _, parameter := range started.Parameters {
				if started.Program != "fleetcover_node" || parameter.Name == "" {
					continue
				}
				checked++
				if _, err := nodeParameters().Lookup(parameter.Name); err != nil {
					t.Errorf("%s: %v", path, err)
				}
			}
		}
	}
	if checked == 0 {
		t.Errorf("no launch file in %s sets a parameter", launchDir)
	}
}

func TestPackageVersionIsThePrograms(t *testing.T) {
	var manifest struct {
		Version string `xml:"version"`
	}
	decodeFile(t, "../../package.xml", xml.Unmarshal, &manifest)
	if manifest.Version != version.Number {
		t.Errorf("package.xml has version %q, want %s", manifest.Version, version.Number)
	}
}

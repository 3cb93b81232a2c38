package replay

import (
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
)

func TestARecordedReplayReplaysTheSame(t *testing.T) {
	messages := []recorded{on("/site/map", grid("map", 6)), on("/tf_static", link("map", "odom", 1, 1))}
	for tenths := range 30 {
		messages = append(messages, recorded{float64(tenths) / 10, "/a/tf", link("odom", "base_link", float64(tenths)/10, 0)})
	}
	script, err := prepare(t, Choices{}, messages...)
	check(t, err)
	folder := filepath.Join(t.TempDir(), "out")
	recorder, err := NewRecorder(folder)
	check(t, err)
	first, err := script.Play(t.Context(), quickSettings(), Hooks{Record: recorder.Record, Log: recorder.Log})
	check(t, err)
	check(t, recorder.Close())
	recorder.Discard()

	script, err = Prepare(readBack(t, folder, Choices{}.Wants), Choices{})
	check(t, err)
	second, err := script.Play(t.Context(), quickSettings(), Hooks{})
	if check(t, err); !reflect.DeepEqual(first, second) || first.SweptArea == 0 {
		t.Errorf("swept %v m², then %v m² by %q; want equal results", first.SweptArea, second.SweptArea, script.Notes)
	}

	want := map[string]bool{
		"/map": true, "/tf_static": true, "/a/tf": false, "/a/pose": false, "/a/coverage_path": true, "/a/tool": true, "/diagnostics": false, "/rosout": false,
		"/coverage_planner/plan": true, "/coverage_planner/assignment": true, "/coverage_planner/covered": true, "/coverage_planner/markers": true,
	}
	if got := latchedTopics(t, folder); !maps.Equal(got, want) {
		t.Errorf("topics and whether they are latched = %v, want %v", got, want)
	}
}

func latchedTopics(t *testing.T, folder string) map[string]bool {
	text, err := os.ReadFile(filepath.Join(folder, "metadata.yaml"))
	check(t, err)
	var root map[string]struct {
		Topics []struct {
			Metadata map[string]string `yaml:"topic_metadata"`
		} `yaml:"topics_with_message_count"`
	}
	check(t, yaml.Unmarshal(text, &root))
	latched := map[string]bool{}
	for _, topic := range root["rosbag2_bagfile_information"].Topics {
		latched[topic.Metadata["name"]] = strings.Contains(topic.Metadata["offered_qos_profiles"], "durability: 1")
	}
	return latched
}

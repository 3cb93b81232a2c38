// Package web drives the operator's page in headless Chromium, against the real programs.
package web

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	"github.com/fleetcover/fleetcover/internal/ros/netns"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
)

// The namespace also shows that the page needs no network.
func TestMain(m *testing.M) { netns.Main(m) }

const root = "../.."

func builder(words ...string) func() error {
	return sync.OnceValue(func() error {
		command := exec.Command(words[0], words[1:]...)
		command.Dir = root
		if output, err := command.CombinedOutput(); err != nil {
			return fmt.Errorf("%v: %w\n%s", command, err, output)
		}
		return nil
	})
}

var (
	buildCLI   = builder("go", "build", "-o", "build/web/", "./cmd/fleetcover")
	buildNodes = builder("internal/ros/dds/detect.sh", "go", "build", "-o", "build/web/", "./cmd/fleetcover_node", "./cmd/fleetcover_sim")
)

// drive runs a script in a new folder, and gives that and what the script printed.
func drive(t testing.TB, script string, builds ...func() error) (folder string, output []byte) {
	t.Helper()
	if err := exec.Command("node", "-e", "require.resolve('playwright-core')").Run(); err != nil && os.Getenv("CI") != "" {
		t.Fatalf("npm's playwright-core is missing: %v", err)
	} else if err != nil {
		t.Skip("npm's playwright-core is missing; `make test` installs it")
	}
	for _, build := range builds {
		rostest.Must(t, build())
	}
	path, err := filepath.Abs(script)
	rostest.Must(t, err)
	var stderr bytes.Buffer
	command := exec.CommandContext(t.Context(), "node", path)
	command.Dir, command.Stderr = t.TempDir(), &stderr
	if output, err = command.Output(); err != nil {
		t.Fatalf("%s: %v\n%s%s", script, err, output, &stderr)
	}
	return command.Dir, output
}

func TestPlanningFromAnEmptyPage(t *testing.T) {
	t.Parallel()
	folder, _ := drive(t, "plan.test.js", buildCLI)
	t.Run("the judge passes the plan", func(t *testing.T) {
		score := shareddata.Judge(t, filepath.Join(root, "maps", "office.yaml"), filepath.Join(folder, "whole-plan.json"))
		if t.Logf("swept %v with %d robots", score.Swept, len(score.Lengths)); score.Swept < 0.97 || len(score.Lengths) != 2 {
			t.Error("want 0.97 with 2")
		}
	})
}

func TestARecording(t *testing.T) {
	t.Parallel()
	drive(t, "bag.test.js", buildCLI)
}

func TestALiveFleet(t *testing.T) {
	t.Parallel()
	rostest.Vendors(t)
	drive(t, "live.test.js", buildNodes)
}

// BenchmarkViewers takes about three minutes, whatever -benchtime says. Use 1x.
func BenchmarkViewers(b *testing.B) {
	rostest.Vendors(b)
	var figures map[string]float64
	for b.Loop() {
		_, output := drive(b, "viewers.bench.js", buildCLI, buildNodes)
		rostest.Must(b, json.Unmarshal(output, &figures))
	}
	for unit, value := range figures {
		b.ReportMetric(value, unit)
	}
}

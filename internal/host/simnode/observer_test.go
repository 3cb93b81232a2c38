package simnode

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/base/palette"
	"github.com/fleetcover/fleetcover/internal/format/planfile"
	"github.com/fleetcover/fleetcover/msgs"
)

func TestObserverReportsWhatItHeardAndWhatWasDriven(t *testing.T) {
	p, dir := officeParameters(), t.TempDir()
	p.exitWhenDone = true
	p.output, p.image, p.planImage = filepath.Join(dir, "driven.json"), filepath.Join(dir, "driven.svg"), filepath.Join(dir, "plan.svg")
	fleet, _, err := p.load(func(string) {})
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	finished := false
	o := &observer{parameters: p, fleet: fleet, out: &out, finish: func() { finished = true }}
	hearState := func(name, state string) {
		values := []msgs.KeyValue{{Key: "state", Value: state}, {Key: "share_done", Value: "0.9996"}}
		o.hearDiagnostics(&msgs.DiagnosticArray{Status: []msgs.DiagnosticStatus{{Name: name, Values: values}}})
	}

	r1 := fleet.Robot("r1")
	goal := msgs.NewPose(r1.Start.X+2, r1.Start.Y, 0)
	o.hearPlan(&msgs.Plan{ToolWidth: 0.7, Assignments: []msgs.Assignment{{Name: "r1", Length: 12, Path: []msgs.Point{goal.Position}}}})
	o.hearPlan(&msgs.Plan{ToolWidth: 0.7, Assignments: []msgs.Assignment{{Name: "r1", Length: 5}}})
	r1.Follow(&msgs.Path{Poses: []msgs.PoseStamped{{Pose: goal}}})
	fleet.Step(5 * time.Second)

	hearState("coverage", "running")
	hearState("battery", "done")
	if finished {
		t.Error("finished before the planner said so")
	}
	if hearState("coverage", "done"); !finished {
		t.Error("did not finish when the planner said so")
	}

	if err := o.report(); err != nil {
		t.Fatal(err)
	}
	words := strings.Join(strings.Fields(out.String()), " ")
	if !strings.Contains(words, "r1 12.0 2.0") || !strings.Contains(words, "99.9 % swept in 5 s") {
		t.Errorf("want r1's first path and track, and a share rounded down:\n%s", &out)
	}
	driven, err := readPlan(p.output)
	if err != nil {
		t.Fatal(err)
	}
	if driven.ToolWidth != 0.7 || len(driven.Robots) != 4 || driven.Robots[0].Length != 2 {
		t.Errorf("the tracks file holds %+v", driven)
	}
	for path, title := range map[string]string{p.image: "Tracks driven", p.planImage: "First plan"} {
		if picture, err := os.ReadFile(path); err != nil || !strings.Contains(string(picture), title) {
			t.Errorf("%s lacks the title %q (%v)", path, title, err)
		}
	}
}

func TestARobotHasOneColourInBothPictures(t *testing.T) {
	p, dir := officeParameters(), t.TempDir()
	p.image, p.planImage = filepath.Join(dir, "driven.svg"), filepath.Join(dir, "plan.svg")
	fleet, _, err := p.load(func(string) {})
	if err != nil {
		t.Fatal(err)
	}
	o := &observer{parameters: p, fleet: fleet, out: io.Discard}
	o.hearPlan(&msgs.Plan{ToolWidth: 0.5, Assignments: []msgs.Assignment{{Name: "r3"}, {Name: "r1"}}})
	if err := o.report(); err != nil {
		t.Fatal(err)
	}
	for path, names := range map[string][]string{p.planImage: {"r3", "r1"}, p.image: {"r3", "r1", "r2", "r4"}} {
		picture, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for i, name := range names {
			// The legend's swatch comes just before the name.
			c := palette.Robot(i)
			if !regexp.MustCompile(fmt.Sprintf(`<path fill="#%02x%02x%02x".*\n<text.*>%s<`, c.R, c.G, c.B, name)).Match(picture) {
				t.Errorf("%s does not have colour %d in %s", name, i, filepath.Base(path))
			}
		}
	}
}

func readPlan(path string) (plan *planfile.Plan, err error) {
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &plan)
	}
	return plan, err
}

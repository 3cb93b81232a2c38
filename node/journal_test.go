package node_test

import (
	"math"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/node"
)

func lastStep(trail []node.Step) node.Step { return trail[len(trail)-1] }

func TestAnIncidentIsRecordedOnceWithItsPlaceAndItsEnd(t *testing.T) {
	r := startPair(t)
	r.advance(8, "a", "b")
	spot := r.streamed["b"]
	delete(r.streamed, "b")
	r.wait(8 * time.Second)
	if got := r.Report().Incidents; len(got) != 1 || got[0].Robot != "b" || got[0].What != "fell silent" || got[0].Place != spot || !got[0].Until.IsZero() {
		t.Fatalf("the incidents are %+v", got)
	}
	r.streamed["b"] = spot
	r.wait(time.Second)
	if got := r.Report().Incidents; len(got) != 1 || math.Abs(got[0].Until.Sub(got[0].At).Seconds()-3) > 0.5 {
		t.Errorf("the incidents are %+v", got)
	}
	r.command("reset")
	r.wait(time.Second)
	report := r.Report()
	if a := report.Trails[0]; len(report.Incidents) > 0 || a[0].Driven != report.Robots[0].Driven || lastStep(a).Worked > time.Second {
		t.Errorf("a reset leaves %+v and %+v", report.Incidents, a)
	}
}

func TestATrailBeginsAtTheDockAndLeavesOutPausesAndJumps(t *testing.T) {
	r := startPair(t)
	r.wait(10 * time.Second)
	if report := r.Report(); !report.Began.IsZero() || len(report.Trails[0]) > 0 {
		t.Fatalf("before any robot has moved, the job began at %v", report.Began)
	}
	r.advance(6, "a", "b")
	before := r.Report().Trails[0]
	r.command("pause")
	r.wait(time.Minute)
	r.streamed["a"] = orb.Point{r.streamed["a"][0] + 3, 2}
	r.wait(time.Second)
	a, swept := r.Report().Trails[0], 0.0
	for i, step := range a[1:] {
		if step.Sweeps {
			swept += planar.Distance(a[i].Place, step.Place)
		}
	}
	if a[0].Place != (orb.Point{1, 1}) || lastStep(a).Place != r.streamed["a"] || math.Abs(swept-6) > 0.5 {
		t.Errorf("the trail sweeps %.2f m of 6: %+v", swept, a)
	}
	if worked := lastStep(a).Worked; worked == 0 || worked != lastStep(before).Worked {
		t.Errorf("a had worked for %v before the pause, and %v after", lastStep(before).Worked, worked)
	}
}

package node_test

import (
	"slices"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
)

func (r *rig) coverageLevel() uint8 {
	return r.latest["/diagnostics"].(*msgs.DiagnosticArray).Status[0].Level
}

func TestAZoneBehindADoorThatIsShutFromTheStartIsWarnedOf(t *testing.T) {
	r := newRig(t, func(s *node.Settings) { s.Zone = orb.MultiPolygon{box(2, 0, 8, 4).ToPolygon()} })
	r.sendMap(hall(10, 4, box(4.9, 0, 5.1, 4)))
	r.sendPoses(orb.Point{1, 1})
	r.wait(2 * time.Second)
	r.send("~/command", &msgs.String{Data: "replan"})
	r.wait(2 * time.Second)
	r.wantNumber("coverage", "planned_floor_fraction", 0.5, 0.02)
	if r.timesLogged("no way to another 11.6 m²") != 1 || r.coverageLevel() != msgs.DiagnosticWarn {
		t.Errorf("level %d, having logged %q", r.coverageLevel(), r.lines)
	}
	r.sendMap(hall(10, 4, box(4.9, 0, 5.1, 2)))
	r.wait(5 * time.Second)
	r.wantNumber("coverage", "planned_floor_fraction", 1, 0.02)
	if r.coverageLevel() != msgs.DiagnosticOK {
		t.Errorf("with the door open the level is %d", r.coverageLevel())
	}
}

func TestPinchPointsAreInTheLogAndTheDiagnostics(t *testing.T) {
	r := newRig(t)
	r.sendMap(hall(10, 4, box(4.9, 0, 5.1, 1.9), box(4.9, 2.2, 5.1, 4)))
	r.sendPoses(orb.Point{1, 1})
	r.wait(2 * time.Second)
	pinches, values := r.Report().Plan.Pinches, r.latest["/diagnostics"].(*msgs.DiagnosticArray).Status[0].Values
	if len(pinches) != 1 || !box(4.9, 2, 5.1, 2.1).Contains(pinches[0].At) {
		t.Fatalf("the pinch points are %v", pinches)
	}
	if r.timesLogged("pinch point 1: "+pinches[0].String()) != 1 || !slices.Contains(values, msgs.KeyValue{Key: "pinch_1", Value: pinches[0].String()}) {
		t.Errorf("logged %q, and published %v", r.lines, values)
	}
}

func TestABoundaryIsTheMapUntilOneComes(t *testing.T) {
	r := newRig(t, func(s *node.Settings) { s.Boundary = orb.MultiPolygon{box(0, 0, 6, 3).ToPolygon()} })
	r.sendPoses(orb.Point{1, 1})
	if r.wait(time.Second); r.published["~/map"] > 0 {
		t.Fatal("the node did not wait for a map")
	}
	r.wait(4 * time.Second)
	r.wantNumber("coverage", "sweepable_area", 18, 0.1)
	if made, _ := r.latest["~/map"].(*msgs.OccupancyGrid); made == nil || made.Info.Resolution != 0.05 || !r.latched["~/map"] || r.published["~/map"] != 1 {
		t.Fatalf("published %v", r.published)
	}
	r.sendMap(hall(10, 4, box(2, 2, 3, 3)))
	r.wait(5 * time.Second)
	r.wantNumber("coverage", "sweepable_area", 17, 0.1)
	r.wantClearOf(box(5.8, 0, 10, 4), "robot1")
	r.wantClearOf(box(2, 2, 3, 3), "robot1")
}

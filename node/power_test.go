package node_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
)

func (r *rig) toolOn(name string) bool { return r.latest[name+"/tool"].(*msgs.Bool).Data }

func (r *rig) logged(part string) bool {
	return slices.ContainsFunc(r.lines, func(line string) bool { return strings.Contains(line, part) })
}

func TestTheToolRunsOnlyWhileARobotSweeps(t *testing.T) {
	r := startPair(t)
	if r.toolOn("a") || !r.latched["a/tool"] {
		t.Error("before the robot sets off, its tool is not latched off")
	}
	if r.advance(3, "a"); !r.toolOn("a") {
		t.Error("it is off while the robot sweeps")
	}
	if r.command("pause"); r.toolOn("a") {
		t.Error("it is on in a pause")
	}
	r.command("resume")
	if r.wait(tick); !r.toolOn("a") {
		t.Error("it is off after the pause")
	}
	if r.Close(r.now); r.toolOn("a") {
		t.Error("it is left on")
	}
}

func TestTheToolIsOffOnTheWayToAZone(t *testing.T) {
	r := newRig(t, fleet("pose", "a"), func(s *node.Settings) { s.Zone = orb.MultiPolygon{box(16, 0, 20, 4).ToPolygon()} })
	r.sendMap(hall(20, 4, box(5, 0, 5.2, 3), box(10, 1, 10.2, 4)))
	r.streamed["a"] = orb.Point{1, 1}
	r.wait(2 * time.Second)
	way := polyline.NewRoute(r.path("a"))
	if r.drive(map[string]orb.LineString{"a": way.Slice(0, 7)}); r.toolOn("a") {
		t.Error("it is on in transit")
	}
	if r.drive(map[string]orb.LineString{"a": way.Slice(7, 25)}); !r.toolOn("a") {
		t.Error("it is off in the zone")
	}
}

func TestDrivingWithTheToolReportedOffSweepsNothing(t *testing.T) {
	r := startPair(t)
	way := polyline.NewRoute(r.path("a"))
	r.send("a/tool_state", &msgs.Bool{})
	if r.drive(map[string]orb.LineString{"a": way.Slice(0, 4)}); r.Report().SweptArea != 0 {
		t.Errorf("swept %v m²", r.Report().SweptArea)
	}
	r.send("a/tool_state", &msgs.Bool{Data: true})
	if r.drive(map[string]orb.LineString{"a": way.Slice(4, 8)}); math.Abs(r.Report().SweptArea-2.3) > 0.6 {
		t.Errorf("swept %v m² in 4 m", r.Report().SweptArea)
	}
}

// startLow has a robot at its dock with too little charge to set out.
func startLow(t *testing.T) *rig {
	r := newRig(t, fleet("pose", "a"), followPath, func(s *node.Settings) { s.Planner.Runtime, s.Planner.ChargeTime = 200, 60 })
	r.sendMap(hall(10, 4))
	r.streamed["a"] = orb.Point{1, 1}
	r.send("a/battery_state", &msgs.BatteryState{Percentage: 0.1})
	if r.wait(2 * time.Minute); len(r.goals) > 0 || !r.logged("recharges") {
		t.Fatalf("there are %d goals; the log is %q", len(r.goals), r.lines)
	}
	return r
}

func TestARobotWaitsUntilItIsCharged(t *testing.T) {
	nan := float32(math.NaN())
	for name, state := range map[string]*msgs.BatteryState{
		"share":              {Percentage: 0.99},
		"percent":            {Percentage: 100},
		"charge alone":       {Percentage: nan, Charge: 5, Capacity: 5},
		"full at four fifth": {Percentage: 0.8, PowerSupplyStatus: msgs.PowerSupplyFull},
	} {
		r := startLow(t)
		r.send("a/battery_state", &msgs.BatteryState{Percentage: nan})
		r.send("a/battery_state", &msgs.BatteryState{Percentage: 0.7})
		if r.wait(time.Second); len(r.goals) > 0 || !r.logged("gives no level") {
			t.Errorf("%s: it has left early, or said nothing of a bad message: %q", name, r.lines)
		}
		r.send("a/battery_state", state)
		if r.wait(time.Second); len(r.goals) == 0 {
			t.Errorf("%s: it does not leave: %q", name, r.lines)
		}
	}
}

func TestARobotThatDoesNotChargeIsTakenOut(t *testing.T) {
	r := startLow(t)
	if r.wait(190 * time.Second); !r.logged("does not charge") || r.Report().Robots[0].Trouble == "" || len(r.goals) > 0 {
		t.Errorf("the log is %q", r.lines)
	}
}

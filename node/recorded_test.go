package node_test

import (
	"math"
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/msgs"
)

func TestRecordedRobotsAreHeldToTheRecordedPaths(t *testing.T) {
	for name, c := range map[string]struct {
		frame  string
		lastX  float64
		strays bool
	}{
		"recorded":      {"map", 1, false},
		"another frame": {"site", 1, true},
		"not finite":    {"map", math.NaN(), true},
	} {
		r := startPair(t)
		r.AssumePlan(r.now, &msgs.Plan{Header: inFrame(c.frame), Assignments: []msgs.Assignment{
			{Name: "a", Path: []msgs.Point{{X: 1, Y: 1}, {X: 9.5, Y: 2}, {X: 8, Y: 3.5}, {X: c.lastX, Y: 3}}},
			{Name: "stranger", Path: []msgs.Point{{X: 1, Y: 1}}},
			{Name: "b"},
		}})
		r.drive(map[string]orb.LineString{"a": {{1, 1}, {2.7, 1.2}}})
		r.command("replan")
		r.drive(map[string]orb.LineString{"a": {{2.7, 1.2}, {9.5, 2}, {8, 3.5}}})
		if strays := r.timesLogged("a left its path") > 0; strays != c.strays {
			t.Errorf("%s: the log is %q", name, r.lines)
		}
		if r.Flush(r.now); !c.strays {
			r.wantNumber("coverage: a", "distance_left", 7, 0.1)
		}
	}
}

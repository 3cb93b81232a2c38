package node_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

func TestABoxOnOnePathChangesOnlyWhatIsLeftOfThatPath(t *testing.T) {
	r := startPair(t)
	way := polyline.NewRoute(r.path("a"))
	r.advance(0.4*way.Length(), "a", "b")
	var obstacle orb.Bound
	for place := range way.Walk(0.5*way.Length(), way.Length(), 1) {
		if p := place.Point; p[0] < 3.5 && planar.Distance(p, r.streamed["a"]) > 1 && planar.Distance(p, orb.Point{1, 1}) > 1 {
			obstacle = p.Bound().Pad(0.3)
			break
		}
	}
	r.sendMap(hall(10, 4, obstacle))
	r.wait(time.Second)
	r.wantCauses("first", "the path of a is blocked")
	r.wantEnds("a", r.streamed["a"], orb.Point{1, 1})
	r.wantClearOf(obstacle.Pad(0.05), "a")
	r.wantPlanned(box(0, 0, 10, 4), "a", "b")
	if length := planar.Length(r.path("a")); length > 0.8*way.Length() || r.published["b/coverage_path"] != 1 {
		t.Errorf("a has %.0f m left of %.0f, and b has had %d paths", length, way.Length(), r.published["b/coverage_path"])
	}
}

func TestFloorBehindAClosedDoorGoesToWhoeverCanReachIt(t *testing.T) {
	r := startPair(t)
	r.drive(map[string]orb.LineString{"a": {{1, 1}, {1, 1.3}, {1, 1.6}}})
	r.advance(2, "b")
	r.sendMap(hall(10, 4, box(2, 0, 2.2, 4)))
	r.wait(time.Second)
	r.wantCauses("first", "the path of a is blocked")
	r.wantPlanned(box(2.2, 0, 10, 4), "b")
}

func TestNewFloorIsAddedToTheKeptPaths(t *testing.T) {
	shifted := hall(12, 4)
	shifted.Origin.X -= 2.03
	for name, c := range map[string]struct {
		before, after *planner.Grid
		added         orb.Bound
	}{
		"a door opens":                    {hall(12, 4, box(10, 0, 10.1, 4)), hall(12, 4, box(10, 0.7, 10.1, 4)), box(10.1, 0, 12, 4)},
		"the map grows with a new origin": {hall(10, 4), shifted, box(-2, 0, 0, 4)},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, fleet("pose", "a", "b"))
			r.sendMap(c.before)
			r.streamed["a"], r.streamed["b"] = orb.Point{1, 1}, orb.Point{5, 3}
			r.wait(time.Second)
			kept := polyline.NewRoute(r.path("a")).Slice(10, math.Inf(1))
			r.advance(10, "a", "b")
			swept := r.Report().SweptArea
			r.sendMap(c.after)
			r.wait(time.Second)
			r.wantCauses("first", "m² of new floor")
			r.wantPlanned(c.added, "a", "b")
			if now := r.Report().SweptArea; math.Abs(now-swept) > 0.05*swept {
				t.Errorf("the swept floor went from %g to %g m²", swept, now)
			}
			path := r.path("a")
			if i := slices.IndexFunc(kept, func(p orb.Point) bool { return planar.DistanceFrom(path, p) > 1e-6 }); i >= 0 {
				t.Errorf("a no longer passes %v", kept[i])
			}
		})
	}
}

func TestTheFleetGoesBackForMissedFloorAndThenIsDone(t *testing.T) {
	r := newRig(t, fleet("pose", "a"), func(s *node.Settings) { s.SilenceTimeout = 0 })
	r.sendMap(hall(6, 4))
	r.streamed["a"] = orb.Point{1, 1}
	r.wait(time.Second)
	// Where the poses are far apart, the mission cannot know that the floor between them was swept.
	way := polyline.NewRoute(r.path("a"))
	from := 10.0
	for planar.Distance(way.At(from), way.At(from+2)) < 1.99 {
		from += 0.1
	}
	r.drive(map[string]orb.LineString{"a": way.Slice(0, from)})
	r.drive(map[string]orb.LineString{"a": way.Slice(from+2, way.Length())})
	r.wait(time.Second)
	r.wantCauses("first", "m² of missed floor")
	if length := planar.Length(r.path("a")); r.Report().Done || length > 0.3*way.Length() {
		t.Errorf("the way back for 2 m of lane is %.1f m long", length)
	}
	r.advance(math.Inf(1), "a")
	r.wait(time.Minute)
	r.wantCauses("first", "missed floor")
	if report := r.Report(); !report.Done || report.SweptFraction < 0.98 || r.value("coverage", "state") != "done" {
		t.Errorf("done is %v with %.3f swept", report.Done, report.SweptFraction)
	}
}

package node_test

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/msgs"
)

func TestCoveredGridMatchesKnownLines(t *testing.T) {
	r := startPair(t)
	lines := map[string]orb.LineString{"a": {{1, 1}, {5, 1}, {5, 2}}, "b": {{9, 3}, {6, 3}}}
	r.drive(lines)
	r.wait(time.Second)
	g, covered, count := r.Report().Map, r.latest["~/covered"].(*msgs.OccupancyGrid), 0
	for i, value := range covered.Data {
		p := centreOf(g, i)
		want := min(planar.DistanceFrom(lines["a"], p), planar.DistanceFrom(lines["b"], p)) < 0.25+resolution/2
		if want != (value == 100) || g.Data[i] != 0 && value != -1 {
			t.Fatalf("the pixel at %.2f has the value %d", p, value)
		}
		if want {
			count++
		}
	}
	r.wantNumber("coverage", "swept_area", float64(count)*resolution*resolution, 0.006)
	r.wantNumber("coverage", "share_done", float64(count)/4000, 0.001)
	if robots := r.Report().Robots; math.Abs(robots[0].Driven-5) > 0.1 || math.Abs(robots[1].Driven-3) > 1e-6 {
		t.Errorf("the distances are %+v", robots)
	}
}

func TestShareDoneAndTimeLeftFollowThePath(t *testing.T) {
	r := startPair(t)
	length := planar.Length(r.path("a"))
	r.advance(20, "a")
	r.Flush(r.now)
	r.wantNumber("coverage: a", "share_done", 20/length, 0.01)
	r.wantNumber("coverage: a", "time_left", length-20, 2)
	r.wantNumber("coverage: b", "share_done", 0, 0)
	r.wantCauses("first")
}

func TestAJumpSweepsNothing(t *testing.T) {
	for name, c := range map[string]struct {
		rest time.Duration
		to   orb.Point
	}{
		"too fast":        {0, orb.Point{3, 2}},
		"too far":         {4 * time.Second, orb.Point{3, 3.5}},
		"after a silence": {8 * time.Second, orb.Point{3, 2}},
		"through a wall":  {2 * time.Second, orb.Point{4.2, 1}},
	} {
		r := newRig(t, fleet("pose", "a"))
		r.sendMap(hall(6, 4, box(3.5, 0, 3.7, 2)))
		r.drive(map[string]orb.LineString{"a": {{1, 1}, {3, 1}}})
		delete(r.streamed, "a")
		r.wait(c.rest)
		before := r.Report()
		r.streamed["a"] = c.to
		r.wait(tick)
		if after := r.Report(); after.SweptArea != before.SweptArea || after.Robots[0].Driven > before.Robots[0].Driven || before.SweptArea < 1 {
			t.Errorf("%s: the swept floor went from %g to %g m²", name, before.SweptArea, after.SweptArea)
		}
	}
}

func TestNoiseAndEqualMapsCauseNoReplan(t *testing.T) {
	r, random := startPair(t), rand.New(rand.NewPCG(1, 2))
	blur := func(p orb.Point) orb.Point {
		return orb.Point{p[0] + 0.04*random.NormFloat64(), p[1] + 0.04*random.NormFloat64()}
	}
	for i, p := range r.path("a") {
		r.streamed["a"], r.streamed["b"] = blur(p), blur(orb.Point{9, 3})
		if i%10 == 0 {
			again := hall(10, 4)
			// Whether a wall is occupied or unknown is nothing to a plan.
			again.Data[i] -= 101 * (again.Data[i] / 100)
			r.sendMap(again)
		}
		r.wait(tick)
	}
	r.wantCauses("first")
	r.Flush(r.now)
	r.wantNumber("coverage: a", "share_done", 1, 0)
	r.wantNumber("coverage: b", "distance_driven", 0, 0)
}

func TestARobotThatOutrunsTheClockAlongItsPathSweeps(t *testing.T) {
	r := newRig(t, fleet("pose", "a"))
	r.sendMap(hall(10, 4))
	r.streamed["a"] = orb.Point{1, 1}
	r.wait(time.Second)
	way := polyline.NewRoute(r.path("a"))
	for at := 0.0; at < way.Length(); at += 0.7 {
		r.streamed["a"] = way.At(at)
		r.wait(tick)
	}
	r.wantCauses("first")
	if report := r.Report(); report.SweptFraction < 0.93 {
		t.Errorf("%.3f is swept; the log is %q", report.SweptFraction, r.lines)
	}
}

func TestALoneJumpAlongThePathSweepsNothing(t *testing.T) {
	r := startPair(t)
	way := polyline.NewRoute(r.path("a"))
	r.advance(3, "a")
	before := r.Report().SweptArea
	r.streamed["a"] = way.At(4.2)
	r.wait(tick)
	r.wantLogged("the pose of a jumped")
	if after := r.Report().SweptArea; after != before {
		t.Errorf("the swept floor went from %g to %g m²", before, after)
	}
}

func TestDistanceDrivenIncludesTheCorners(t *testing.T) {
	r := startPair(t)
	zigzag := orb.LineString{{1, 1}, {2, 1}}
	for i := range 12 {
		zigzag = append(zigzag, orb.Point{2 + 0.5*float64(i), 1.5 + 0.13*float64(i%3)}, orb.Point{2.5 + 0.5*float64(i), 1})
	}
	way := polyline.NewRoute(zigzag)
	for place := range way.Walk(0, way.Length(), 0.07) {
		r.send("a/pose", &msgs.PoseStamped{Pose: msgs.NewPose(place.Point[0], place.Point[1], place.Yaw)})
	}
	if driven := r.Report().Robots[0].Driven; math.Abs(driven/way.Length()-1) > 0.005 {
		t.Errorf("%.2f m are counted of %.2f m", driven, way.Length())
	}
}

package floors

import (
	"flag"
	"math"
	"os"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"pgregory.net/rapid"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/planner"
)

// TestMain fixes rapid's seed, so that runs repeat. -rapid.seed and -rapid.checks on the command line still win.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "40", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// between draws evenly from a range, where rapid's own floats crowd towards its ends.
func between(t *rapid.T, name string, low, high float64) float64 {
	return low + (high-low)*math.Mod(float64(rapid.IntRange(0, 9999).Draw(t, name))*math.Phi, 1)
}

// randomRequest is a turned room with walls, boxes and posts at any angle, and a fleet that fits in it.
func randomRequest(t *rapid.T) planner.Request {
	const side = 8
	free := box(-3.6, -3, 3.6, 3).placed(side/2, side/2, between(t, "angle", 0, 90))
	for range rapid.IntRange(0, 10).Draw(t, "obstacles") {
		x, y, size := between(t, "x", 0, side), between(t, "y", 0, side), between(t, "size", 0.03, 1)
		free = free.without(rapid.SampledFrom([]shape{
			disc(x, y, size/2),
			box(0, 0, size, 1).placed(x, y, between(t, "angle", 0, 90)),
			box(0, 0, 6*size, 0.15).placed(x, y, between(t, "angle", 0, 360)),
		}).Draw(t, "obstacle"))
	}
	home := orb.Point{between(t, "home x", 2.5, 5.5), between(t, "home y", 2.5, 5.5)}
	grid := draw(side, side, rapid.SampledFrom([]float64{0.05, 0.1, 0.0707}).Draw(t, "resolution"), free.with(disc(home[0], home[1], 1.1)))
	grid.Origin = planner.Pose{X: between(t, "origin", -50, 50), Y: 7, Yaw: between(t, "yaw", 0, 6)}

	r := request(grid)
	r.ToolWidth, r.RobotRadius = between(t, "tool", 0.3, 1), between(t, "radius", 0, 0.4)
	r.Margin = rapid.SampledFrom([]float64{0, 0.04}).Draw(t, "margin")
	r.Overlap = rapid.SampledFrom([]float64{0, 0, 0.15}).Draw(t, "overlap")
	r.Effort = rapid.SampledFrom([]planner.Effort{planner.EffortFast, planner.EffortFast, planner.EffortNone, planner.EffortDefault}).Draw(t, "effort")
	r.Open = rapid.Bool().Draw(t, "open")
	nearHome := func() orb.Point {
		return grid.ToWorld((home[0]+between(t, "dx", -0.3, 0.3))/grid.Resolution, (home[1]+between(t, "dy", -0.3, 0.3))/grid.Resolution)
	}
	for range rapid.IntRange(1, 4).Draw(t, "robots") {
		start := nearHome()
		robot := at(start[0], start[1])
		robot.Speed, robot.Busy = between(t, "speed", 0.5, 2), between(t, "busy", 0, 5)
		if rapid.Bool().Draw(t, "docks") {
			robot.Dock = new(nearHome())
		}
		r.Robots = append(r.Robots, robot)
	}
	return r
}

func TestRandomFloorsAreSweptWithoutTouchingAnything(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := randomRequest(t)
		result, s := checkedPlan(t, r, 0.97)
		// The plan does not claim pixels on the tool's very edge, so it may report a little less.
		if under := s.sweptShare - result.SweptFraction; under < -1e-3 || under > 0.01 {
			t.Errorf("the plan reports %.4f swept, the checker %.4f", result.SweptFraction, s.sweptShare)
		}
		checkCosts(t, r, result)
		checkRegions(t, s, result)
		checkMissed(t, s, result)
	})
}

func TestRandomFloorsAreSweptWithArcsEdgesAnglesAndPasses(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := randomRequest(t)
		r.Acceleration, r.TurnRate = rapid.SampledFrom([]float64{0, 0.3, 2}).Draw(t, "acceleration"), between(t, "turn rate", 0.5, 3)
		r.Robots[0].TurnRate = rapid.SampledFrom([]float64{0, 0.4}).Draw(t, "own turn rate")
		r.Edges, r.Passes = planner.Edges(rapid.IntRange(0, 2).Draw(t, "edges")), rapid.SampledFrom([]int{1, 1, 2, 3}).Draw(t, "passes")
		r.FixLanes, r.LaneAngle = rapid.Bool().Draw(t, "fixed"), between(t, "lane angle", -4, 4)
		result, s := checkedPlan(t, r, 0.97)
		checkCosts(t, r, result)
		checkRegions(t, s, result)
		checkMissed(t, s, result)
	})
}

func TestRandomReplansFinishTheFloor(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := randomRequest(t)
		r.Effort = planner.EffortFast
		partial := mustPlan(t, r)
		for i := range partial.Assignments {
			a := &partial.Assignments[i]
			a.Path = a.Path[:1+int(between(t, "done", 0, 1)*float64(len(a.Path)))]
			r.Robots[i].Start = planner.Pose{X: a.Path[len(a.Path)-1][0], Y: a.Path[len(a.Path)-1][1]}
		}
		r.Swept = judge(r, partial).swept
		result, _ := checkedPlan(t, r, 0.95)
		checkCosts(t, r, result)
		for i, robot := range result.Owner {
			if robot >= 0 && r.Swept[i] {
				t.Fatalf("swept pixel %d is in a region", i)
			}
		}
	})
}

func checkCosts(t tester, r planner.Request, result *planner.Result) {
	makespan, total := 0.0, 0.0
	for i, a := range result.Assignments {
		length := planar.Length(a.Path)
		cost := (length + r.TurnCost*quarterTurns(a.Path) + r.Robots[i].Busy) / r.Robots[i].Speed
		if drive := (motion.Drive{Limits: motion.Limits{Speed: a.Speed, Acceleration: a.Acceleration, TurnRate: a.TurnRate}}); drive.Timed() {
			cost = drive.Along(a.Path) + r.Robots[i].Busy/a.Speed
		}
		if math.Abs(a.Length-length) > 1e-5 || math.Abs(a.Cost-cost) > 1e-3 {
			t.Errorf("%s reports length %g and cost %g; its path has %g and %g", a.Name, a.Length, a.Cost, length, cost)
		}
		makespan, total = max(makespan, a.Cost), total+a.Cost
	}
	bounds := result.LowerBounds
	if result.Makespan != makespan || math.Abs(result.Total-total) > 1e-6 || len(bounds) != len(r.Robots) {
		t.Fatalf("makespan %g, total %g and %d bounds; want %g, %g and one a robot", result.Makespan, result.Total, len(bounds), makespan, total)
	}
	if bounds[0] > makespan || bounds[len(bounds)-1] > result.Total || bounds[0] > 0 && result.AllNormRatio < makespan/bounds[0]-1e-9 {
		t.Errorf("bounds %v and ratio %g do not fit makespan %g and total %g", bounds, result.AllNormRatio, makespan, total)
	}
}

// checkRegions wants Owner and the polygons to agree, and to share out the sweepable floor and nothing else.
func checkRegions(t tester, s *score, result *planner.Result) {
	pixels, sweepable, unowned := make([]float64, len(result.Assignments)), 0, 0
	for i, robot := range result.Owner {
		switch {
		case robot >= 0 && !s.sweepable[i]:
			t.Fatalf("pixel %d is in a region but cannot be swept", i)
		case robot >= 0:
			pixels[robot]++
			sweepable++
			if i%97 == 0 && !planar.MultiPolygonContains(result.Assignments[robot].Region, s.world(i%s.Width, i/s.Width)) {
				t.Fatalf("pixel %d is outside its owner's polygon", i)
			}
		case s.sweepable[i]:
			unowned++
		}
	}
	if unowned > sweepable/50 {
		t.Errorf("%d sweepable pixels are in no region, and %d in one", unowned, sweepable)
	}
	for robot, a := range result.Assignments {
		if area := pixels[robot] * s.Resolution * s.Resolution; math.Abs(planar.Area(a.Region)-area) > 1e-6 {
			t.Errorf("%s's polygon is %g square metres, its pixels %g", a.Name, planar.Area(a.Region), area)
		}
	}
}

// checkMissed wants the missed areas to be unswept free floor with the right reason, and nearly all of it.
func checkMissed(t tester, s *score, result *planner.Result) {
	unlisted := 0.0
	for i, free := range s.free {
		if free && !s.swept[i] {
			unlisted += s.Resolution * s.Resolution
		}
	}
	for _, missed := range result.Missed {
		unlisted -= missed.Area
		if math.Abs(planar.Area(missed.Outline)-missed.Area) > 1e-6 {
			t.Errorf("a missed area of %g square metres has an outline of %g", missed.Area, planar.Area(missed.Outline))
		}
		// The floor lies to the left of the outline.
		a, b := s.pixel(missed.Outline[0][0]), s.pixel(missed.Outline[0][1])
		sin, cos := math.Sincos(heading(a, b))
		i := int(math.Round(a[1]+(sin+cos)/2))*s.Width + int(math.Round(a[0]+(cos-sin)/2))
		if !s.free[i] || s.sweepable[i] != (missed.Reason == planner.MissNotWorthDetour) {
			t.Errorf("pixel %d is missed as %q, but free is %v and sweepable %v", i, missed.Reason, s.free[i], s.sweepable[i])
		}
	}
	if unlisted < -0.4 || unlisted > 1.5 {
		t.Errorf("%.2f square metres of unswept floor are not listed", unlisted)
	}
}

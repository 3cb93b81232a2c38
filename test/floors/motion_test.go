package floors

import (
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/planner"
)

func asReference(r planner.Request) planner.Request {
	r.Speed, r.Acceleration, r.TurnRate = 0.5, 0.5, 1
	return r
}

// shareAlong is the part of the driving within a shape that runs at some degrees.
func shareAlong(paths []orb.LineString, within shape, degrees float64) float64 {
	along, all := 0.0, 0.0
	for _, path := range paths {
		route := polyline.NewRoute(path)
		for at := 0.0; at < route.Length(); at += 0.05 {
			if p := route.At(at); within(p[0], p[1]) {
				if all++; math.Abs(math.Remainder(route.Heading(at)*180/math.Pi-degrees, 180)) < 2 {
					along++
				}
			}
		}
	}
	return along / all
}

func pathsOf(result *planner.Result) (paths []orb.LineString) {
	for _, a := range result.Assignments {
		paths = append(paths, a.Path)
	}
	return paths
}

func TestAHallAndItsWingAreEachSweptLengthwise(t *testing.T) {
	for _, c := range []struct {
		turn, wing, width float64
		robots            int
	}{{0, 30, 4, 1}, {0, 30, 3, 3}, {17, -30, 5, 2}, {0, 60, 4, 2}, {40, 15, 4, 1}} {
		hall := box(-16, -3, 0, 3).placed(18, 16, c.turn)
		wing := box(-1, -c.width/2, 14, c.width/2).placed(18, 16, c.turn+c.wing)
		r := asReference(request(draw(34, 32, 0.05, hall.with(wing))))
		for i := range c.robots {
			sin, cos := math.Sincos(c.turn * math.Pi / 180)
			r.Robots = append(r.Robots, at(18-(3+5*float64(i))*cos, 16-(3+5*float64(i))*sin))
		}
		result, _ := checkedPlan(t, r, 0.985)
		inHall, inWing := shareAlong(pathsOf(result), hall.without(wing), c.turn), shareAlong(pathsOf(result), wing.without(hall), c.turn+c.wing)
		if t.Logf("%+v: %.2f of the driving in the hall runs along it, and %.2f in the wing", c, inHall, inWing); min(inHall, inWing) < 0.8 {
			t.Fail()
		}
	}
}

func TestALaneAngleIsKeptHoweverTheMapIsTurned(t *testing.T) {
	for _, degrees := range []float64{0, 20, 90, -55} {
		for _, timed := range []bool{false, true} {
			grid := room(14, 9)
			grid.Origin.Yaw = 0.4
			start := grid.ToWorld(20, 20)
			r := request(grid, at(start[0], start[1]))
			if r.FixLanes, r.LaneAngle = true, degrees*math.Pi/180; timed {
				r = asReference(r)
			}
			result, _ := checkedPlan(t, r, 0.98)
			middle := box(1, 1, 13, 8).placed(0, 0, 0.4*180/math.Pi)
			if share := shareAlong(pathsOf(result), middle, degrees); share < 0.85 {
				t.Errorf("timed %v: %.2f of the driving runs at %v degrees", timed, share, degrees)
			}
		}
	}
}

func TestALaneAngleIsKeptAcrossANarrowZone(t *testing.T) {
	r := asReference(request(room(10, 6), at(1, 1), at(9, 5)))
	r.Zone, r.FixLanes, r.LaneAngle = orb.MultiPolygon{{rectangle(2, 2, 8, 4.5)}}, true, math.Pi/2
	// The ways home cross the zone too, more or less by luck.
	const seeds = 6
	share := 0.0
	for r.Seed = range seeds {
		result, _ := checkedPlan(t, r, 0.98)
		share += shareAlong(pathsOf(result), box(2, 2.6, 8, 3.9), 90) / seeds
	}
	if share < 0.7 {
		t.Errorf("%.2f of the driving runs across the zone", share)
	}
}

func TestEachPassSweepsTheFloorAcrossTheLast(t *testing.T) {
	r := asReference(request(room(10, 6), at(1, 1)))
	r.Passes = 3
	whole, _ := checkedPlan(t, r, 0.99)
	seconds := 0.0
	for r.Pass = 1; r.Pass <= r.Passes; r.Pass++ {
		result, _ := checkedPlan(t, r, 0.98)
		if share := shareAlong(pathsOf(result), box(1, 1, 9, 5), 90*float64(r.Pass-1)); share < 0.85 {
			t.Errorf("%.2f of pass %d runs the right way", share, r.Pass)
		}
		seconds += result.Makespan
	}
	along, across := shareAlong(pathsOf(whole), box(1, 1, 9, 5), 0), shareAlong(pathsOf(whole), box(1, 1, 9, 5), 90)
	if math.Abs(whole.Makespan/seconds-1) > 0.05 || along < 0.55 || across < 0.25 {
		t.Errorf("all passes take %.0f s, against %.0f s one by one, with %.2f along and %.2f across", whole.Makespan, seconds, along, across)
	}
}

func TestTheEdgesComeFirstOrLastWithTheWallOnTheRight(t *testing.T) {
	pillar := disc(5, 3, 0.6)
	grid := draw(10, 6, 0.05, everywhere.without(pillar))
	byAWall := everywhere.without(box(0.3, 0.3, 9.7, 5.7)).with(disc(5, 3, 0.95))
	for edges, want := range map[planner.Edges][2]float64{planner.EdgesFirst: {0, 1.0 / 4}, planner.EdgesLast: {3.0 / 4, 1}} {
		r := asReference(request(grid, at(1, 1)))
		r.Edges = edges
		result, s := checkedPlan(t, r, 0.99)
		route, hugging, rightHanded := polyline.NewRoute(result.Assignments[0].Path), 0.0, 0.0
		for place := range route.Walk(want[0]*route.Length(), want[1]*route.Length(), 0.1) {
			if p := place.Point; byAWall(p[0], p[1]) {
				hugging++
				if x, y := p[0]+0.35*math.Sin(place.Yaw), p[1]-0.35*math.Cos(place.Yaw); !box(0, 0, 10, 6).without(pillar)(x, y) {
					rightHanded++
				}
			}
		}
		if hugging < 300 || rightHanded < 0.9*hugging {
			t.Errorf("edges %d: %v places of that quarter are by a wall, and %v have it on the right", edges, hugging, rightHanded)
		}
		missed := 0.0
		for x := 0.3; x < 9.7; x += 0.05 {
			if !s.sweeps(x, 0.03) || !s.sweeps(x, 5.97) {
				missed += 0.05
			}
		}
		if missed > 0.4 {
			t.Errorf("edges %d: %.2f m of the long walls are missed", edges, missed)
		}
	}
}

func TestAMixedFleetSharesTheWorkByTrueTime(t *testing.T) {
	r := asReference(request(twoRooms(1.5, 1), at(1, 1), at(7, 1)))
	r.ToolWidth, r.RobotRadius = 0.25, 0.1
	r.Robots[1].Acceleration, r.Robots[1].TurnRate = 0.1, 0.3
	result, _ := checkedPlan(t, r, 0.98)
	if a, b := result.Assignments[0], result.Assignments[1]; math.Abs(a.Seconds/b.Seconds-1) > 0.08 || a.Length < 1.3*b.Length {
		t.Errorf("the nimble robot takes %.0f s for %.0f m, and the clumsy one %.0f s for %.0f m", a.Seconds, a.Length, b.Seconds, b.Length)
	}
}

func TestAScheduleAllowsForTurnsAndKeepsEveryPass(t *testing.T) {
	r := asReference(request(twoRooms(1.5, 1.2), at(1, 1), at(1, 2), at(1, 3)))
	r.Passes, r.Edges = 2, planner.EdgesLast
	plain, _ := checkedPlan(t, r, 0.99)
	r.Schedule = true
	result, _ := checkedPlan(t, r, 0.99)
	for i, a := range result.Assignments {
		drive := motion.Drive{Limits: motion.Limits{Speed: 0.5, Acceleration: 0.5, TurnRate: 1}}
		if finish := slices.Max(a.Times); finish < 0.9*drive.Along(a.Path) || planar.Length(a.Path) < 0.95*plain.Assignments[i].Length {
			t.Errorf("%s is due at %.0f s after %.0f m; driving takes %.0f s, and unscheduled it goes %.0f m", a.Name, finish, a.Length, drive.Seconds(), plain.Assignments[i].Length)
		}
	}
}

func TestSuggestedStartsGoWithEdgesAndPasses(t *testing.T) {
	r := asReference(request(twoRooms(1.5, 1)))
	r.Count, r.Edges, r.Passes = 2, planner.EdgesFirst, 2
	if result, _ := checkedPlan(t, r, 0.99); result.Total < 1.8*result.Makespan || result.Assignments[0].Speed != 0.5 {
		t.Errorf("the makespan is %.0f s of %.0f, at %v m/s", result.Makespan, result.Total, result.Assignments[0].Speed)
	}
}

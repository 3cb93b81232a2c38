package floors

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/planner"
)

// shape says whether a point, in metres, is in it.
type shape func(x, y float64) bool

func box(left, bottom, right, top float64) shape {
	return func(x, y float64) bool { return x > left && x < right && y > bottom && y < top }
}

func disc(centreX, centreY, radius float64) shape {
	return func(x, y float64) bool { return math.Hypot(x-centreX, y-centreY) < radius }
}

func (s shape) with(other shape) shape {
	return func(x, y float64) bool { return s(x, y) || other(x, y) }
}

func (s shape) without(other shape) shape {
	return func(x, y float64) bool { return s(x, y) && !other(x, y) }
}

// placed turns a shape about the origin, and then moves the origin to a point.
func (s shape) placed(originX, originY, degrees float64) shape {
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	return func(x, y float64) bool {
		x, y = x-originX, y-originY
		return s(x*cos+y*sin, y*cos-x*sin)
	}
}

var everywhere shape = func(float64, float64) bool { return true }

// draw makes a map that is free in a shape and occupied elsewhere.
func draw(width, height, resolution float64, free shape) *planner.Grid {
	g := &planner.Grid{Width: int(math.Round(width / resolution)), Height: int(math.Round(height / resolution)), Resolution: resolution}
	g.Data = make([]int8, g.Width*g.Height)
	for i := range g.Data {
		if !free((float64(i%g.Width)+0.5)*resolution, (float64(i/g.Width)+0.5)*resolution) {
			g.Data[i] = 100
		}
	}
	return g
}

// room is an empty floor with its corner at (0, 0). The map's edges are its walls.
func room(width, height float64) *planner.Grid { return draw(width, height, 0.05, everywhere) }

// twoRooms are 4 x 4 m each, with a door of the given width in the wall from x = 4 to 4.2.
func twoRooms(doorBottom, doorWidth float64) *planner.Grid {
	return draw(8.2, 4, 0.05, everywhere.without(box(4, 0, 4.2, 4)).with(box(4, doorBottom, 4.2, doorBottom+doorWidth)))
}

func rectangle(left, bottom, right, top float64) orb.Ring {
	return orb.Bound{Min: orb.Point{left, bottom}, Max: orb.Point{right, top}}.ToRing()
}

func at(x, y float64) planner.Robot { return planner.Robot{Start: planner.Pose{X: x, Y: y}} }

func request(grid *planner.Grid, robots ...planner.Robot) planner.Request {
	return planner.Request{Map: grid, Robots: robots, Options: planner.DefaultOptions()}
}

// tester is what testing.T and rapid.T have in common.
type tester interface {
	Helper()
	Context() context.Context
	Errorf(format string, args ...any)
	Fatalf(format string, args ...any)
}

func mustPlan(t tester, r planner.Request) *planner.Result {
	t.Helper()
	result, err := planner.Plan(t.Context(), r)
	if err != nil {
		t.Fatalf("Plan: %v", err)
	}
	return result
}

// checkedPlan plans, and fails the test on any fault or if less than the given share is swept.
func checkedPlan(t tester, r planner.Request, leastSwept float64) (*planner.Result, *score) {
	t.Helper()
	result := mustPlan(t, r)
	s := judge(r, result)
	if len(s.faults) > 0 {
		t.Errorf("%d faults, the first: %s", len(s.faults), s.faults[0])
	}
	if s.sweptShare < leastSwept {
		t.Errorf("swept %.4f, want at least %.4f", s.sweptShare, leastSwept)
	}
	return result, s
}

// lengthAlong is the length of a path that runs within 2 degrees of a direction or its opposite.
func lengthAlong(path orb.LineString, degrees float64) float64 {
	length := 0.0
	for i := 1; i < len(path); i++ {
		if math.Abs(math.Remainder(heading(path[i-1], path[i])*180/math.Pi-degrees, 180)) < 2 {
			length += planar.Distance(path[i-1], path[i])
		}
	}
	return length
}

// gapsAt is the distances between the neighbouring lanes that cross the line at x.
func gapsAt(path orb.LineString, x float64) []float64 {
	var crossings, gaps []float64
	for i := 1; i < len(path); i++ {
		if a, b := path[i-1], path[i]; a[0] < x != (b[0] < x) {
			crossings = append(crossings, a[1]+(x-a[0])/(b[0]-a[0])*(b[1]-a[1]))
		}
	}
	slices.Sort(crossings)
	for i := 1; i < len(crossings); i++ {
		gaps = append(gaps, crossings[i]-crossings[i-1])
	}
	return gaps
}

// missedArea is the square metres that a result reports missed for a reason.
func missedArea(result *planner.Result, reason planner.MissReason) float64 {
	area := 0.0
	for _, missed := range result.Missed {
		if missed.Reason == reason {
			area += missed.Area
		}
	}
	return area
}

package handover

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// hall is 100 x 40 pixels of 0.1 m, for a tool 5 pixels wide.
func hall(isWall func(raster.Pixel) bool) *floor.Reach {
	g := &raster.Grid{Placement: raster.Placement{Width: 100, Height: 40, Resolution: 0.1}, Data: make([]int8, 4000)}
	for i := range g.Data {
		if isWall(raster.Pixel{X: i % g.Width, Y: i / g.Width}) {
			g.Data[i] = floor.Occupied
		}
	}
	f := floor.Prepare(floor.Spec{Map: g, Rules: floor.Rules{ToolWidth: 0.5, RobotRadius: 0.2, TurnCost: 0.4}})
	return f.Reach(slices.Repeat([]bool{true}, len(f.Parts.Area)))
}

// lanes sweeps the hall from left to right.
func lanes() (route orb.LineString) {
	for x := 2.0; x < 100; x += 10 {
		route = append(route, orb.Point{x, 2}, orb.Point{x, 37}, orb.Point{x + 5, 37}, orb.Point{x + 5, 2})
	}
	return route
}

func loopAt(points ...orb.Point) Robot {
	return Robot{Limits: motion.Limits{Speed: 1}, Starts: points, Loop: true}
}

func TestRobotsTakeThePiecesNearThemAndEndTogether(t *testing.T) {
	f := hall(func(raster.Pixel) bool { return false })
	robots := []Robot{loopAt(orb.Point{2, 2}), loopAt(orb.Point{-5, 0}, orb.Point{97, 2}), loopAt(orb.Point{50, 20})}
	robots[2].Busy = 100
	trips := Cut(f, []orb.LineString{lanes()}, f.Sweepable).Share(t.Context(), robots, 0)
	left, right := trips[0].Path, trips[1].Path
	if a, b := f.Cost(left), f.Cost(right); math.Abs(a-b) > 0.1*a || a+b > 1.25*f.Cost(lanes()) || trips[1].Start != 1 || trips[2].Path != nil {
		t.Errorf("trips of %.0f and %.0f for a route of %.0f: %v", a, b, f.Cost(lanes()), trips)
	}
	if left[len(left)-1] != robots[0].Starts[0] || right[len(right)-1] != robots[1].Starts[1] {
		t.Errorf("the loops are open: %v", trips)
	}
}

func TestARouteIsLedRoundAnObstacleAndSkipsSweptFloor(t *testing.T) {
	f := hall(func(p raster.Pixel) bool { return planar.Distance(p.Centre(), orb.Point{22, 20}) < 4 })
	wanted := f.Sweepable.Clone()
	for y := range f.Height {
		wanted.RemoveSpan(raster.Span{Y: y, From: 50, To: 100})
	}
	w := Cut(f, []orb.LineString{lanes()}, wanted)
	if !w.Complete(f.NewMask(), 0.1) {
		t.Fatalf("%d pixels are left", w.left.Count())
	}
	path := w.Share(t.Context(), []Robot{{Limits: motion.Limits{Speed: 1}, Starts: []orb.Point{{2, 2}}}}, 0)[0].Path
	for i := 1; i < len(path); i++ {
		if wanted.Wipe(f.ToolStroke(path[i-1], path[i])); !f.Clear(path[i-1], path[i]) || path[i][0] > 53 {
			t.Errorf("the path goes from %v to %v", path[i-1], path[i])
		}
	}
	if left := f.Patches(wanted, 0.1); left.Count() > 0 {
		t.Errorf("the floor in %v is left", left.Bound())
	}
}

func TestThereAreNoTripsWithoutAWayOrAfterCancelling(t *testing.T) {
	f := hall(func(p raster.Pixel) bool { return p.X == 50 })
	w, both := Cut(f, []orb.LineString{lanes()}, f.Sweepable), []Robot{loopAt(orb.Point{2, 2}), loopAt(orb.Point{97, 2})}
	if w.Share(t.Context(), both, 0) == nil {
		t.Error("a robot on each side of the wall cannot do the work")
	}
	if trips := w.Share(t.Context(), both[:1], 0); trips != nil {
		t.Errorf("one robot crosses the wall: %v", trips)
	}
	if trips := w.Share(t.Context(), []Robot{both[0], loopAt()}, 0); trips != nil {
		t.Errorf("a robot with no start works: %v", trips)
	}
	ctx, cancel := context.WithCancel(t.Context())
	if cancel(); w.Share(ctx, both, 0) != nil {
		t.Error("there are trips after cancelling")
	}
}

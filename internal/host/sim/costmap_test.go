package sim

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
	"github.com/fleetcover/fleetcover/planner"
)

func TestClearanceIsTheDistanceToTheNearestLethalCell(t *testing.T) {
	c := nav2Robot(room(orb.Point{1, 1}, orb.Point{2.6, 1.7}), StockDWB(bodyRadius), planner.Pose{X: 2.01, Y: 2.03}).costmap
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		cell, want := raster.Pixel{X: random.IntN(120) - 50, Y: random.IntN(100) - 50}, c.reach*c.reach+1
		for y := -c.reach; y <= c.reach; y++ {
			for x := -c.reach; x <= c.reach; x++ {
				if c.world.solid(c.toWorld(float64(cell.X+x)+0.5, float64(cell.Y+y)+0.5)) {
					want = min(want, x*x+y*y)
				}
			}
		}
		if got := c.squaredClearance(cell); got != want {
			t.Fatalf("%v has %d, want %d", cell, got, want)
		}
	}
}

func TestWhereTheFootprintCollidesDependsOnTheStart(t *testing.T) {
	// The wall's edge is at 0, and the padded footprint reaches 0.21.
	near := planner.Pose{X: 0.22, Y: 2}
	for startX, want := range map[float64]bool{1: false, 1.02: true} {
		if got := nav2Robot(room(), StockPursuit(bodyRadius), planner.Pose{X: startX, Y: 2}).costmap.collides(near); got != want {
			t.Errorf("from a start at %g: %v", startX, got)
		}
	}
}

func TestAPolygonalFootprintTurnsWithTheRobot(t *testing.T) {
	long := with(StockPursuit(0), nav2.Parameters{"local_costmap/footprint": "[[0.4, 0.1], [-0.4, 0.1], [-0.4, -0.1], [0.4, -0.1]]"})
	c := nav2Robot(room(), long, planner.Pose{X: 1, Y: 2}).costmap
	if !c.collides(planner.Pose{X: 0.3, Y: 2}) || c.collides(planner.Pose{X: 0.3, Y: 2, Yaw: math.Pi / 2}) {
		t.Error("it should fit along the wall, and not across it")
	}
}

func TestTheCostmapShowsWallsAndBoxesWhileTheyAreThere(t *testing.T) {
	box := Obstacle{Box: orb.Point{2, 2}.Bound().Pad(0.2), Unmapped: true}
	for name, c := range map[string]struct {
		controller nav2.Parameters
		beside     int8
	}{"exact": {nil, 0}, "Nav2": {StockDWB(bodyRadius), 99}} {
		r := nav2Robot(room(orb.Point{1, 3}), c.controller, planner.Pose{X: 1.02, Y: 2.01})
		valueAt := func(x, y float64) int8 {
			grid, err := gridmsg.ToGrid(r.Costmap())
			if err != nil || grid.Width != 60 || grid.Height != 60 {
				t.Fatalf("%s: %v, or it is not 3 m wide", name, err)
			}
			g := gridmsg.Raster(grid)
			return g.At(raster.PixelAt(g.ToPixels(orb.Point{x, y})))
		}
		r.fleet.AddObstacle(box)
		if got := [...]int8{valueAt(1, 3), valueAt(2, 2), valueAt(1.7, 2), valueAt(1, 2)}; got != [...]int8{100, 100, c.beside, 0} {
			t.Errorf("%s has %v on the pillar, on the box, beside that and under the robot", name, got)
		}
		if r.fleet.RemoveObstacle(box); valueAt(2, 2) != 0 {
			t.Errorf("%s still shows the box", name)
		}
		if r.Fail(Failure{}); r.Costmap() != nil {
			t.Errorf("%s sends a costmap though it is silent", name)
		}
	}
}

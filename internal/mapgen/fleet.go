package mapgen

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner"
)

// Scatter places count robots, named r1, r2 and so on, on distinct free pixels chosen at random.
// Each has the clearance, in metres, from every wall, and twice that from the others.
func Scatter(grid *planner.Grid, count int, clearance float64, seed uint64) ([]planner.Robot, error) {
	fleet, random := newPlacement(grid, clearance), newRandom(seed)
	for try := 0; try < 100*count && len(fleet.robots) < count; try++ {
		fleet.offer(random.IntN(len(grid.Data)))
	}
	// On a crowded floor, chance alone may not find the last places.
	for pixel := 0; pixel < len(grid.Data) && len(fleet.robots) < count; pixel++ {
		fleet.offer(pixel)
	}
	return fleet.result(count)
}

// Dock is Scatter with the robots side by side, on the floor nearest to a point.
func Dock(grid *planner.Grid, count int, clearance float64, near orb.Point) ([]planner.Robot, error) {
	col, row := grid.ToPixel(near)
	nearest, least := 0, math.Inf(1)
	for pixel, value := range grid.Data {
		if distance := math.Hypot(float64(pixel%grid.Width)-col, float64(pixel/grid.Width)-row); value == free && distance < least {
			nearest, least = pixel, distance
		}
	}
	// A breadth-first search offers the nearest floor first.
	fleet, unseen := newPlacement(grid, clearance), Floor(grid)
	for queue := []raster.Pixel{{X: nearest % grid.Width, Y: nearest / grid.Width}}; len(queue) > 0 && len(fleet.robots) < count; queue = queue[1:] {
		if pixel := queue[0]; unseen.Has(pixel) {
			unseen.Remove(pixel)
			fleet.offer(unseen.Index(pixel))
			for _, step := range []raster.Pixel{{X: -1}, {X: 1}, {Y: -1}, {Y: 1}} {
				queue = append(queue, pixel.Add(step))
			}
		}
	}
	return fleet.result(count)
}

type placement struct {
	grid      *planner.Grid
	clearance float64
	// clear is the pixels that have the clearance from every wall.
	clear  *raster.Mask
	robots []planner.Robot
}

func newPlacement(grid *planner.Grid, clearance float64) *placement {
	return &placement{grid: grid, clearance: clearance, clear: Floor(grid).Eroded(clearance / grid.Resolution)}
}

// offer puts a robot on the pixel if there is room.
func (p *placement) offer(pixel int) {
	x, y := pixel%p.grid.Width, pixel/p.grid.Width
	if !p.clear.Has(raster.Pixel{X: x, Y: y}) {
		return
	}
	centre := p.grid.ToWorld(float64(x), float64(y))
	start := planner.Pose{X: math.Round(centre[0]*1e4) / 1e4, Y: math.Round(centre[1]*1e4) / 1e4}
	if !slices.ContainsFunc(p.robots, func(other planner.Robot) bool {
		return math.Hypot(other.Start.X-start.X, other.Start.Y-start.Y) <= 2*p.clearance
	}) {
		p.robots = append(p.robots, planner.Robot{Name: fmt.Sprintf("r%d", len(p.robots)+1), Start: start})
	}
}

func (p *placement) result(count int) ([]planner.Robot, error) {
	if len(p.robots) < count {
		return nil, fmt.Errorf("the floor has room for %d robots, not %d; ask for fewer, or a larger map", len(p.robots), count)
	}
	return p.robots, nil
}

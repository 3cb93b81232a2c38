package mapgen

import (
	"math"
	"math/rand/v2"

	"github.com/fleetcover/fleetcover/planner"
)

// Measures that all buildings share, in metres.
const (
	surround      = 0.5 // unknown space outside the outer wall
	wallThickness = 0.15
)

// sketch draws a building in metres. The inside of its outer wall runs from (0, 0) to (width, height).
type sketch struct {
	grid   *planner.Grid
	random *rand.Rand
}

// BuildingPixels is the side of the map of a building whose inside has that many metres.
func BuildingPixels(metres, resolution float64) int {
	return int(math.Round(metres/resolution) + 2*math.Ceil(surround/resolution))
}

func newSketch(width, height, resolution float64, seed uint64) *sketch {
	s := &sketch{newGrid(BuildingPixels(width, resolution), BuildingPixels(height, resolution), resolution), newRandom(seed)}
	corner := -math.Round(math.Ceil(surround/resolution)*resolution*1e6) / 1e6
	s.grid.Origin = planner.Pose{X: corner, Y: corner}
	s.paint(math.Inf(-1), math.Inf(-1), math.Inf(1), math.Inf(1), occupied, func(x, y float64) bool {
		return x < 0 || y < 0 || x > width || y > height
	})
	return s
}

// between returns a random number from low to high.
func (s *sketch) between(low, high float64) float64 {
	return low + float64((high-low)*s.random.Float64()) // the conversion forbids a fused multiply-add, which some CPUs would use
}

// paint gives the value to the pixels whose centres lie in the box and in the shape.
func (s *sketch) paint(x0, y0, x1, y1 float64, value int8, inShape func(x, y float64) bool) {
	grid := s.grid
	index := func(metres, origin float64, size int) int {
		return int(max(0, min(float64(size), math.Round((metres-origin)/grid.Resolution))))
	}
	for row := index(min(y0, y1), grid.Origin.Y, grid.Height); row < index(max(y0, y1), grid.Origin.Y, grid.Height); row++ {
		for col := index(min(x0, x1), grid.Origin.X, grid.Width); col < index(max(x0, x1), grid.Origin.X, grid.Width); col++ {
			if centre := grid.ToWorld(float64(col), float64(row)); inShape(centre[0], centre[1]) {
				grid.Data[row*grid.Width+col] = value
			}
		}
	}
}

func (s *sketch) box(x0, y0, x1, y1 float64, value int8) {
	s.paint(x0, y0, x1, y1, value, func(_, _ float64) bool { return true })
}

func (s *sketch) disc(x, y, radius float64) {
	s.paint(x-radius, y-radius, x+radius, y+radius, occupied, func(px, py float64) bool { return math.Hypot(px-x, py-y) <= radius })
}

// finish leaves only what a laser would see: the floor, and the faces of what stands on it.
func (s *sketch) finish() *planner.Grid {
	grid := s.grid
	fillPockets(grid)
	const depth = 2.9 // pixels: two each way, diagonals included
	seen := Floor(grid).Dilated(depth)
	for pixel := range seen.Complement().Pixels() {
		grid.Data[seen.Index(pixel)] = unknown
	}
	return grid
}

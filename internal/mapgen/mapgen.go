// Package mapgen makes maps and fleets for samples, tests and benchmarks. Equal arguments give equal results.
package mapgen

import (
	"math/rand/v2"
	"slices"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner"
)

// The values of a grid's pixels.
const (
	free     int8 = 0
	occupied int8 = 100
	unknown  int8 = -1
)

// Random returns a grid of 1 m cells in which each is blocked with the given chance.
// Pockets cut off from the largest part are filled, so the free cells are connected.
func Random(width, height int, blocked float64, seed uint64) *planner.Grid {
	grid, random := newGrid(width, height, 1), newRandom(seed)
	for i := range grid.Data {
		if random.Float64() < blocked {
			grid.Data[i] = occupied
		}
	}
	fillPockets(grid)
	return grid
}

// Enlarge returns grid with each pixel drawn as factor x factor pixels of the given resolution.
// Enlarge(grid, 2, 1) gives a grid of whole 2 x 2 blocks.
func Enlarge(grid *planner.Grid, factor int, resolution float64) *planner.Grid {
	large := newGrid(grid.Width*factor, grid.Height*factor, resolution)
	for y := range large.Height {
		for x := range large.Width {
			large.Data[y*large.Width+x] = grid.Data[y/factor*grid.Width+x/factor]
		}
	}
	return large
}

func newGrid(width, height int, resolution float64) *planner.Grid {
	return &planner.Grid{Width: width, Height: height, Resolution: resolution, Data: make([]int8, width*height)}
}

func newRandom(seed uint64) *rand.Rand {
	return rand.New(rand.NewPCG(seed, 0))
}

// Floor is a grid's free pixels.
func Floor(grid *planner.Grid) *raster.Mask {
	return raster.MaskOf(grid.Width, grid.Height, grid.Data, func(value int8) bool { return value == free })
}

// fillPockets blocks every free pixel outside the largest connected part, or the first of the largest.
func fillPockets(grid *planner.Grid) {
	floor := Floor(grid)
	parts := floor.Parts()
	largest := slices.Index(parts.Area, slices.Max(append(parts.Area, 0)))
	for pixel := range floor.Pixels() {
		if parts.At(pixel) != largest {
			grid.Data[floor.Index(pixel)] = occupied
		}
	}
}

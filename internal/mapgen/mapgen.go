// Package mapgen makes maps and fleets for samples, tests and benchmarks. Equal arguments give equal results.
package mapgen

import (
	"math/rand/v2"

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
	fillPockets(grid, occupied)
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

// flood visits the free pixels joined to start that are not yet seen, nearest first, until visit returns false.
func flood(grid *planner.Grid, start int, seen []bool, visit func(pixel int) bool) {
	var frontier, next []int
	reach := func(pixel int) {
		if !seen[pixel] && grid.Data[pixel] == free {
			seen[pixel], next = true, append(next, pixel)
		}
	}
	for reach(start); len(next) > 0; {
		frontier, next = next, frontier[:0]
		for _, pixel := range frontier {
			if !visit(pixel) {
				return
			}
			x, y := pixel%grid.Width, pixel/grid.Width
			reach(y*grid.Width + max(x-1, 0))
			reach(y*grid.Width + min(x+1, grid.Width-1))
			reach(max(y-1, 0)*grid.Width + x)
			reach(min(y+1, grid.Height-1)*grid.Width + x)
		}
	}
}

// fillPockets gives the value to every free pixel outside the largest connected part.
func fillPockets(grid *planner.Grid, value int8) {
	seen := make([]bool, len(grid.Data))
	largest, largestSize := 0, 0
	for start := range grid.Data {
		if seen[start] || grid.Data[start] != free {
			continue
		}
		size := 0
		flood(grid, start, seen, func(int) bool { size++; return true })
		if size > largestSize {
			largest, largestSize = start, size
		}
	}
	clear(seen)
	flood(grid, largest, seen, func(int) bool { return true })
	for i, kept := range seen {
		if !kept && grid.Data[i] == free {
			grid.Data[i] = value
		}
	}
}

package polish

import (
	"slices"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// zoning divides the floor between the workers for one round.
type zoning struct {
	// zone is each vertex's side, or frontier if it has a neighbour on the other side.
	// A change reaches at most one step beyond the vertices that it may use, so the workers never meet.
	zone []uint8
	// seeds lists, for each side, the vertices at which to try changes.
	seeds [][]int32
}

const frontier = 2

// zonings gives the divisions to take in turn: one with a single side, or several halvings by different lines.
func zonings(g *cellgraph.Graph, walks []cellgraph.Walk, split bool) []zoning {
	busy := make([]bool, g.Order())
	for _, walk := range walks {
		for _, v := range walk {
			busy[v] = true
			for _, next := range g.To[g.First[v]:g.First[v+1]] {
				busy[next] = true
			}
		}
	}
	var seeds []int32
	for v := range busy {
		if busy[v] {
			seeds = append(seeds, int32(v))
		}
	}
	if !split {
		return []zoning{{zone: make([]uint8, g.Order()), seeds: [][]int32{seeds}}}
	}
	// The lines are off centre by turns, or they would all meet where a corridor's middle is.
	return []zoning{halve(g, seeds, 0, 1, 0.5), halve(g, seeds, 1, 0, 0.5), halve(g, seeds, 1, 1, 0.45), halve(g, seeds, 1, -1, 0.55)}
}

// halve divides the floor by a line across the direction (cols, rows), with a share of the seeds on side 0.
func halve(g *cellgraph.Graph, seeds []int32, cols, rows int32, share float64) zoning {
	height := func(v int32) int32 { return g.Col[v]*cols + g.Row[v]*rows }
	var sample []int32
	for i := 0; i < len(seeds); i += 1 + len(seeds)/1024 {
		sample = append(sample, height(seeds[i]))
	}
	slices.Sort(sample)
	line := sample[int(share*float64(len(sample)))]
	z := zoning{zone: make([]uint8, g.Order()), seeds: make([][]int32, 2)}
	for v := range int32(g.Order()) {
		beyond := height(v) >= line
		if beyond {
			z.zone[v] = 1
		}
		for _, next := range g.To[g.First[v]:g.First[v+1]] {
			if (height(next) >= line) != beyond {
				z.zone[v] = frontier
			}
		}
	}
	for _, v := range seeds {
		if side := z.zone[v]; side != frontier {
			z.seeds[side] = append(z.seeds[side], v)
		}
	}
	return z
}

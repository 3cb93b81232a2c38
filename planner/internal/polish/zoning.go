package polish

import (
	"slices"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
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

const frontier = 255

// A floor gets two zones from twice leastZone seeds on, and twice as many zones for four times the seeds. Workers with less
// would mostly wait for each other, and undo each other's levelling.
const mostZones, leastZone = 16, 500

// zonings gives the divisions to take in turn: one with a single side, or several by different lines.
func zonings(g *cellgraph.Graph, walks []cellgraph.Walk, leastZone int) []zoning {
	busy := make([]bool, g.Order())
	for _, walk := range walks {
		for _, v := range walk {
			busy[v] = true
			for _, next := range g.Neighbours(v) {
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
	sides := 1
	for sides < mostZones && len(seeds) >= 2*sides*sides*leastZone {
		sides *= 2
	}
	if sides == 1 {
		return []zoning{{zone: make([]uint8, g.Order()), seeds: [][]int32{seeds}}}
	}
	// The lines are off centre by turns, or they would all meet where a corridor's middle is.
	lines := []line{{0, 1, 0.5}, {1, 0, 0.5}, {1, 1, 0.47}, {1, -1, 0.53}}
	all := make([]zoning, len(lines))
	parallel.Each(len(lines), func(i int) { all[i] = divide(g, seeds, sides, lines[i]) })
	return all
}

// line runs across the direction (cols, rows), with a share of the seeds before it.
type line struct {
	cols, rows int32
	share      float64
}

// divide halves the floor by a line, then each half by one at right angles, and so on.
func divide(g *cellgraph.Graph, seeds []int32, sides int, l line) zoning {
	side := make([]uint8, g.Order())
	for count := 1; count < sides; count *= 2 {
		height := func(v int32) int32 { return g.Col[v]*l.cols + g.Row[v]*l.rows }
		samples, cuts := make([][]int32, count), make([]int32, count)
		for i := 0; i < len(seeds); i += 1 + len(seeds)/(512*count) {
			samples[side[seeds[i]]] = append(samples[side[seeds[i]]], height(seeds[i]))
		}
		for i, sample := range samples {
			if slices.Sort(sample); len(sample) > 0 {
				cuts[i] = sample[int(l.share*float64(len(sample)))]
			}
		}
		for v, former := range side {
			if side[v] = 2 * former; height(int32(v)) >= cuts[former] {
				side[v]++
			}
		}
		l.cols, l.rows = l.rows, -l.cols
	}
	z := zoning{zone: slices.Clone(side), seeds: make([][]int32, sides)}
	for v, own := range side {
		for _, next := range g.Neighbours(int32(v)) {
			if side[next] != own {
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

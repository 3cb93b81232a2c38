package stc

import (
	"math"
	"slices"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// loopBlocks gives each whole block a square loop, and each broken one a there-and-back.
func (t *tourer) loopBlocks(region []int32) {
	g := t.graph
	for _, v := range region {
		if (g.Col[v]|g.Row[v])&1 == 0 {
			t.loopSquare(v)
		}
	}
	for _, v := range region {
		if t.mark[v] != 0 {
			t.mark[v] = 0
			continue
		}
		for arc := g.First[v]; arc < g.First[v+1]; arc++ {
			if next := g.To[arc]; t.owns(next) && g.SameBlock(v, next) && t.isShort(arc) && t.loops.Unite(v, next) {
				t.add(arc, 2)
			}
		}
	}
}

// isShort is false for an edge that is a long way round, such as a bend past a wall's end.
func (t *tourer) isShort(arc int32) bool {
	g, longest := t.graph, 2*t.pitch
	if g.Step > 0 {
		return true
	}
	if from := g.To[g.Twin[arc]]; g.Lanes != nil && g.Axis(from, g.To[arc]) != g.Lanes[from] {
		longest *= cellgraph.CrossPrice
	}
	return g.Weight[arc] < longest
}

// loopSquare loops and marks the block whose first corner is v, if it is whole.
func (t *tourer) loopSquare(corner int32) {
	g := t.graph
	var arcs [4]int32
	v, col, row := corner, g.Col[corner], g.Row[corner]
	for side, cell := range [4][2]int32{{col + 1, row}, {col + 1, row + 1}, {col, row + 1}, {col, row}} {
		arc, end := g.First[v], g.First[v+1]
		for arc < end && (g.Col[g.To[arc]]^cell[0])|(g.Row[g.To[arc]]^cell[1]) != 0 {
			arc++
		}
		if arc == end || !t.owns(g.To[arc]) || t.mark[g.To[arc]] != 0 {
			return
		}
		arcs[side], v = arc, g.To[arc]
	}
	if v != corner {
		return
	}
	for _, arc := range arcs {
		t.add(arc, 1)
		// Squares come first, so each of the four is still a set of its own.
		t.loops[g.To[arc]], t.mark[g.To[arc]] = corner, 1
	}
}

// A seam merges the loops at the two ends of an arc. Where they run side by side it swaps their two
// facing edges for the arc and its parallel, at no extra length. Otherwise it drives the arc twice.
type seam struct {
	arc, parallel, near, far int32 // parallel is -1 for an arc driven twice
	cost                     float64
}

// cheapestSeam is the best way to merge across an arc that leaves v.
func (t *tourer) cheapestSeam(v, arc int32) seam {
	g := t.graph
	if g.Step > 0 && t.problem.TurnCost == 0 {
		return t.plainSeam(v, arc)
	}
	w, back := g.To[arc], g.Twin[arc]
	best := seam{arc: arc, parallel: -1, cost: 2*g.Weight[arc] + t.turnsToBranch(v, arc) + t.turnsToBranch(w, back)}
	for near := g.First[v]; near < g.First[v+1]; near++ {
		if t.uses[near] == 0 {
			continue
		}
		for far := g.First[w]; far < g.First[w+1]; far++ {
			if t.uses[far] == 0 {
				continue
			}
			parallel := g.Arc(g.To[near], g.To[far])
			if parallel < 0 {
				continue
			}
			cost := g.Weight[arc] + g.Weight[parallel] - g.Weight[near] - g.Weight[far] +
				t.turnsToSwap(v, near, arc) + t.turnsToSwap(w, far, back) +
				t.turnsToSwap(g.To[near], g.Twin[near], parallel) + t.turnsToSwap(g.To[far], g.Twin[far], g.Twin[parallel])
			if cost < best.cost {
				best = seam{arc, parallel, near, far, cost}
			}
		}
	}
	return best
}

// plainSeam is cheapestSeam for equal edges and free turns, where every swap is free.
func (t *tourer) plainSeam(v, arc int32) seam {
	g := t.graph
	w := g.To[arc]
	for near := g.First[v]; near < g.First[v+1]; near++ {
		// On a grid, edges side by side have the same heading.
		if t.uses[near] == 0 || (g.Heading[near]^g.Heading[arc])&cellgraph.QuarterTurn == 0 {
			continue
		}
		for far := g.First[w]; far < g.First[w+1]; far++ {
			if g.Heading[far] == g.Heading[near] && t.uses[far] > 0 {
				return seam{arc, g.Arc(g.To[near], g.To[far]), near, far, 0}
			}
		}
	}
	return seam{arc: arc, parallel: -1, cost: 2 * g.Step}
}

// partner is the arc by which the loop leaves v when it does not leave by arc.
func (t *tourer) partner(v, arc int32) int32 {
	for other := t.graph.First[v]; other < t.graph.First[v+1]; other++ {
		if other != arc && t.uses[other] > 0 {
			return other
		}
	}
	return arc
}

// bend is the charge for passing a vertex by two arcs that leave it.
func (t *tourer) bend(one, other int32) float64 {
	return t.problem.TurnCost * t.graph.Turn(t.graph.Twin[one], other)
}

// turnsToSwap is the change in turn charges when the loop leaves v by one arc in place of another.
func (t *tourer) turnsToSwap(v, old, replacement int32) float64 {
	if t.problem.TurnCost == 0 {
		return 0
	}
	kept := t.partner(v, old)
	return t.bend(kept, replacement) - t.bend(kept, old)
}

// turnsToBranch is the change in turn charges when the loop at v goes out and back along an arc.
func (t *tourer) turnsToBranch(v, arc int32) float64 {
	if t.problem.TurnCost == 0 {
		return 0
	}
	one := t.partner(v, arc)
	if one == arc {
		return t.bend(arc, arc)
	}
	other := t.partner(v, one)
	return t.bend(one, arc) + t.bend(other, arc) - t.bend(one, other)
}

func (t *tourer) sew(v int32, s seam) {
	t.loops.Unite(v, t.graph.To[s.arc])
	if s.parallel < 0 {
		t.add(s.arc, 2)
		return
	}
	t.add(s.arc, 1)
	t.add(s.parallel, 1)
	t.drop(s.near)
	t.drop(s.far)
}

func (t *tourer) apart(v, w int32) bool { return t.owns(w) && t.loops.Find(v) != t.loops.Find(w) }

// mergeLanes strings blocks together along their lanes, wherever that is free.
func (t *tourer) mergeLanes(region []int32, laneAt func(v int32) cellgraph.Axis) {
	g := t.graph
	for _, v := range region {
		lane := laneAt(v)
		for arc := g.First[v]; arc < g.First[v+1]; arc++ {
			if w := g.To[arc]; w > v && t.loops[w] != t.loops[v] && g.Axis(v, w) == lane && t.apart(v, w) && laneAt(w) == lane {
				if s := t.cheapestSeam(v, arc); s.cost < t.pitch/2 {
					t.sew(v, s)
				}
			}
		}
	}
}

// mergeCheapest completes the spanning tree as Kruskal's algorithm would, with seams for edges.
func (t *tourer) mergeCheapest(region []int32) {
	g := t.graph
	rank := func(s seam) uint64 { return uint64(max(0, min(math.MaxInt32, math.Round(s.cost/t.pitch*8)+1024))) }
	t.seams = t.seams[:0]
	// With every vertex pointing at its root, most arcs can be passed over at a glance.
	for _, v := range region {
		t.loops[v] = t.loops.Find(v)
	}
	for _, v := range region {
		for arc := g.First[v]; arc < g.First[v+1]; arc++ {
			if w := g.To[arc]; t.loops[w] != t.loops[v] && w > v && t.apart(v, w) {
				s := t.cheapestSeam(v, arc)
				if t.problem.TurnCost == 0 && s.cost <= 0 {
					t.sew(v, s) // Nothing can beat it, and most seams of a plain grid are like this.
					continue
				}
				t.seams = append(t.seams, rank(s)<<32|uint64(arc))
			}
		}
	}
	// A seam that earlier ones made dearer waits for the next round.
	for len(t.seams) > 0 {
		slices.Sort(t.seams)
		waiting := t.seams[:0]
		for _, key := range t.seams {
			arc := int32(uint32(key))
			v := g.To[g.Twin[arc]]
			if !t.apart(v, g.To[arc]) {
				continue
			}
			if s := t.cheapestSeam(v, arc); rank(s) > key>>32 {
				waiting = append(waiting, rank(s)<<32|uint64(arc))
			} else {
				t.sew(v, s)
			}
		}
		t.seams = waiting
	}
}

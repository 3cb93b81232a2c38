package stc

import (
	"math"
	"slices"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// loopBlocks gives each whole block a square loop, and each broken one a there-and-back.
func (b *Builder) loopBlocks(region []int32) {
	g := b.graph
	for _, v := range region {
		if (g.Col[v]|g.Row[v])&1 == 0 {
			b.loopSquare(v)
		}
	}
	for _, v := range region {
		if b.mark[v] != 0 {
			b.mark[v] = 0
			continue
		}
		for arc := g.First[v]; arc < g.First[v+1]; arc++ {
			if next := g.To[arc]; b.owns(next) && g.SameBlock(v, next) && b.isShort(arc) && b.loops.Unite(v, next) {
				b.add(arc, 2)
			}
		}
	}
}

// isShort is false for an edge that is a long way round, such as a bend past a wall's end.
func (b *Builder) isShort(arc int32) bool {
	g, longest := b.graph, 2*b.pitch
	if g.Step > 0 {
		return true
	}
	if from := g.To[g.Twin[arc]]; g.Lanes != nil && g.Axis(from, g.To[arc]) != g.Lanes[from] {
		longest *= cellgraph.CrossPrice
	}
	return g.Weight[arc] < longest
}

// loopSquare loops and marks the block whose first corner is v, if it is whole.
func (b *Builder) loopSquare(corner int32) {
	g := b.graph
	var arcs [4]int32
	v, col, row := corner, g.Col[corner], g.Row[corner]
	for side, cell := range [4][2]int32{{col + 1, row}, {col + 1, row + 1}, {col, row + 1}, {col, row}} {
		arc, end := g.First[v], g.First[v+1]
		for arc < end && (g.Col[g.To[arc]]^cell[0])|(g.Row[g.To[arc]]^cell[1]) != 0 {
			arc++
		}
		if arc == end || !b.owns(g.To[arc]) || b.mark[g.To[arc]] != 0 {
			return
		}
		arcs[side], v = arc, g.To[arc]
	}
	if v != corner {
		return
	}
	for _, arc := range arcs {
		b.add(arc, 1)
		// Squares come first, so each of the four is still a set of its own.
		b.loops[g.To[arc]], b.mark[g.To[arc]] = corner, 1
	}
}

// A seam merges the loops at the two ends of an arc. Where they run side by side it swaps their two
// facing edges for the arc and its parallel, at no extra length. Otherwise it drives the arc twice.
type seam struct {
	arc, parallel, near, far int32 // parallel is -1 for an arc driven twice
	cost                     float64
}

// cheapestSeam is the best way to merge across an arc that leaves v.
func (b *Builder) cheapestSeam(v, arc int32) seam {
	g := b.graph
	if g.Step > 0 && b.problem.TurnCost == 0 {
		return b.plainSeam(v, arc)
	}
	w, back := g.To[arc], g.Twin[arc]
	best := seam{arc: arc, parallel: -1, cost: 2*g.Weight[arc] + b.turnsToBranch(v, arc) + b.turnsToBranch(w, back)}
	for near := g.First[v]; near < g.First[v+1]; near++ {
		if b.uses[near] == 0 {
			continue
		}
		for far := g.First[w]; far < g.First[w+1]; far++ {
			if b.uses[far] == 0 {
				continue
			}
			parallel := g.Arc(g.To[near], g.To[far])
			if parallel < 0 {
				continue
			}
			cost := g.Weight[arc] + g.Weight[parallel] - g.Weight[near] - g.Weight[far] +
				b.turnsToSwap(v, near, arc) + b.turnsToSwap(w, far, back) +
				b.turnsToSwap(g.To[near], g.Twin[near], parallel) + b.turnsToSwap(g.To[far], g.Twin[far], g.Twin[parallel])
			if cost < best.cost {
				best = seam{arc, parallel, near, far, cost}
			}
		}
	}
	return best
}

// plainSeam is cheapestSeam for equal edges and free turns, where every swap is free.
func (b *Builder) plainSeam(v, arc int32) seam {
	g := b.graph
	w := g.To[arc]
	for near := g.First[v]; near < g.First[v+1]; near++ {
		// On a grid, edges side by side have the same heading.
		if b.uses[near] == 0 || (g.Heading[near]^g.Heading[arc])&cellgraph.QuarterTurn == 0 {
			continue
		}
		for far := g.First[w]; far < g.First[w+1]; far++ {
			if g.Heading[far] == g.Heading[near] && b.uses[far] > 0 {
				return seam{arc, g.Arc(g.To[near], g.To[far]), near, far, 0}
			}
		}
	}
	return seam{arc: arc, parallel: -1, cost: 2 * g.Step}
}

// partner is the arc by which the loop leaves v when it does not leave by arc.
func (b *Builder) partner(v, arc int32) int32 {
	for other := b.graph.First[v]; other < b.graph.First[v+1]; other++ {
		if other != arc && b.uses[other] > 0 {
			return other
		}
	}
	return arc
}

// bend is the charge for passing a vertex by two arcs that leave it.
func (b *Builder) bend(one, other int32) float64 {
	return b.problem.TurnCost * b.graph.Turn(b.graph.Twin[one], other)
}

// turnsToSwap is the change in turn charges when the loop leaves v by one arc in place of another.
func (b *Builder) turnsToSwap(v, old, replacement int32) float64 {
	if b.problem.TurnCost == 0 {
		return 0
	}
	kept := b.partner(v, old)
	return b.bend(kept, replacement) - b.bend(kept, old)
}

// turnsToBranch is the change in turn charges when the loop at v goes out and back along an arc.
func (b *Builder) turnsToBranch(v, arc int32) float64 {
	if b.problem.TurnCost == 0 {
		return 0
	}
	one := b.partner(v, arc)
	if one == arc {
		return b.bend(arc, arc)
	}
	other := b.partner(v, one)
	return b.bend(one, arc) + b.bend(other, arc) - b.bend(one, other)
}

func (b *Builder) sew(v int32, s seam) {
	b.loops.Unite(v, b.graph.To[s.arc])
	if s.parallel < 0 {
		b.add(s.arc, 2)
		return
	}
	b.add(s.arc, 1)
	b.add(s.parallel, 1)
	b.drop(s.near)
	b.drop(s.far)
}

func (b *Builder) apart(v, w int32) bool { return b.owns(w) && b.loops.Find(v) != b.loops.Find(w) }

// mergeLanes strings blocks together along their lanes, wherever that is free.
func (b *Builder) mergeLanes(region []int32, laneAt func(v int32) cellgraph.Axis) {
	g := b.graph
	for _, v := range region {
		lane := laneAt(v)
		for arc := g.First[v]; arc < g.First[v+1]; arc++ {
			if w := g.To[arc]; w > v && b.loops[w] != b.loops[v] && g.Axis(v, w) == lane && b.apart(v, w) && laneAt(w) == lane {
				if s := b.cheapestSeam(v, arc); s.cost < b.pitch/2 {
					b.sew(v, s)
				}
			}
		}
	}
}

// mergeCheapest completes the spanning tree as Kruskal's algorithm would, with seams for edges.
func (b *Builder) mergeCheapest(region []int32) {
	g := b.graph
	rank := func(s seam) uint64 { return uint64(max(0, min(math.MaxInt32, math.Round(s.cost/b.pitch*8)+1024))) }
	b.seams = b.seams[:0]
	// With every vertex pointing at its root, most arcs can be passed over at a glance.
	for _, v := range region {
		b.loops[v] = b.loops.Find(v)
	}
	for _, v := range region {
		for arc := g.First[v]; arc < g.First[v+1]; arc++ {
			if w := g.To[arc]; b.loops[w] != b.loops[v] && w > v && b.apart(v, w) {
				s := b.cheapestSeam(v, arc)
				if b.problem.TurnCost == 0 && s.cost <= 0 {
					b.sew(v, s) // Nothing can beat it, and most seams of a plain grid are like this.
					continue
				}
				b.seams = append(b.seams, rank(s)<<32|uint64(arc))
			}
		}
	}
	// A seam that earlier ones made dearer waits for the next round.
	for len(b.seams) > 0 {
		slices.Sort(b.seams)
		waiting := b.seams[:0]
		for _, key := range b.seams {
			arc := int32(uint32(key))
			v := g.To[g.Twin[arc]]
			if !b.apart(v, g.To[arc]) {
				continue
			}
			if s := b.cheapestSeam(v, arc); rank(s) > key>>32 {
				waiting = append(waiting, rank(s)<<32|uint64(arc))
			} else {
				b.sew(v, s)
			}
		}
		b.seams = waiting
	}
}

package stc

import (
	"cmp"
	"math"
	"slices"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/router"
)

// joinIslands links the region's loops and the robot's start by routes driven there and back,
// always from the smallest island to its nearest, and returns the start.
func (b *Builder) joinIslands(region []int32) int32 {
	start := b.problem.Robots[b.robot].Start
	// mark holds one more than a vertex's island.
	var islands [][]int32
	for _, v := range region {
		root := b.loops.Find(v)
		if b.mark[root] == 0 {
			islands = append(islands, nil)
			b.mark[root] = int32(len(islands))
		}
		b.mark[v] = b.mark[root]
		islands[b.mark[v]-1] = append(islands[b.mark[v]-1], v)
	}
	if b.mark[start] == 0 {
		islands = append(islands, []int32{start})
		b.mark[start] = int32(len(islands))
	}
	pending := make([]int32, len(islands))
	for i := range pending {
		pending[i] = int32(i)
	}
	for len(pending) > 1 {
		slices.SortStableFunc(pending, func(i, j int32) int { return cmp.Compare(len(islands[i]), len(islands[j])) })
		// Re-sorting after each join would take quadratic time on a floor of many scraps.
		batch := (len(pending) + 1) / 2
		for i, island := range pending[:batch] {
			b.joinNearest(islands, island, pending[i+1:])
		}
		pending = pending[batch:]
	}
	for _, v := range islands[pending[0]] {
		b.mark[v] = 0
	}
	return start
}

// joinNearest merges an island into the nearest of the others.
func (b *Builder) joinNearest(islands [][]int32, island int32, others []int32) {
	g := b.graph
	link := b.wayOff(islands, island, others)
	for i := 1; i < len(link); i++ {
		b.add(g.Arc(link[i-1], link[i]), 2)
	}
	joined := b.mark[link[len(link)-1]]
	for _, v := range append(islands[island], link[1:len(link)-1]...) {
		b.mark[v] = joined
		islands[joined-1] = append(islands[joined-1], v)
	}
	islands[island] = nil
}

// searchedAround is how many vertices round an island are searched for the nearest other, before heading for one instead.
const searchedAround = 10_000

// wayOff is a route from an island to another: the shortest, unless finding that would take a long search.
func (b *Builder) wayOff(islands [][]int32, island int32, others []int32) cellgraph.Walk {
	g := b.graph
	isOther := func(v int32) bool { return b.mark[v] != 0 && b.mark[v] != island+1 }
	left := len(islands[island]) + searchedAround
	query := router.Query{Sources: islands[island], Toward: router.Everywhere, IsGoal: func(v int32) bool {
		left--
		return left == 0 || isOther(v)
	}}
	if len(others) == 1 {
		query.Toward = g.BoxOf(islands[others[0]]...)
	}
	if link := b.finder.Find(query); isOther(link[len(link)-1]) {
		return link
	}
	here, nearest := g.BoxOf(query.Sources...), islands[others[0]][0]
	for _, other := range others {
		for _, v := range islands[other] {
			if g.StepsTo(v, here) < g.StepsTo(nearest, here) {
				nearest = v
			}
		}
	}
	query.Toward, query.IsGoal = g.BoxOf(nearest), isOther
	return b.finder.Find(query)
}

// circuit drives every use of every edge once, by Hierholzer's algorithm, going as straight as it can.
func (b *Builder) circuit(start int32) cellgraph.Walk {
	g := b.graph
	var walk cellgraph.Walk
	trail := b.trail[:0]
	for v := start; ; {
		best, bestTurn := int32(-1), math.Inf(1)
		for arc := g.First[v]; arc < g.First[v+1]; arc++ {
			if b.uses[arc] == 0 {
				continue
			}
			turn := 0.0
			if len(trail) > 0 {
				turn = g.Turn(trail[len(trail)-1], arc)
			}
			if turn < bestTurn {
				best, bestTurn = arc, turn
			}
		}
		if best >= 0 {
			b.drop(best)
			trail, v = append(trail, best), g.To[best]
			continue
		}
		if walk == nil {
			walk = make(cellgraph.Walk, 0, len(trail)+len(trail)/4+1)
		}
		walk = append(walk, v)
		if len(trail) == 0 {
			b.trail = trail
			return walk
		}
		v, trail = g.To[g.Twin[trail[len(trail)-1]]], trail[:len(trail)-1]
	}
}

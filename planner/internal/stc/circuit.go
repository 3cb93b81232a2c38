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
func (t *tourer) joinIslands(region []int32) int32 {
	start := t.problem.Robots[t.robot].Start
	// mark holds one more than a vertex's island.
	islands := t.findIslands(region)
	if t.mark[start] == 0 {
		islands = append(islands, []int32{start})
		t.mark[start] = int32(len(islands))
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
			t.joinNearest(islands, island, pending[i+1:])
		}
		pending = pending[batch:]
	}
	for _, v := range islands[pending[0]] {
		t.mark[v] = 0
	}
	return start
}

// findIslands lists the vertices of each loop, and marks them. The lists hold until the next call.
func (t *tourer) findIslands(region []int32) [][]int32 {
	var sizes []int
	for _, v := range region {
		root := t.loops.Find(v)
		if t.mark[root] == 0 {
			sizes = append(sizes, 0)
			t.mark[root] = int32(len(sizes))
		}
		t.mark[v] = t.mark[root]
		sizes[t.mark[v]-1]++
	}
	// The largest island comes last in the store, so that it can take in the others without moving.
	t.islandStore = slices.Grow(t.islandStore[:0], 3*len(region))
	islands, largest, store := make([][]int32, len(sizes)), slices.Index(sizes, slices.Max(sizes)), t.islandStore
	for i, size := range sizes {
		if i != largest {
			islands[i], store = store[:0:size], store[size:size]
		}
	}
	islands[largest] = store
	for _, v := range region {
		islands[t.mark[v]-1] = append(islands[t.mark[v]-1], v)
	}
	return islands
}

// joinNearest merges an island into the nearest of the others.
func (t *tourer) joinNearest(islands [][]int32, island int32, others []int32) {
	g := t.graph
	link := t.wayOff(islands, island, others)
	for i := 1; i < len(link); i++ {
		t.add(g.Arc(link[i-1], link[i]), 2)
	}
	joined := t.mark[link[len(link)-1]]
	for _, added := range [2][]int32{islands[island], link[1 : len(link)-1]} {
		for _, v := range added {
			t.mark[v] = joined
		}
		islands[joined-1] = append(islands[joined-1], added...)
	}
	islands[island] = nil
}

// searchedAround is how many vertices round an island are searched for the nearest other, before heading for one instead.
const searchedAround = 10_000

// wayOff is a route from an island to another: the shortest, unless finding that would take a long search.
func (t *tourer) wayOff(islands [][]int32, island int32, others []int32) cellgraph.Walk {
	g := t.graph
	isOther := func(v int32) bool { return t.mark[v] != 0 && t.mark[v] != island+1 }
	left := len(islands[island]) + searchedAround
	query := router.Query{Sources: islands[island], Toward: router.Everywhere, IsGoal: func(v int32) bool {
		left--
		return left == 0 || isOther(v)
	}}
	switch {
	case g.Step > 0 && t.problem.TurnCost == 0:
		around := searchedAround
		if len(others) == 1 {
			around /= 50 // Heading for the only one cannot go wrong.
		}
		if link := t.nearestStepsOff(islands[island], around); link != nil {
			return link
		}
	case len(others) == 1:
		query.Toward = g.BoxOf(islands[others[0]]...)
		fallthrough
	default:
		if link := t.finder.Find(query); isOther(link[len(link)-1]) {
			return link
		}
	}
	here, nearest, least := g.BoxOf(query.Sources...), int32(0), int32(math.MaxInt32)
	for _, other := range others {
		for _, v := range islands[other] {
			if steps := g.StepsTo(v, here); steps < least {
				nearest, least = v, steps
			}
		}
	}
	if least >= farSteps {
		return t.farWayOff(islands, island, others)
	}
	query.Toward, query.IsGoal = g.BoxOf(nearest), isOther
	return t.finder.Find(query)
}

// nearestStepsOff is the route of the fewest steps from an island to another, or nil if none is among so many vertices around it.
func (t *tourer) nearestStepsOff(island []int32, around int) (link cellgraph.Walk) {
	first, to, mark, own := t.graph.First, t.graph.To, t.mark, t.mark[island[0]]
	// The search marks each vertex between the islands with the complement of the one before it.
	queue := append(t.queue[:0], island...)
	for i := 0; i < min(len(queue), len(island)+around) && link == nil; i++ {
		v := queue[i]
		for _, next := range to[first[v]:first[v+1]] {
			if found := mark[next]; found == 0 {
				mark[next], queue = ^v, append(queue, next)
			} else if found > 0 && found != own {
				for link = (cellgraph.Walk{next, v}); mark[v] < 0; link = append(link, v) {
					v = ^mark[v]
				}
				slices.Reverse(link)
				break
			}
		}
	}
	for _, v := range queue[len(island):] {
		mark[v] = 0
	}
	t.queue = queue
	return link
}

// stop is a vertex on the way, with the heading that the robot arrives with. A fork has edges left to drive.
type stop struct {
	vertex  int32
	heading cellgraph.Heading
	fork    bool
}

// circuit drives every use of every edge once, by Hierholzer's algorithm, going as straight as it can.
// The walk holds until the next call.
func (t *tourer) circuit(start int32) cellgraph.Walk {
	g, uses := t.graph, t.uses
	walk, trail := t.round[:0], append(t.trail[:0], stop{vertex: start, fork: true})
	for len(trail) > 0 {
		here := &trail[len(trail)-1]
		if !here.fork {
			walk, trail = append(walk, here.vertex), trail[:len(trail)-1]
			continue
		}
		// A choice holds the turn above the arc, so that the least can be found without a branch.
		best, left := int64(math.MaxInt64), 0
		for arc, end := g.First[here.vertex], g.First[here.vertex+1]; arc < end; arc++ {
			turn := int64(int16(g.Heading[arc] - here.heading))
			if len(trail) == 1 {
				turn = 0
			}
			unused := (int64(uses[arc]) - 1) >> 63 & math.MaxInt64
			best, left = min(best, max(turn, -turn)<<32|int64(arc)|unused), left+int(uses[arc])
		}
		if here.fork = left > 1; left > 0 {
			arc := int32(best)
			t.drop(arc)
			trail = append(trail, stop{g.To[arc], g.Heading[g.Twin[arc]] + 2*cellgraph.QuarterTurn, true})
		}
	}
	t.round, t.trail = walk, trail
	return walk
}

package stc

import (
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/router"
)

// laneEnd is where a straight run of cells stops.
type laneEnd struct {
	vertex int32
	// inward leads from the vertex into the lane, or is -1 for a lane of one cell.
	inward int32
}

// How far the search for an end's likely partners goes.
const (
	partnersSought = 6
	verticesSought = 100
)

// loopLanes lays straight lanes over a region and closes them into loops, by pairing their ends cheaply.
// It returns the vertices outside the region that the loops pass.
func (t *tourer) loopLanes(region []int32, laneAt func(v int32) cellgraph.Axis) (crossed []int32) {
	ends := t.layLanes(region, laneAt)
	// mark holds one more than the index of a vertex's first end.
	for i := len(ends) - 1; i >= 0; i-- {
		t.mark[ends[i].vertex] = int32(i + 1)
	}
	eachEndAt := func(v int32, visit func(end int)) {
		for i := int(t.mark[v]) - 1; i >= 0 && i < len(ends) && ends[i].vertex == v; i++ {
			visit(i)
		}
	}
	m := &t.matching
	m.reset(len(ends))
	for i, end := range ends {
		partners, vertices := 0, 0
		t.searchFrom(end, func(v int32) bool {
			eachEndAt(v, func(other int) {
				if other != i {
					m.offer(i, other, t.linkCost(ends[other]))
					partners++
				}
			})
			vertices++
			return partners >= partnersSought || vertices >= verticesSought
		})
	}
	m.solve(4 * (t.pitch + t.problem.TurnCost))
	for i, end := range ends {
		if m.mate[i] >= 0 && m.mate[i] < i {
			continue
		}
		goal := t.searchFrom(end, func(v int32) bool {
			eachEndAt(v, func(other int) {
				if m.mate[i] < 0 && m.mate[other] < 0 && other != i {
					m.mate[i], m.mate[other] = other, i
				}
			})
			return m.mate[i] >= 0 && v == ends[m.mate[i]].vertex
		})
		if goal < 0 {
			continue
		}
		link := t.finder.Trace(goal)
		for j := 1; j < len(link); j++ {
			t.add(t.graph.Arc(link[j-1], link[j]), 1)
			if t.loops.Unite(link[j-1], link[j]) && !t.owns(link[j]) {
				crossed = append(crossed, link[j])
			}
		}
	}
	for _, end := range ends {
		t.mark[end.vertex] = 0
	}
	return crossed
}

// layLanes joins each vertex to the next along its lane, and lists the ends. Those of one vertex are adjacent.
// The list holds until the next call.
func (t *tourer) layLanes(region []int32, laneAt func(v int32) cellgraph.Axis) []laneEnd {
	g, ends := t.graph, t.ends[:0]
	for _, v := range region {
		for arc := g.First[v]; arc < g.First[v+1]; arc++ {
			w := g.To[arc]
			ahead := g.Col[w]+g.Row[w] == g.Col[v]+g.Row[v]+1
			if ahead && t.owns(w) && t.mark[w] == 0 && g.Axis(v, w) == laneAt(v) && laneAt(w) == laneAt(v) && t.isShort(arc) {
				t.add(arc, 1)
				t.loops.Unite(v, w)
				t.mark[w] = 1
				break
			}
		}
	}
	for _, v := range region {
		t.mark[v] = 0
		if inward := t.partner(v, -1); inward < 0 {
			ends = append(ends, laneEnd{v, -1}, laneEnd{v, -1})
		} else if t.partner(v, inward) == inward {
			ends = append(ends, laneEnd{v, inward})
		}
	}
	t.ends = ends
	return ends
}

// searchFrom drives on from a lane's end until stop accepts a vertex, and gives that or -1.
func (t *tourer) searchFrom(end laneEnd, stop func(v int32) bool) int32 {
	query := router.Query{Sources: []int32{end.vertex}, Toward: router.Everywhere, IsGoal: stop}
	if end.inward >= 0 {
		query.FirstTurn = func(arc int32) float64 { return t.bend(end.inward, arc) }
	}
	return t.finder.Search(query)
}

// linkCost is what the search in hand pays to reach an end and turn into its lane.
func (t *tourer) linkCost(end laneEnd) float64 {
	cost, arc := t.finder.Reached(end.vertex)
	switch {
	case arc < 0:
		return 2*t.pitch + 4*t.problem.TurnCost // A lone cell paired with itself has to be fetched later.
	case end.inward < 0:
		return cost + t.problem.TurnCost/2
	}
	return cost + t.problem.TurnCost*t.graph.Turn(arc, end.inward)
}

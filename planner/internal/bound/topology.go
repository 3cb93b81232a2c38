package bound

import (
	"slices"

	"github.com/fleetcover/fleetcover/internal/base/bulk"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/shortest"
)

// topology is a graph with what one depth-first search tells about it.
type topology struct {
	*cellgraph.Graph
	turnCost float64
	// part numbers the connected parts that matter, and is -1 elsewhere.
	part  []int32
	parts int
	// counted marks the required vertices that are no robot's start or end.
	counted []bool
	// A gate is a vertex that cuts a counted vertex off from all starts and ends: the way into a dead end.
	// inward marks the arcs that lead from a gate into it.
	gate, inward []bool
	// step is the weight of every edge, or 0 if they differ.
	step float64
	// colour is 0 for a black cell and 1 for a white one. chequered says that every edge joins one of each.
	colour    []uint8
	chequered bool
}

// newTopology takes no robots to mean that they may start anywhere.
func newTopology(g *cellgraph.Graph, turnCost float64, robots []cellgraph.Robot) *topology {
	order := g.Order()
	t := &topology{
		Graph: g, turnCost: turnCost, part: bulk.Filled[int32](order, -1), counted: slices.Clone(g.Required),
		gate: bulk.Make[bool](order), inward: bulk.Make[bool](len(g.To)), step: g.Step, colour: bulk.Make[uint8](order),
	}
	if t.step == 0 || len(g.To) == 0 {
		t.step = shortest.Uniform(g.Weight)
	}
	for v := range t.colour {
		t.colour[v] = uint8(g.Col[v]+g.Row[v]) & 1
	}
	s := cutSearch{
		topology: t, findGates: len(robots) > 0,
		anchored: bulk.Make[bool](order), number: bulk.Make[int32](order), stack: bulk.Empty[visit](order),
	}
	for _, robot := range robots {
		s.anchored[robot.Start], t.counted[robot.Start] = true, false
		if robot.End == cellgraph.Anywhere {
			s.findGates = false // it need not come out of a dead end again
		} else {
			s.anchored[robot.End], t.counted[robot.End] = true, false
		}
	}
	for _, robot := range robots {
		s.explore(robot.Start)
	}
	if len(robots) == 0 {
		for v, required := range g.Required {
			if required {
				s.explore(int32(v))
			}
		}
	}
	t.chequered = !s.sameColours
	return t
}

// cutSearch is Hopcroft and Tarjan's search for cut vertices, with every start and end joined to the root.
type cutSearch struct {
	*topology
	anchored  []bool
	findGates bool
	// number counts the vertices in the order of discovery, from 1.
	number []int32
	clock  int32
	stack  []visit
	// sameColours says that some edge joins two cells of one colour.
	sameColours bool
}

type visit struct {
	vertex, nextArc int32
	// low is the least number that the subtree has an edge to, or 0 if it holds a start or an end.
	low     int32
	hasWork bool
}

func (s *cutSearch) explore(root int32) {
	if s.number[root] > 0 {
		return
	}
	s.enter(root)
	for len(s.stack) > 0 {
		top := &s.stack[len(s.stack)-1]
		arc, end, low, colour := top.nextArc, s.First[top.vertex+1], top.low, s.colour[top.vertex]
		for ; arc < end; arc++ {
			next := s.To[arc]
			if s.colour[next] == colour {
				s.sameColours = true
			}
			if s.number[next] == 0 {
				break
			}
			low = min(low, s.number[next])
		}
		if top.nextArc, top.low = arc+1, low; arc < end {
			s.enter(s.To[arc])
		} else {
			s.leave()
		}
	}
	s.parts++
}

func (s *cutSearch) enter(v int32) {
	s.clock++
	s.number[v], s.part[v] = s.clock, int32(s.parts)
	low := s.clock
	if s.anchored[v] {
		low = 0
	}
	s.stack = append(s.stack, visit{v, s.First[v], low, s.counted[v]})
}

func (s *cutSearch) leave() {
	child := s.stack[len(s.stack)-1]
	if s.stack = s.stack[:len(s.stack)-1]; len(s.stack) == 0 {
		return
	}
	parent := &s.stack[len(s.stack)-1]
	v := parent.vertex
	parent.low, parent.hasWork = min(parent.low, child.low), parent.hasWork || child.hasWork
	if s.findGates && child.hasWork && child.low >= s.number[v] && !s.anchored[v] {
		s.gate[v] = true
		for arc := s.First[v]; arc < s.First[v+1]; arc++ {
			if s.number[s.To[arc]] >= s.number[child.vertex] {
				s.inward[arc] = true
			}
		}
	}
}

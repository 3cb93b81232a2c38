package polish

import (
	"math"
	"slices"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

const none = -1

// arc is a cellgraph arc with its fields side by side in memory.
type arc struct {
	to, twin      int32
	weight        float32
	leave, arrive cellgraph.Heading
}

// visit is one pass of a robot over a vertex, linked to the passes before and after it.
// Visit number v belongs to vertex v, and the vertex's further visits hang from it by sibling.
type visit struct {
	prev, next int32
	in, out    int32 // arcs; none at the ends of a walk
	robot      int32 // none while the slot is unused
	vertex     int32
	sibling    int32
	// cover, kept in a vertex's first slot, counts its visits, and one more if it needs none.
	cover int32
}

// tours holds the walks as linked lists, so that a change costs only what it touches.
type tours struct {
	problem *cellgraph.Problem
	graph   *cellgraph.Graph
	arcs    []arc
	visits  []visit
	heads   []int32
	// fromHole is, for each vertex, the arc to it from the last hole mended beside it, or none.
	fromHole []int32
	// turnUnit is the charge for one unit of cellgraph.Heading.
	turnUnit float32
}

func newTours(p *cellgraph.Problem) *tours {
	g := p.Graph
	t := &tours{
		problem: p, graph: g, arcs: make([]arc, len(g.To)), heads: make([]int32, len(p.Robots)),
		fromHole: slices.Repeat([]int32{none}, g.Order()),
		turnUnit: float32(p.TurnCost / cellgraph.QuarterTurn),
	}
	for i := range t.arcs {
		t.arcs[i] = arc{g.To[i], g.Twin[i], float32(g.Weight[i]), g.Heading[i], g.Heading[g.Twin[i]] + 2*cellgraph.QuarterTurn}
	}
	return t
}

// load replaces the walks, leaves spare unused slots at the end of visits, and returns the first of them.
func (t *tours) load(walks []cellgraph.Walk, spare int) int32 {
	steps := 0
	for _, walk := range walks {
		steps += len(walk)
	}
	t.visits = slices.Grow(t.visits[:0], t.graph.Order()+steps/4+spare)
	for v, required := range t.graph.Required {
		t.visits = append(t.visits, visit{robot: none, vertex: int32(v), sibling: none})
		if !required {
			t.visits[v].cover = 1
		}
	}
	for robot, walk := range walks {
		prev := int32(none)
		for _, v := range walk {
			slot := v
			if t.visits[v].robot != none {
				slot = int32(len(t.visits))
				t.visits = append(t.visits, visit{vertex: v, sibling: t.visits[v].sibling})
				t.visits[v].sibling = slot
			}
			t.visits[v].cover++
			here := &t.visits[slot]
			here.robot, here.prev, here.next, here.in, here.out = int32(robot), prev, none, none, none
			if prev == none {
				t.heads[robot] = slot
			} else {
				here.in = t.graph.Arc(t.visits[prev].vertex, v)
				t.visits[prev].next, t.visits[prev].out = slot, here.in
			}
			prev = slot
		}
	}
	used := len(t.visits)
	t.visits = append(t.visits, make([]visit, spare)...)
	return int32(used)
}

// walks copies the walks out, reusing the memory of into.
func (t *tours) walks(into []cellgraph.Walk) []cellgraph.Walk {
	if into == nil {
		into = make([]cellgraph.Walk, len(t.heads))
	}
	parallel.Each(len(t.heads), func(robot int) {
		walk := into[robot][:0]
		for slot := t.heads[robot]; slot != none; slot = t.visits[slot].next {
			walk = append(walk, t.visits[slot].vertex)
		}
		into[robot] = walk
	})
	return into
}

// turn is the charge for going from one arc to the next; either may be none.
func (t *tours) turn(in, out int32) float32 {
	if t.turnUnit == 0 || in|out < 0 {
		return 0
	}
	change := int32(int16(t.arcs[out].leave - t.arcs[in].arrive))
	return t.turnUnit * float32(max(change, -change))
}

func (t *tours) twin(arc int32) int32 {
	if arc == none {
		return none
	}
	return t.arcs[arc].twin
}

// link is the arc between two vertices, or none.
func (t *tours) link(from, to int32) int32 {
	for i, end := t.graph.First[from], t.graph.First[from+1]; i < end; i++ {
		if t.arcs[i].to == to {
			return i
		}
	}
	return none
}

// along describes a visit as seen when following its walk forwards or backwards:
// the arcs that enter and leave it, and the visit that follows.
func (t *tours) along(slot int32, forwards bool) (in, out, next int32) {
	v := &t.visits[slot]
	if forwards {
		return v.in, v.out, v.next
	}
	return t.twin(v.out), t.twin(v.in), v.prev
}

func (t *tours) endsAnywhere(robot int32) bool {
	return t.problem.Robots[robot].End == cellgraph.Anywhere
}

var unreachable = float32(math.Inf(1))

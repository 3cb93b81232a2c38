package stc

import (
	"github.com/fleetcover/fleetcover/internal/base/bulk"
	"github.com/fleetcover/fleetcover/internal/base/disjoint"
	"github.com/fleetcover/fleetcover/planner/internal/block"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/router"
)

// tourer makes one robot's tour at a time. Nothing that it keeps from one changes the next.
type tourer struct {
	problem *cellgraph.Problem
	graph   *cellgraph.Graph
	pitch   float64
	// height gives each vertex's distance from the nearest start.
	height func() []float64
	finder *router.Finder

	owner []int32
	robot int32
	// uses is how often the tour in hand drives each edge, kept on both arcs. It is zero between tours.
	uses  []uint16
	loops disjoint.Sets
	// mark is scratch, one a vertex, and zero between steps.
	mark  []int32
	seams []uint64
	trail []stop
	// The rest is kept only for its memory.
	matching                  matching
	ends                      []laneEnd
	blocks                    block.Graph
	round, islandStore, queue []int32
}

func (b *Builder) newTourer() *tourer {
	p, g := b.problem, b.problem.Graph
	return &tourer{
		problem: p, graph: g, pitch: b.pitch, height: b.height, finder: router.NewFinder(g, p.TurnCost),
		uses: bulk.Make[uint16](len(g.To)), loops: disjoint.NewSets(g.Order()), mark: bulk.Make[int32](g.Order()),
	}
}

// tour is the cheapest walk through a region that some kinds of loop give.
func (t *tourer) tour(region []int32, kinds int) (walk cellgraph.Walk) {
	if len(region) == 0 {
		return t.finish(nil)
	}
	chooseLanes := t.lengthwise
	if t.problem.TurnCost > 0 || t.graph.Lanes != nil {
		chooseLanes = t.fewestLanes
	}
	laneAt := chooseLanes(region)
	if kinds&byBlocks != 0 {
		t.loopBlocks(region)
		t.mergeLanes(region, laneAt)
		walk = t.tourLoops(region, nil)
	}
	if kinds&byLanes != 0 {
		if fitted := t.tourLoops(region, t.loopLanes(region, laneAt)); walk == nil || t.cost(fitted) < t.cost(walk) {
			return fitted
		}
	}
	return walk
}

// tourLoops merges the loops that cover a region, and cross some other vertices, into one walk.
// It leaves the tourer ready for the next region.
func (t *tourer) tourLoops(region, crossed []int32) cellgraph.Walk {
	t.mergeCheapest(region)
	region = append(region, crossed...)
	start := t.joinIslands(region)
	for _, v := range region {
		t.loops.Isolate(v)
	}
	return t.finish(t.circuit(start))
}

// fewestLanes tells along which axis each vertex should be swept, so that the lanes are as few as can be.
func (t *tourer) fewestLanes(region []int32) func(v int32) cellgraph.Axis {
	t.blocks.Recoarsen(t.graph, region)
	axes := t.blocks.Lanes(t.graph, region)
	return func(v int32) cellgraph.Axis { return axes[t.blocks.PieceOf[v]] }
}

// lengthwise sweeps a whole region along its longer side, which is quicker to find and good enough where turns are free.
func (t *tourer) lengthwise(region []int32) func(v int32) cellgraph.Axis {
	axis := cellgraph.AlongRow
	if box := t.graph.BoxOf(region...); box.MaxRow-box.MinRow > box.MaxCol-box.MinCol {
		axis = cellgraph.AlongColumn
	}
	return func(int32) cellgraph.Axis { return axis }
}

func (t *tourer) owns(v int32) bool { return t.owner[v] == t.robot }

func (t *tourer) add(arc int32, times uint16) {
	t.uses[arc] += times
	t.uses[t.graph.Twin[arc]] += times
}

func (t *tourer) drop(arc int32) {
	t.uses[arc]--
	t.uses[t.graph.Twin[arc]]--
}

// Package stc makes spanning-tree coverage tours: each block of 2 x 2 cells gets a small loop, and the loops of
// a region are merged along a spanning tree of its blocks, so that the tour runs round that tree.
// Broken blocks and scattered regions are merged too, at the price of some steps driven twice.
package stc

import (
	"github.com/fleetcover/fleetcover/internal/base/bulk"
	"github.com/fleetcover/fleetcover/internal/base/disjoint"
	"github.com/fleetcover/fleetcover/planner/internal/block"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/router"
)

// Builder makes tours for one problem, one call at a time.
type Builder struct {
	problem *cellgraph.Problem
	graph   *cellgraph.Graph
	pitch   float64
	finder  *router.Finder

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
	round, islandStore, queue []int32
}

// NewBuilder prepares to tour a problem.
func NewBuilder(p *cellgraph.Problem) *Builder {
	g := p.Graph
	return &Builder{
		problem: p, graph: g, pitch: g.Pitch(), finder: router.NewFinder(g, p.TurnCost),
		uses: bulk.Make[uint16](len(g.To)), loops: disjoint.NewSets(g.Order()), mark: bulk.Make[int32](g.Order()),
	}
}

// Tours gives each robot a walk through the vertices that owner assigns to it; -1 assigns to none.
// A robot must be able to reach all its vertices.
func (b *Builder) Tours(owner []int32) []cellgraph.Walk { return b.tours(owner, byBlocks) }

// FittedTours is Tours, but a robot's lanes are paired by where they end, not by the blocks that they lie in,
// if that is cheaper. It takes longer, and saves the turns that half blocks along a wall would cost.
func (b *Builder) FittedTours(owner []int32) []cellgraph.Walk {
	return b.tours(owner, byBlocks|byLanes)
}

// LaneTours is FittedTours without the comparison, which seldom goes the other way on a real floor.
func (b *Builder) LaneTours(owner []int32) []cellgraph.Walk { return b.tours(owner, byLanes) }

// The ways to make loops.
const byBlocks, byLanes = 1, 2

func (b *Builder) tours(owner []int32, kinds int) []cellgraph.Walk {
	b.owner = owner
	var laneAt func(v int32) cellgraph.Axis
	directed := b.problem.TurnCost > 0 || b.graph.Lanes != nil
	if directed {
		laneAt = b.fewestLanes()
	}
	walks := make([]cellgraph.Walk, len(b.problem.Robots))
	for robot, region := range cellgraph.Group(owner, len(walks)) {
		b.robot = int32(robot)
		if len(region) == 0 {
			walks[robot] = b.finish(nil)
			continue
		}
		if !directed {
			laneAt = b.lengthwise(region)
		}
		if kinds&byBlocks != 0 {
			b.loopBlocks(region)
			b.mergeLanes(region, laneAt)
			walks[robot] = b.tourLoops(region, nil)
		}
		if kinds&byLanes != 0 {
			if fitted := b.tourLoops(region, b.loopLanes(region, laneAt)); walks[robot] == nil || b.cost(fitted) < b.cost(walks[robot]) {
				walks[robot] = fitted
			}
		}
	}
	return walks
}

// tourLoops merges the loops that cover a region, and cross some other vertices, into one walk.
// It leaves the builder ready for the next region.
func (b *Builder) tourLoops(region, crossed []int32) cellgraph.Walk {
	b.mergeCheapest(region)
	region = append(region, crossed...)
	start := b.joinIslands(region)
	for _, v := range region {
		b.loops.Isolate(v)
	}
	return b.finish(b.circuit(start))
}

// fewestLanes tells along which axis each vertex should be swept, so that the lanes are as few as can be.
func (b *Builder) fewestLanes() func(v int32) cellgraph.Axis {
	blocks := block.Coarsen(b.graph, b.owner)
	axes := blocks.Lanes(b.graph, b.owner)
	return func(v int32) cellgraph.Axis { return axes[blocks.PieceOf[v]] }
}

// lengthwise sweeps a whole region along its longer side, which is quicker to find and good enough where turns are free.
func (b *Builder) lengthwise(region []int32) func(v int32) cellgraph.Axis {
	axis := cellgraph.AlongRow
	if box := b.graph.BoxOf(region...); box.MaxRow-box.MinRow > box.MaxCol-box.MinCol {
		axis = cellgraph.AlongColumn
	}
	return func(int32) cellgraph.Axis { return axis }
}

func (b *Builder) owns(v int32) bool { return b.owner[v] == b.robot }

func (b *Builder) add(arc int32, times uint16) {
	b.uses[arc] += times
	b.uses[b.graph.Twin[arc]] += times
}

func (b *Builder) drop(arc int32) {
	b.uses[arc]--
	b.uses[b.graph.Twin[arc]]--
}

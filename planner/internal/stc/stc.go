// Package stc makes spanning-tree coverage tours: each block of 2 x 2 cells gets a small loop, and the loops of
// a region are merged along a spanning tree of its blocks, so that the tour runs round that tree.
// Broken blocks and scattered regions are merged too, at the price of some steps driven twice.
package stc

import (
	"sync"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// Builder makes tours for one problem, the robots' side by side. Goroutines may share it.
type Builder struct {
	problem *cellgraph.Problem
	pitch   float64
	height  func() []float64
	// busy holds a token for each tourer at work, and idle the others.
	busy  chan struct{}
	mutex sync.Mutex
	idle  []*tourer
}

// Each tourer has arrays as large as the graph. Beyond the first two, they may have so many vertices between them.
const tourerVertices = 4 << 20

// NewBuilder prepares to tour a problem.
func NewBuilder(p *cellgraph.Problem) *Builder {
	return &Builder{
		problem: p, pitch: p.Graph.Pitch(), height: sync.OnceValue(func() []float64 { return distancesFromStarts(p) }),
		busy: make(chan struct{}, max(2, tourerVertices/(p.Graph.Order()+1))),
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

// Shorten turns a closed walk from a robot's start into its walk to its end, which is no dearer
// for a robot that ends at its start, and still visits the vertices that owner assigns to the robot.
func (b *Builder) Shorten(robot int, circuit cellgraph.Walk, owner []int32) cellgraph.Walk {
	t := b.hire(robot, owner)
	defer b.release(t)
	return t.finish(circuit)
}

// The ways to make loops.
const byBlocks, byLanes = 1, 2

func (b *Builder) tours(owner []int32, kinds int) []cellgraph.Walk {
	walks := make([]cellgraph.Walk, len(b.problem.Robots))
	regions := cellgraph.Group(owner, len(walks))
	parallel.Each(len(walks), func(robot int) {
		t := b.hire(robot, owner)
		defer b.release(t)
		walks[robot] = t.tour(regions[robot], kinds)
	})
	return walks
}

// hire waits for a tourer, and sets it to work for a robot.
func (b *Builder) hire(robot int, owner []int32) (t *tourer) {
	b.busy <- struct{}{}
	b.mutex.Lock()
	if last := len(b.idle) - 1; last >= 0 {
		t, b.idle = b.idle[last], b.idle[:last]
	}
	b.mutex.Unlock()
	if t == nil {
		t = b.newTourer()
	}
	t.robot, t.owner = int32(robot), owner
	return t
}

func (b *Builder) release(t *tourer) {
	t.owner = nil
	b.mutex.Lock()
	b.idle = append(b.idle, t)
	b.mutex.Unlock()
	<-b.busy
}

// Package router finds short routes on a cell graph, in time that depends only on the floor searched.
package router

import (
	"math"
	"slices"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/shortest"
)

// Finder runs A* searches, one at a time. It keeps one label a vertex and guesses the rest of the way from
// the typical step, so a route is shortest on a uniform grid, and nearly so with turn costs or uneven weights.
type Finder struct {
	graph    *cellgraph.Graph
	pitch    float64
	turnCost float64
	labels   []label
	search   uint32
	queue    shortest.Queue
}

type label struct {
	cost    float64
	arc     int32  // the arc that reached the vertex, or -1 at a source
	reached uint32 // 2 * search when queued, and one more when settled
}

// NewFinder prepares searches that charge turnCost for a quarter turn.
func NewFinder(g *cellgraph.Graph, turnCost float64) *Finder {
	return &Finder{graph: g, pitch: g.Pitch(), turnCost: turnCost, labels: make([]label, g.Order())}
}

// Query describes a search.
type Query struct {
	Sources []int32
	// IsGoal accepts the vertices where the route may end, all of which lie in Toward.
	IsGoal func(v int32) bool
	Toward cellgraph.Box
	// Height, if set, holds each vertex's distance from some place, and no goal is higher than GoalHeight.
	// The search then runs downhill in haste, and its route may be a little long.
	Height     []float64
	GoalHeight float64
	// Toll, if set, is an extra charge for entering a vertex.
	Toll func(v int32) float64
	// FirstTurn, if set, is the charge for leaving a source by an arc.
	FirstTurn func(arc int32) float64
}

// Everywhere is the Toward of a search that has no direction.
var Everywhere = cellgraph.Box{MaxCol: math.MaxInt32, MaxRow: math.MaxInt32}

// Between is a route from one vertex to another, or nil if there is none.
func (f *Finder) Between(from, to int32) cellgraph.Walk {
	return f.Find(Query{Sources: []int32{from}, IsGoal: func(v int32) bool { return v == to }, Toward: f.graph.BoxOf(to)})
}

// Find is a route from a source to the nearest goal, or nil if there is none.
func (f *Finder) Find(q Query) cellgraph.Walk {
	if goal := f.Search(q); goal >= 0 {
		return f.Trace(goal)
	}
	return nil
}

// Search is the nearest goal, or -1.
func (f *Finder) Search(q Query) int32 {
	// Even free turns are worth avoiding between routes of equal length, except in a search without direction,
	// which runs several times faster while its keys stay in order.
	turnCost, steers := f.turnCost, q.Toward != Everywhere
	if steers {
		turnCost = max(turnCost, f.pitch/1024)
	}
	g := f.graph
	f.search++
	queued, settled := 2*f.search, 2*f.search+1
	f.queue.Clear()
	for _, v := range q.Sources {
		f.labels[v] = label{0, -1, queued}
		f.queue.Push(f.guess(&q, v), v)
	}
	for {
		_, v, ok := f.queue.Pop()
		if !ok {
			return -1
		}
		here := &f.labels[v]
		if here.reached == settled {
			continue
		}
		here.reached = settled
		if q.IsGoal(v) {
			return v
		}
		var back cellgraph.Heading
		if here.arc >= 0 {
			back = g.Heading[g.Twin[here.arc]]
		}
		for arc, end := g.First[v], g.First[v+1]; arc < end; arc++ {
			next := g.To[arc]
			there := &f.labels[next]
			if there.reached == settled {
				continue
			}
			cost := here.cost + g.Weight[arc]
			if q.Toll != nil {
				cost += q.Toll(next)
			}
			if here.arc >= 0 && turnCost > 0 {
				change := int32(int16(g.Heading[arc] - back + 2*cellgraph.QuarterTurn))
				cost += turnCost / cellgraph.QuarterTurn * float64(max(change, -change))
			} else if here.arc < 0 && q.FirstTurn != nil {
				cost += q.FirstTurn(arc)
			}
			if there.reached != queued || cost < there.cost {
				*there = label{cost, arc, queued}
				if steers {
					cost += f.guess(&q, next)
				}
				f.queue.Push(cost, next)
			}
		}
	}
}

// guess is about what the rest of the way from a vertex costs.
func (f *Finder) guess(q *Query, v int32) float64 {
	steps := float64(f.graph.StepsTo(v, q.Toward))
	if q.Height == nil {
		// A grid has a great many shortest routes; leaning on the guess follows one instead of trying all.
		return f.pitch * 1.001 * steps
	}
	// The heights lead only near the goal. Leaning harder there keeps the last detour from reopening the whole way.
	const lean, lastDetour = 1.01, 32
	rest := max(f.pitch*steps, q.Height[v]-q.GoalHeight)
	return lean*rest + min(rest/2, lastDetour*f.pitch)
}

// Reached tells IsGoal what the route to its vertex costs, and by which arc it arrives: -1 at a source.
func (f *Finder) Reached(v int32) (cost float64, arc int32) {
	return f.labels[v].cost, f.labels[v].arc
}

// Trace is the route of the last search to a vertex that it came to.
func (f *Finder) Trace(v int32) cellgraph.Walk {
	walk := cellgraph.Walk{v}
	for arc := f.labels[v].arc; arc >= 0; arc = f.labels[v].arc {
		v = f.graph.To[f.graph.Twin[arc]]
		walk = append(walk, v)
	}
	slices.Reverse(walk)
	return walk
}

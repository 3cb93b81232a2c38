// Package solve turns a touring problem into walks and their certificate.
package solve

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/fleetcover/fleetcover/planner/internal/balance"
	"github.com/fleetcover/fleetcover/planner/internal/bound"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/treecover"
)

// Effort is how far along the stages Solve goes.
type Effort int

// The efforts, each doing all that the one before does.
const (
	None Effort = iota
	Fast
	Default
	Best
)

// Fitting is what becomes of the walks. The more is done to them afterwards, the less a long search gains.
type Fitting int

// The walks are the paths; or they are fitted to a real floor; or that also evens their costs out.
const (
	Unfitted Fitting = iota
	Fitted
	FittedAndLevelled
)

// Options steer Solve.
type Options struct {
	Effort Effort
	// Norm is the p of the p-norm to minimise, or 0 for the certified ratio.
	Norm    float64
	Seed    uint64
	Fitting Fitting
	// Deadline, if set, hurries the polish so that it has cooled by then. Results then depend on the clock.
	Deadline time.Time
	// Measure, if set, gives what walks really cost, where that is not what the graph says. It is slow, and is called once a polish.
	Measure func([]cellgraph.Walk) []float64
	// Progress, if set, is told the share of the search that is done.
	Progress func(done float64)
}

// Solution is a set of walks that solves a problem.
type Solution struct {
	Walks []cellgraph.Walk
	// Costs is each walk's cost.
	Costs []float64
	// Owner is, for each required vertex, one robot that visits it; -1 for the other vertices.
	Owner []int32
	// LowerBounds[j-1] is at most the sum of the j largest costs of any solution.
	LowerBounds []float64
}

// Solve always gives a valid solution. When ctx ends it stops searching and gives the best so far.
func Solve(ctx context.Context, p *cellgraph.Problem, options Options) Solution {
	depots := make([]int32, len(p.Robots))
	for robot, r := range p.Robots {
		depots[robot] = r.Start
	}
	s := search{problem: p, rooted: p, options: options}
	s.cover = sync.OnceValue(func() treecover.Cover {
		cover, err := treecover.WithDepots(forTreeCover(p.Graph), p.Graph.Required, depots)
		if err != nil {
			panic(fmt.Sprintf("solve: the cell graph is malformed: %v", err))
		}
		return cover
	})
	s.bounds = func() []float64 { return bound.TopSums(ctx, p, s.budget.tightBounds) }
	defer collectFor(p.Graph)
	return s.run(ctx)
}

// SolveWithoutStarts picks count regions with the depot-free algorithm, and a start in each: its walk's first vertex.
// Robots have unit speed, and return to their starts unless open is set. The bounds hold for any choice of starts.
// It fails if the required vertices are fewer than count, or lie in more than count separate parts.
func SolveWithoutStarts(ctx context.Context, g *cellgraph.Graph, count int, open bool, turnCost float64, options Options) (Solution, error) {
	cover, err := treecover.WithoutDepots(forTreeCover(g), g.Required, count)
	if err != nil {
		return Solution{}, err
	}
	p := &cellgraph.Problem{Graph: g, TurnCost: turnCost}
	for _, tree := range cover.Trees {
		r := cellgraph.Robot{Start: tree.Root, End: tree.Root, Speed: 1}
		if open {
			r.End = cellgraph.Anywhere
		}
		p.Robots = append(p.Robots, r)
	}
	s := search{problem: p, rooted: p, options: options, cover: func() treecover.Cover { return cover }}
	if options.Effort != None {
		s.problem = withEvenStarts(p)
	}
	s.bounds = func() []float64 { return bound.TopSumsAnyStarts(ctx, g, count, open, turnCost, s.budget.tightBounds) }
	return s.run(ctx), nil
}

// withEvenStarts moves each robot to the middle of an even share of its part of the floor, so that none needs transit.
func withEvenStarts(p *cellgraph.Problem) *cellgraph.Problem {
	moved := *p
	moved.Robots = slices.Clone(p.Robots)
	for robot, region := range cellgraph.Group(balance.Coarsen(p).Bisect(nil, 0).Owners(), len(p.Robots)) {
		if len(region) == 0 {
			return p
		}
		box := p.Graph.BoxOf(region...)
		col, row := (box.MinCol+box.MaxCol)/2, (box.MinRow+box.MaxRow)/2
		middle := cellgraph.Box{MinCol: col, MinRow: row, MaxCol: col, MaxRow: row}
		r := &moved.Robots[robot]
		r.Start = slices.MinFunc(region, func(a, b int32) int { return int(p.Graph.StepsTo(a, middle) - p.Graph.StepsTo(b, middle)) })
		if r.End != cellgraph.Anywhere {
			r.End = r.Start
		}
	}
	return &moved
}

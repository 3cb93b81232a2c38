// Package solve turns a touring problem into walks and their certificate.
package solve

import (
	"context"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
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

// Options steer Solve.
type Options struct {
	Effort Effort
	// Norm is the p of the p-norm to minimise, or 0 for the certified ratio.
	Norm float64
	Seed uint64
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
	return Solution{}
}

// SolveWithoutStarts picks count regions with the depot-free algorithm, and a start in each: its walk's first vertex.
// Robots have unit speed, and return to their starts unless open is set. The bounds hold for any choice of starts.
// It fails if the required vertices are fewer than count, or lie in more than count separate parts.
func SolveWithoutStarts(ctx context.Context, g *cellgraph.Graph, count int, open bool, turnCost float64, options Options) (Solution, error) {
	return Solution{}, nil
}

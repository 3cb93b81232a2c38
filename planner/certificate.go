package planner

import (
	"slices"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// certify fills in the totals and the bounds. Where the paths are cheaper than the walks that they came from,
// each bound shrinks by the same factor, so that straightening never improves the ratio.
func (j *job) certify(result *Result) {
	costs := make([]float64, len(result.Assignments))
	for robot, a := range result.Assignments {
		costs[robot] = a.Cost
	}
	sums, walkSums := cellgraph.TopSums(costs), cellgraph.TopSums(j.solution.Costs)
	result.Makespan, result.Total, result.AllNormRatio = sums[0], sums[len(sums)-1], 1
	result.LowerBounds = slices.Clone(j.solution.LowerBounds)
	for i, bound := range result.LowerBounds {
		if sums[i] < walkSums[i] {
			bound *= sums[i] / walkSums[i]
		}
		result.LowerBounds[i] = min(bound, sums[i])
		// A bound of zero means that no walk need move, and the paths are only the ways to the cells.
		if bound > 0 {
			result.AllNormRatio = max(result.AllNormRatio, sums[i]/bound)
		}
	}
}

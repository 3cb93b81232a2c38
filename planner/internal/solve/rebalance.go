package solve

import (
	"context"
	"math"
	"slices"

	"github.com/fleetcover/fleetcover/planner/internal/polish"
)

// rebalance evens out the real costs: it polishes a little more, with each robot as much faster as its walk proved cheaper.
func (s *search) rebalance(ctx context.Context, best candidate) candidate {
	if s.options.Measure == nil || s.budget.steps == 0 || len(best.walks) == 1 || ctx.Err() != nil {
		return best
	}
	measured := s.measure(best)
	adjusted := *s.problem
	adjusted.Robots = slices.Clone(adjusted.Robots)
	for robot, cost := range measured {
		if cost > 0 && best.costs[robot] > 0 {
			adjusted.Robots[robot].Speed *= best.costs[robot] / cost
		}
	}
	// A brief polish must stay cool, or it would not have the steps to settle again.
	from := 0.3
	if s.options.Brief {
		from = 0.7
	}
	evened := s.rate(polish.Run(ctx, &adjusted, best.walks, polish.Options{
		Steps: s.budget.steps / 3, From: from, Power: s.objective.power, Score: s.objective.score,
		Split: s.budget.split, Seed: s.options.Seed, Deadline: s.options.Deadline,
	}))
	if !math.IsInf(s.objective.score(evened.costs), 1) && s.objective.score(s.measure(evened)) < s.objective.score(measured) {
		return evened
	}
	return best
}

func (s *search) measure(c candidate) []float64 {
	return s.options.Measure(Solution{Walks: c.walks, Costs: c.costs, Owner: owners(s.problem.Graph, c.walks)})
}

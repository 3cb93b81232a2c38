package solve

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/internal/geom/certificate"
	"github.com/fleetcover/fleetcover/planner/internal/balance"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/polish"
	"github.com/fleetcover/fleetcover/planner/internal/stc"
	"github.com/fleetcover/fleetcover/planner/treecover"
)

type search struct {
	problem *cellgraph.Problem
	// rooted is the problem whose robots start at the roots of the cover. It differs only where starts are free.
	rooted  *cellgraph.Problem
	options Options
	cover   func() treecover.Cover
	bounds  func() []float64

	budget    budget
	objective objective
	blocks    func() *balance.BlockProblem
	builder   *stc.Builder
}

type candidate struct {
	walks []cellgraph.Walk
	costs []float64
}

func (c candidate) mean() float64 { return floats.Sum(c.costs) / float64(len(c.costs)) }

// run looks for the best tours that the effort allows, and holds them to those of the paper's cover.
func (s *search) run(ctx context.Context) Solution {
	s.budget = budgetFor(s.options.Effort, s.problem, s.options.Fitting)
	s.bounds = sync.OnceValue(s.bounds)
	s.blocks = sync.OnceValue(func() *balance.BlockProblem { return balance.Coarsen(s.problem) })
	s.builder = stc.NewBuilder(s.problem)
	paper := sync.OnceValue(func() candidate {
		cover := s.cover()
		s.collect()
		if s.rooted != s.problem {
			return s.rate(paperTours(s.rooted, stc.NewBuilder(s.rooted), cover))
		}
		return s.rate(paperTours(s.problem, s.builder, cover))
	})
	var entrants []*entrant
	tasks := []func(){func() { entrants = s.race(ctx) }, func() { s.bounds() }}
	if !s.maySparePaper() {
		tasks = slices.Insert(tasks, 1, func() { paper() })
	} else if ctx.Err() == nil {
		s.blocks() // This can use every core. The first levelling cannot, so the bounds are kept to run beside that.
	}
	s.collect()
	parallel.Do(tasks...)
	bounds := s.bounds()
	if len(entrants) == 0 {
		return Solution{Walks: paper().walks, Costs: paper().costs, Owner: s.cover().Owner, LowerBounds: bounds}
	}
	var all, promising []candidate
	for _, e := range entrants {
		all, promising = append(all, e.rounds...), append(promising, s.bestOf(e))
	}
	if s.maySparePaper() && slices.ContainsFunc(all, s.isNearBounds) {
		s.objective = newObjective(s.problem, s.options.Norm, bounds, bounds)
	} else {
		s.objective = newObjective(s.problem, s.options.Norm, bounds, certificate.TopSums(paper().costs))
		all, promising = slices.Insert(all, 0, paper()), slices.Insert(promising, 0, paper())
	}
	best := slices.MinFunc(all, s.compare)
	if s.budget.sweeps > 0 && ctx.Err() == nil && !s.isEnough(best.costs) {
		slices.SortStableFunc(promising, s.comparePromise)
		promising = slices.DeleteFunc(promising, func(c candidate) bool { return math.IsInf(s.objective.score(c.costs), 1) })
		best = s.polishBest(ctx, promising[:min(len(promising), s.budget.polished)], best)
	}
	return Solution{Walks: best.walks, Costs: best.costs, Owner: owners(s.problem.Graph, best.walks), LowerBounds: bounds}
}

// collect frees a finished stage's arrays on a large floor. Left alone, the collector would let them pile up
// to double the peak; as they hold no pointers, running it costs next to nothing.
func (s *search) collect() { collectFor(s.problem.Graph) }

func collectFor(g *cellgraph.Graph) {
	if g.Order() > 400_000 {
		runtime.GC()
	}
}

func (s *search) rate(walks []cellgraph.Walk) candidate {
	return candidate{walks, s.problem.Costs(walks)}
}

func (s *search) compare(a, b candidate) int {
	return cmp.Compare(s.objective.score(a.costs), s.objective.score(b.costs))
}

// isEnough says that the bounds leave nothing worth a search.
func (s *search) isEnough(costs []float64) bool {
	const totalGap = 0.01
	bounds := s.objective.bounds
	return bounds != nil && slices.Max(costs) <= (1+s.budget.gap)*bounds[0] && floats.Sum(costs) <= (1+totalGap)*bounds[len(bounds)-1]
}

// polishBest polishes some candidates, and gives the best of the outcomes and the best so far.
func (s *search) polishBest(ctx context.Context, promising []candidate, best candidate) candidate {
	polished, gains := make([]candidate, len(promising)), make([]float64, len(promising))
	parallel.Each(len(promising), func(i int) {
		options := polish.Options{
			Sweeps: s.budget.sweeps / float64(len(promising)), MostSteps: s.budget.mostSteps, Power: s.objective.power, Score: s.objective.score,
			Seed: s.options.Seed*uint64(len(promising)) + uint64(i), Deadline: s.options.Deadline, Roughly: s.options.Fitting == FittedAndLevelled,
		}
		if i == 0 {
			options.Progress = s.options.Progress
		}
		if s.options.Measure == nil {
			options.Enough = s.isEnough
		} else if len(s.problem.Robots) > 1 {
			options.Measure = s.options.Measure
		}
		walks, scales := polish.Run(ctx, s.problem, promising[i].walks, options)
		polished[i] = s.rate(walks)
		// The polish has evened out what the walks really cost, so they are judged by that.
		measured := func(c candidate) float64 {
			return s.objective.score(floats.MulTo(make([]float64, len(scales)), scales, c.costs))
		}
		if gains[i] = measured(best) - measured(polished[i]); math.IsInf(s.objective.score(polished[i].costs), 1) {
			gains[i] = -1
		} else if math.IsNaN(gains[i]) {
			gains[i] = s.objective.score(best.costs) - s.objective.score(polished[i].costs)
		}
	})
	if i := floats.MaxIdx(gains); gains[i] > 0 {
		return polished[i]
	}
	return best
}

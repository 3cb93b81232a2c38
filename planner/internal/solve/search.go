package solve

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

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
}

type candidate struct {
	walks []cellgraph.Walk
	costs []float64
}

// isEven reports whether the costs are so alike that regions away from their robots would gain little.
func (c candidate) isEven() bool {
	return slices.Max(c.costs)*float64(len(c.costs)) <= 1.1*floats.Sum(c.costs)
}

// run tours the paper's cover, and looks for something better as far as the effort allows.
func (s *search) run(ctx context.Context) Solution {
	s.budget = budgetFor(s.options.Effort, s.problem)
	if s.options.Brief && s.options.Effort == Default {
		s.budget = s.budget.brief()
	}
	paper, balanced, bounds := s.construct(ctx)
	if len(balanced) == 0 {
		return Solution{Walks: paper.walks, Costs: paper.costs, Owner: s.cover().Owner, LowerBounds: bounds}
	}
	s.objective = newObjective(s.problem, s.options.Norm, bounds, paper.costs)
	ranked := []candidate{paper}
	for _, rounds := range balanced {
		ranked = append(ranked, s.rank(rounds)[0])
	}
	s.rank(ranked)
	switch {
	case s.budget.steps == 0 || ctx.Err() != nil:
	case s.budget.split:
		ranked = s.rank([]candidate{ranked[0], s.polish(ctx, ranked[0], s.budget.steps, 0)})
	default:
		var polished [2]candidate
		inPairs(func(worker int) { polished[worker] = s.polish(ctx, ranked[worker], s.budget.steps/2, worker) })
		ranked = s.rank(append(polished[:], ranked[0]))
	}
	best := s.rebalance(ctx, ranked[0])
	return Solution{Walks: best.walks, Costs: best.costs, Owner: owners(s.problem.Graph, best.walks), LowerBounds: bounds}
}

// construct makes the paper's tours, each start's balanced ones, and the bounds. Two workers share the tasks;
// each task has its own place for its result, so it does not matter which takes which.
func (s *search) construct(ctx context.Context) (paper candidate, balanced [][]candidate, bounds []float64) {
	blocks := sync.OnceValue(func() *balance.BlockProblem { return balance.Coarsen(s.problem) })
	byStart := make([][]candidate, s.budget.starts)
	tasks := []func(){func() {
		cover := s.cover()
		s.collect()
		paper = s.rate(paperTours(s.rooted, cover))
	}}
	for start := range byStart {
		tasks = append(tasks, func() {
			byStart[start] = s.balance(ctx, blocks, start)
			if s.budget.retryUneven && !slices.ContainsFunc(byStart[start], candidate.isEven) {
				byStart[start] = append(byStart[start], s.balance(ctx, blocks, start+1)...)
			}
		})
	}
	// The bounds come after the first balanced tours, which matter more if time runs out.
	tasks = slices.Insert(tasks, min(2, len(tasks)), func() { bounds = s.bounds() })
	var taken atomic.Int32
	s.collect()
	inPairs(func(int) {
		for task := int(taken.Add(1)); task <= len(tasks); task = int(taken.Add(1)) {
			tasks[task-1]()
			s.collect()
		}
	})
	return paper, slices.DeleteFunc(byStart, func(rounds []candidate) bool { return len(rounds) == 0 }), bounds
}

// collect frees a finished stage's arrays on a large floor. Left alone, the collector would let them pile up
// to double the peak; as they hold no pointers, running it costs next to nothing.
func (s *search) collect() {
	if s.problem.Graph.Order() > 400_000 {
		runtime.GC()
	}
}

// inPairs runs a task as worker 0 and as worker 1, side by side.
func inPairs(task func(worker int)) {
	var group sync.WaitGroup
	group.Go(func() { task(1) })
	task(0)
	group.Wait()
}

func (s *search) rate(walks []cellgraph.Walk) candidate {
	return candidate{walks, s.problem.Costs(walks)}
}

// rank sorts candidates, best first.
func (s *search) rank(candidates []candidate) []candidate {
	slices.SortStableFunc(candidates, func(a, b candidate) int {
		return cmp.Compare(s.objective.score(a.costs), s.objective.score(b.costs))
	})
	return candidates
}

// idleShares are guesses, taken in turn, at how much of the way to a region sweeps nothing.
var idleShares = []float64{0.4, 0.75, 0, 1, 0.9}

// partition is the start with some number: the most promising kinds first, then random variations.
func (s *search) partition(blocks *balance.BlockProblem, start int) *balance.Partition {
	var random *rand.Rand
	switch {
	case start == 0:
		return blocks.Grow(nil)
	case start == 2:
		return blocks.Chain()
	case start == 5:
		return blocks.Grow(s.cover().Owner)
	case start > 1:
		random = rand.New(rand.NewPCG(s.options.Seed, uint64(start)))
	}
	partition := blocks.Bisect(random, idleShares[start%len(idleShares)])
	// A stem across the lanes saves four steps a block and adds eight turns.
	partition.AddStems(2*s.problem.TurnCost < s.problem.Graph.Pitch() || s.rooted != s.problem || start%4 == 3)
	return partition
}

// balance levels and tours a start some times, each time allowing for what the last tours cost.
func (s *search) balance(ctx context.Context, blocks func() *balance.BlockProblem, start int) (found []candidate) {
	if ctx.Err() != nil {
		return nil
	}
	partition := s.partition(blocks(), start)
	s.collect()
	builder := stc.NewBuilder(s.problem)
	tours := builder.Tours
	if s.budget.fitLanes {
		tours = builder.FittedTours
	}
	for round := 0; round < s.budget.rounds && ctx.Err() == nil; round++ {
		// Under a finite norm, uneven regions without transit may be the best there is.
		if round > 0 || s.options.Norm == 0 || math.IsInf(s.options.Norm, 1) {
			partition.Level()
		}
		found = append(found, s.rate(tours(partition.Owners())))
		s.collect()
		if len(s.problem.Robots) == 1 {
			break
		}
		partition.Correct(found[round].costs, 1/float64(1+round/2))
	}
	return found
}

func (s *search) polish(ctx context.Context, start candidate, steps, worker int) candidate {
	options := polish.Options{
		Steps: steps, Power: s.objective.power, Score: s.objective.score, Split: s.budget.split,
		Seed: 2*s.options.Seed + uint64(worker), Deadline: s.options.Deadline,
	}
	if worker == 0 {
		options.Progress = s.options.Progress
	}
	return s.rate(polish.Run(ctx, s.problem, start.walks, options))
}

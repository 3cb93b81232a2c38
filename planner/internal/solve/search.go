package solve

import (
	"context"
	"math"
	"math/rand/v2"
	"sync"

	"github.com/fleetcover/fleetcover/planner/internal/balance"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/polish"
	"github.com/fleetcover/fleetcover/planner/internal/stc"
)

// budget is an effort, counted in steps so that results repeat.
type budget struct {
	// starts is the number of partitions tried, and rounds how often each is levelled and toured.
	starts, rounds int
	// fitLanes tries tours with fitted lanes beside the spanning-tree ones.
	fitLanes bool
	// steps is the number of changes that the polish tries.
	steps int
}

// splitFrom is the size from which two workers share one polish. Below it they would mostly wait for each other,
// so each polishes a start of its own.
const splitFrom = 1000

func budgetFor(effort Effort, cells int) budget {
	switch effort {
	case Fast:
		return budget{starts: 1, rounds: 2}
	case Best:
		return budget{starts: max(2, min(64, 4_000_000/cells)), rounds: 4, steps: min(1500*cells, 200_000_000)}
	}
	return budget{starts: max(2, min(int(polish.K.X), 1_000_000/cells)), rounds: 3, steps: min(int(polish.K.Y)*cells, 16_000_000)}
}

type search struct {
	problem   *cellgraph.Problem
	options   Options
	objective objective
	// cover is each vertex's robot in the paper's cover.
	cover []int32
}

type candidate struct {
	walks []cellgraph.Walk
	costs []float64
}

func (s *search) rate(walks []cellgraph.Walk) candidate {
	return candidate{walks, s.problem.Costs(walks)}
}

// better is the better of two candidates, or the first if they tie. The second may be empty.
func (s *search) better(a, b candidate) candidate {
	if b.walks != nil && s.objective.score(b.costs) < s.objective.score(a.costs) {
		return b
	}
	return a
}

// inPairs runs a task as worker 0 and as worker 1, side by side.
func inPairs(task func(worker int)) {
	var group sync.WaitGroup
	group.Go(func() { task(1) })
	task(0)
	group.Wait()
}

// improve balances, then polishes. The paper's tours stay a candidate throughout.
func (s *search) improve(ctx context.Context, floor *balance.Floor, paper candidate) candidate {
	cells := 1
	for _, required := range s.problem.Graph.Required {
		if required {
			cells++
		}
	}
	b := budgetFor(s.options.Effort, cells)
	b.fitLanes = b.steps > 0 && s.problem.TurnCost > 0
	best := [2]candidate{paper, paper}
	inPairs(func(worker int) {
		var builder *stc.Builder
		for start := worker; start < b.starts && ctx.Err() == nil; start += 2 {
			if builder == nil {
				builder = stc.NewBuilder(s.problem)
			}
			best[worker] = s.balance(ctx, s.partition(floor, start), builder, b, best[worker])
		}
	})
	switch {
	case b.steps == 0:
	case cells >= splitFrom:
		return s.polish(ctx, s.better(best[0], best[1]), b.steps, true, 0)
	default:
		inPairs(func(worker int) { best[worker] = s.polish(ctx, best[worker], b.steps/2, false, worker) })
	}
	return s.better(best[0], best[1])
}

// partition is the start with some number: the most promising kinds first, then random variations.
func (s *search) partition(floor *balance.Floor, start int) *balance.Partition {
	// A stem across the lanes saves four steps a block and adds eight turns.
	crossLanes := 2*s.problem.TurnCost < s.problem.Graph.Pitch()
	var random *rand.Rand
	switch {
	case start == 1 || start == 0 && s.objective.power < 2:
		return floor.Grow(nil)
	case start == 3:
		return floor.Grow(s.cover)
	case start > 0:
		random = rand.New(rand.NewPCG(s.options.Seed, uint64(start)))
	}
	partition := floor.Bisect(random)
	partition.AddStems(crossLanes || start%4 == 2)
	return partition
}

// balance levels and tours a partition some times, each time allowing for what the last tours cost.
func (s *search) balance(ctx context.Context, partition *balance.Partition, builder *stc.Builder, b budget, best candidate) candidate {
	for round := 0; round < b.rounds && ctx.Err() == nil; round++ {
		// Under a finite norm, uneven regions without transit may be the best there is.
		if round > 0 || math.IsInf(s.objective.power, 1) {
			partition.Level()
		}
		tours := builder.Tours
		if b.fitLanes {
			tours = builder.FittedTours
		}
		toured := s.rate(tours(partition.Owners()))
		best = s.better(best, toured)
		if len(s.problem.Robots) == 1 {
			break
		}
		partition.Correct(toured.costs, 1/float64(1+round/2))
	}
	return best
}

func (s *search) polish(ctx context.Context, start candidate, steps int, split bool, worker int) candidate {
	options := polish.Options{Steps: steps, Power: s.objective.power, Score: s.objective.score, Split: split, Seed: 2*s.options.Seed + uint64(worker)}
	if worker == 0 {
		options.Progress = s.options.Progress
	}
	return s.better(start, s.rate(polish.Run(ctx, s.problem, start.walks, options)))
}

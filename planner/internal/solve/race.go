package solve

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/planner/internal/balance"
)

// entrant is a partition in the race, with the tours that it has given.
type entrant struct {
	partition *balance.Partition
	rounds    []candidate
}

// race levels and tours partitions round by round, each time allowing for what the last tours cost, and drops the losers as it goes.
// It gives the entrants, the most promising first.
func (s *search) race(ctx context.Context) []*entrant {
	const likeliest, wave = 2, 10
	began, deadline := time.Now(), s.options.Deadline
	// Under a time limit, the polish makes better use of most of it than further starts would.
	hasTime := func() bool { return deadline.IsZero() || time.Since(began) < deadline.Sub(began)/4 }
	entrants := s.lineUp(ctx, nil, 0, min(s.budget.starts, likeliest))
	if s.budget.starts > likeliest && !slices.ContainsFunc(entrants, s.isFlawless) {
		for next := likeliest; next < s.budget.starts && (next == likeliest || hasTime()); next += wave {
			entrants = s.lineUp(ctx, entrants, next, min(next+wave, s.budget.starts))
		}
	}
	s.runRounds(ctx, entrants)
	s.rank(entrants)
	isEven := func(c candidate) bool { return slices.Max(c.costs) <= s.budget.uneven*c.mean() }
	if known := len(entrants); s.budget.uneven > 0 && known > 0 && !slices.ContainsFunc(entrants[0].rounds, isEven) && (known == 1 || hasTime()) {
		entrants = s.lineUp(ctx, entrants, s.budget.starts, 2*s.budget.starts)
		s.runRounds(ctx, entrants[known:])
	}
	s.rank(entrants)
	return entrants
}

// isFlawless says that an entrant's first tours are so near the bounds that no other start would do better.
func (s *search) isFlawless(e *entrant) bool {
	// The polish closes some times the gap that it may leave.
	longestGap, totalGap := 1+5*s.budget.gap, 1+2.5*s.budget.gap
	c := e.rounds[0]
	return slices.Max(c.costs) <= longestGap*c.mean() && floats.Sum(c.costs) <= totalGap*s.bounds()[len(c.costs)-1]
}

// lineUp adds the partitions with some numbers to the entrants and tours them, leaving out any that repeats another.
func (s *search) lineUp(ctx context.Context, entrants []*entrant, first, end int) []*entrant {
	made, known := make([]*entrant, end-first), len(entrants)
	parallel.Each(len(made), func(i int) { made[i] = s.enter(ctx, first+i) })
	for _, e := range made {
		if e != nil && !slices.ContainsFunc(entrants, func(other *entrant) bool { return other.partition.Equal(e.partition) }) {
			entrants = append(entrants, e)
		}
	}
	parallel.Each(len(entrants)-known, func(i int) {
		if known+i == 0 || ctx.Err() == nil {
			s.tour(entrants[known+i])
		}
	})
	return slices.DeleteFunc(entrants, func(e *entrant) bool { return e.rounds == nil })
}

func (s *search) runRounds(ctx context.Context, running []*entrant) {
	for round := 1; round < s.budget.rounds && len(s.problem.Robots) > 1 && ctx.Err() == nil; round++ {
		s.rank(running)
		running = running[:min(len(running), max(len(running)/3, s.budget.finalists))]
		parallel.Each(len(running), func(i int) {
			if e := running[i]; ctx.Err() == nil {
				e.partition.Correct(e.rounds[round-1].costs, 1/float64(1+(round-1)/2))
				e.partition.Level()
				s.tour(e)
			}
		})
	}
}

func (s *search) bestOf(e *entrant) candidate { return slices.MinFunc(e.rounds, s.comparePromise) }

func (s *search) rank(entrants []*entrant) {
	slices.SortStableFunc(entrants, func(a, b *entrant) int { return s.comparePromise(s.bestOf(a), s.bestOf(b)) })
}

func (s *search) comparePromise(a, b candidate) int { return cmp.Compare(s.promise(a), s.promise(b)) }

// promise is lower for a candidate that is likely to end up better. Later rounds and the polish even costs out
// far more easily than they lower their sum.
func (s *search) promise(c candidate) float64 {
	if norm := s.options.Norm; norm != 0 && !math.IsInf(norm, 1) {
		return pNorm(c.costs, norm)
	}
	// The level is the time that all would take if each drove at its own speed for as long as the rest.
	var metres, speeds float64
	for robot, r := range s.problem.Robots {
		metres, speeds = metres+c.costs[robot]*r.Speed, speeds+r.Speed
	}
	level := metres / speeds
	excess := slices.Max(c.costs) - level
	return level + max(s.budget.stubborn*excess, excess-s.budget.curable*level)
}

// enter makes the partition with some number, or nil if there is no time.
func (s *search) enter(ctx context.Context, start int) *entrant {
	if ctx.Err() != nil {
		return nil
	}
	e := &entrant{partition: s.partition(s.blocks(), start)}
	s.collect()
	// Under a finite norm, uneven regions without transit may be the best there is.
	if s.options.Norm == 0 || math.IsInf(s.options.Norm, 1) {
		e.partition.Level()
	}
	return e
}

func (s *search) tour(e *entrant) {
	tours := s.builder.Tours
	if s.budget.fitLanes && e.rounds == nil && s.budget.starts > 1 {
		tours = s.builder.LaneTours
	} else if s.budget.fitLanes {
		tours = s.builder.FittedTours
	}
	e.rounds = append(e.rounds, s.rate(tours(e.partition.Owners())))
	s.collect()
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
	// A stem across the lanes saves four steps a block and adds eight turns, of which the polish takes many out again.
	partition.AddStems(2*s.problem.TurnCost < s.problem.Graph.Pitch() || s.rooted != s.problem || start > 2 && start%4 != 2)
	return partition
}

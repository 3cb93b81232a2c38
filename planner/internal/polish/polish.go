// Package polish improves walks by simulated annealing on the walks themselves.
//
// Every change is local and is priced exactly, turns and terrain included, so no distance table is needed.
// Two workers take a half of the floor each, and the line between them turns from round to round.
// Each has its own random numbers, so the result does not depend on how they are scheduled.
package polish

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

const (
	// The temperature falls from hottest to coldest, in typical steps, while an infinite power is stood in for
	// by one that rises. A high power from the start would freeze the robots that work has to pass through.
	hottest, coldest      = 0.7, 0.15
	firstPower, lastPower = 12, 100
	transplantPercent     = 35
	// quietOdds is how many times rarer changes are tried where little can be gained.
	quietOdds = 6
)

// Options steer Run.
type Options struct {
	// Steps is the number of changes to try, all workers together.
	Steps int
	// Power is the p of the p-norm to minimise. Infinity raises it step by step, which evens the costs out.
	Power float64
	// Score ranks solutions by their robots' costs; lower is better.
	Score func(costs []float64) float64
	// Split shares the floor between two workers, which pays only on a large one.
	Split bool
	Seed  uint64
	// From is the share of the cooling to skip, for walks that are polished already.
	From float64
	// Deadline, if set, skips ahead in the cooling whenever the steps fall behind the clock.
	Deadline time.Time
	// Progress, if set, is told the share of Steps done.
	Progress func(done float64)
}

// Run returns the best walks that it cools down to, or the given ones if they are better. It stops early when ctx ends.
func Run(ctx context.Context, p *cellgraph.Problem, walks []cellgraph.Walk, options Options) []cellgraph.Walk {
	s := newSearch(p, walks, options)
	bestScore := options.Score(p.Costs(walks))
	var best []cellgraph.Walk
	rounds := max(1, options.Steps/s.stepsPerRound)
	began, stopped := time.Now(), ctx.Err() != nil
	for round, done := 0, 0.0; done < 1 && !stopped; round++ {
		done = float64(round+1) / float64(rounds)
		if !options.Deadline.IsZero() {
			done = min(1, max(done, float64(time.Since(began)+1)/float64(max(options.Deadline.Sub(began), 1))))
		}
		s.round(round, options.From+(1-options.From)*done)
		if options.Progress != nil {
			options.Progress(done)
		}
		stopped = ctx.Err() != nil
		// Copying the walks out holds up both workers, and early on the next round is better anyway.
		if score := options.Score(s.costs()); score < bestScore && (done > 0.7 || stopped) {
			best, bestScore = s.walks(best), score
		}
	}
	if best == nil {
		return walks
	}
	return best
}

type search struct {
	*tours
	options       Options
	workers       []*worker
	zonings       []zoning
	metres        []float64
	pitch         float64
	stepsPerRound int
	// spare is the number of slots that each worker gets at a reload.
	spare int32
}

func newSearch(p *cellgraph.Problem, walks []cellgraph.Walk, options Options) *search {
	s := &search{tours: newTours(p), options: options, pitch: p.Graph.Pitch(), metres: make([]float64, len(walks))}
	s.zonings = zonings(p.Graph, walks, options.Split)
	for side := range s.zonings[0].seeds {
		w := &worker{tours: s.tours, side: uint8(side), pitch: float32(s.pitch), random: options.Seed*0x9e3779b97f4a7c15 + uint64(side)<<56}
		w.offset = 2 * s.pitch
		for _, r := range p.Robots {
			w.terms = append(w.terms, term{perMetre: 1 / r.Speed})
		}
		s.workers = append(s.workers, w)
	}
	s.stepsPerRound = min(max(p.Graph.Order(), 128), 1<<18)
	s.spare = int32(p.Graph.Order()/4 + 4*longestLoop)
	s.reload(walks)
	return s
}

// reload drops the slots that have fallen out of use, and the rounding that the costs have gathered.
func (s *search) reload(walks []cellgraph.Walk) {
	free := s.load(walks, int(s.spare)*len(s.workers))
	for _, w := range s.workers {
		w.free, w.limit = free, free+s.spare
		free += s.spare
	}
	for robot, cost := range s.problem.Costs(walks) {
		s.metres[robot] = cost * s.problem.Robots[robot].Speed
	}
}

func (s *search) costs() []float64 {
	costs := slices.Clone(s.metres)
	for robot := range costs {
		costs[robot] /= s.problem.Robots[robot].Speed
	}
	return costs
}

// round lets each worker make its steps, at the temperature and power for a share done of the search.
func (s *search) round(number int, done float64) {
	between := func(first, last float64) float64 { return first * math.Pow(last/first, done) }
	power := s.options.Power
	if math.IsInf(power, 1) {
		power = math.Round(between(firstPower, lastPower))
	}
	z := &s.zonings[number%len(s.zonings)]
	var group sync.WaitGroup
	for side, w := range s.workers {
		w.zone, w.temperature = z.zone, s.pitch*between(hottest, coldest)
		w.reset(s.metres, power)
		sweep := func() { w.sweep(z.seeds[side], s.stepsPerRound/len(s.workers)) }
		if side < len(s.workers)-1 {
			group.Go(sweep)
		} else {
			sweep()
		}
	}
	group.Wait()
	for robot, before := range s.metres {
		for _, w := range s.workers {
			s.metres[robot] += w.terms[robot].metres - before
		}
	}
	if slices.ContainsFunc(s.workers, func(w *worker) bool { return w.limit-w.free < s.spare/2 }) {
		s.reload(s.walks(nil))
	}
}

// sweep tries changes at seeds taken in order, which keeps the memory that they touch in the cache.
func (w *worker) sweep(seeds []int32, steps int) {
	if len(seeds) == 0 {
		return
	}
	at := w.intN(len(seeds))
	for steps > 0 && w.limit-w.free > longestLoop+2 {
		if at += 1 + w.intN(3); at >= len(seeds) {
			at %= len(seeds)
		}
		if w.quiet(seeds[at]) && w.intN(quietOdds) != 0 {
			continue
		}
		steps--
		if w.intN(100) < transplantPercent {
			w.transplant(seeds[at])
		} else {
			w.ruinAndRecreate(seeds[at])
		}
	}
}

// quiet reports whether one robot sweeps a vertex and its neighbours once each, so that little can be gained there.
func (w *worker) quiet(vertex int32) bool {
	here := &w.visits[vertex]
	for a, end := w.graph.First[vertex], w.graph.First[vertex+1]; a < end; a++ {
		if next := &w.visits[w.arcs[a].to]; next.cover != 1 || next.robot != here.robot {
			return false
		}
	}
	return here.cover == 1
}

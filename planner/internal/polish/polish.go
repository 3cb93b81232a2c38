// Package polish improves walks by simulated annealing on the walks themselves.
//
// Every change is local and is priced exactly, turns and terrain included, so no distance table is needed.
// Workers take a zone of the floor each, and the lines between them move every few rounds.
// Each has its own random numbers, so the result does not depend on how they are scheduled.
package polish

import (
	"context"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

const (
	// The temperature falls from hottest to coldest, in typical steps, while an infinite power is stood in for
	// by one that rises. A high power from the start would freeze the robots that work has to pass through.
	hottest, coldest      = 0.55, 0.22
	firstPower, lastPower = 25, 200
	// A worker knows what the others did to the robots' costs only between rounds, so a round is a part of a sweep.
	sweepsPerRound = 0.3
	// New zones move the floor from one core's cache to another's, so they last some rounds.
	roundsPerZoning = 4
	// From this share of the cooling on, the best walks are kept.
	keepFrom = 0.7
	// The walks are measured at firstMeasure. For as long as that shows the robots' costs to be out by more than roughMeasure,
	// the rest of the cooling goes slowdown times as slowly, and they are measured again after each measureStep of it.
	// Unless Roughly will do, every measure counts as such.
	firstMeasure, measureStep, roughMeasure, slowdown = 0.35, 0.25, 0.02, 3
)

// Options steer Run.
type Options struct {
	// Sweeps is how often a change is tried at each vertex that calls for one, unless that makes more than MostSteps in all.
	Sweeps    float64
	MostSteps int
	// Power is the p of the p-norm to minimise. Infinity raises it step by step, which evens the costs out.
	Power float64
	// Score ranks solutions by their robots' costs; lower is better.
	Score func(costs []float64) float64
	// Measure, if set, gives what walks really cost. Each robot then counts as that much slower or faster.
	Measure func([]cellgraph.Walk) []float64
	// Roughly says that the costs will be evened out further afterwards, so that their total matters more.
	Roughly bool
	// Enough, if set, says that some costs are so near the best possible that the search may stop.
	Enough func(costs []float64) bool
	Seed   uint64
	// Deadline, if set, skips ahead in the cooling whenever the steps fall behind the clock.
	Deadline time.Time
	// Progress, if set, is told the share of the sweeps that is done.
	Progress func(done float64)
}

// Run returns the best walks that it cools down to, and for each robot its measured cost over that on the graph.
// It stops early when ctx ends.
func Run(ctx context.Context, p *cellgraph.Problem, walks []cellgraph.Walk, options Options) (best []cellgraph.Walk, scales []float64) {
	s := newSearch(p, walks, options, leastZone)
	bestScore, began := math.Inf(1), time.Now()
	measureAt, pace := firstMeasure, sweepsPerRound/options.Sweeps
	for round, done := 0, 0.0; done < 1 && ctx.Err() == nil; round++ {
		done = max(done+pace, float64(s.steps())/float64(options.MostSteps))
		if !options.Deadline.IsZero() {
			done = max(done, float64(time.Since(began)+1)/float64(max(options.Deadline.Sub(began), 1)))
		}
		done = min(done, 1)
		s.round(round, done)
		if options.Measure != nil && done >= measureAt && done < 1 {
			if bestScore, measureAt = math.Inf(1), 1; s.measure() > roughMeasure || !options.Roughly {
				measureAt, pace = done+measureStep, sweepsPerRound/options.Sweeps/slowdown
			}
		}
		costs := s.costs()
		if options.Enough != nil && options.Enough(costs) {
			done = 1
		}
		// Copying the walks out holds up the workers, and early on the next round is better anyway.
		if done > keepFrom {
			if score := options.Score(costs); score < bestScore {
				best, bestScore = s.walks(best), score
			}
		}
		if options.Progress != nil {
			options.Progress(done)
		}
	}
	if best == nil {
		best = s.walks(nil)
	}
	return best, s.scales
}

// measure sets the scales, and gives the share by which the longest walk was underrated against the mean.
func (s *search) measure() (surprise float64) {
	believed, measured := s.costs(), s.options.Measure(s.walks(nil))
	for robot, cost := range measured {
		if cost > 0 && believed[robot] > 0 {
			s.scales[robot] *= cost / believed[robot]
			for _, w := range s.workers {
				w.terms[robot].perMetre = s.scales[robot] / s.problem.Robots[robot].Speed
			}
		}
	}
	return slices.Max(measured)/floats.Sum(measured)*floats.Sum(believed)/slices.Max(believed) - 1
}

func (s *search) steps() (all int) {
	for _, w := range s.workers {
		all += w.steps + w.roundSteps
	}
	return all
}

type search struct {
	*tours
	options        Options
	workers        []*worker
	zonings        []zoning
	metres, scales []float64
	// echoes holds each robot's term.echo.
	echoes []float64
	pitch  float64
	// spare is the number of slots that each worker gets at a reload.
	spare int32
}

func newSearch(p *cellgraph.Problem, walks []cellgraph.Walk, options Options, leastZone int) *search {
	s := &search{options: options, pitch: p.Graph.Pitch(), metres: make([]float64, len(walks))}
	parallel.Do(func() { s.zonings = zonings(p.Graph, walks, leastZone) }, func() { s.tours = newTours(p) })
	s.scales, s.echoes = slices.Repeat([]float64{1}, len(walks)), slices.Repeat([]float64{1}, len(walks))
	for side := range s.zonings[0].seeds {
		w := &worker{tours: s.tours, side: uint8(side), pitch: float32(s.pitch), random: options.Seed*0x9e3779b97f4a7c15 + uint64(side)<<56}
		w.offset = 2 * s.pitch
		w.terms, w.touched, w.undoLog = roomy[term](len(p.Robots)), roomy[int32](len(p.Robots)), roomy[entry](longestLoop)
		w.holes, w.path, w.loop = roomy[int32](longestLoop), roomy[int32](longestLoop), roomy[int32](longestLoop)
		for _, r := range p.Robots {
			w.terms = append(w.terms, term{perMetre: 1 / r.Speed})
		}
		s.workers = append(s.workers, w)
	}
	s.spare = int32(p.Graph.Order()/2/len(s.workers) + 4*longestLoop)
	s.reload(walks)
	return s
}

// reload drops the slots that have fallen out of use, and the rounding that the costs have gathered.
func (s *search) reload(walks []cellgraph.Walk) {
	var free int32
	var costs []float64
	parallel.Do(func() { free = s.load(walks, int(s.spare)*len(s.workers)) }, func() { costs = s.problem.Costs(walks) })
	for _, w := range s.workers {
		w.free, w.limit = free, free+s.spare
		free += s.spare
	}
	for robot, cost := range costs {
		s.metres[robot] = cost * s.problem.Robots[robot].Speed
	}
}

func (s *search) costs() []float64 {
	costs := slices.Clone(s.metres)
	for robot := range costs {
		costs[robot] *= s.scales[robot] / s.problem.Robots[robot].Speed
	}
	return costs
}

// round lets each worker make its steps, at the temperature and power for a share done of the search.
func (s *search) round(number int, done float64) {
	between := func(first, last float64) float64 { return first * math.Pow(last/first, done) }
	power := s.options.Power
	if math.IsInf(power, 1) {
		power = math.Round(between(firstPower, lastPower))
		if s.options.Roughly {
			power = math.Round(power / 2)
		}
	}
	z := &s.zonings[number/roundsPerZoning%len(s.zonings)]
	// With the busiest first, the cores finish more nearly together.
	workers := slices.SortedStableFunc(slices.Values(s.workers), func(a, b *worker) int { return b.roundSteps - a.roundSteps })
	parallel.Each(len(workers), func(i int) {
		w := workers[i]
		side := w.side
		w.steps, w.roundSteps = w.steps+w.roundSteps, 0
		w.zone, w.temperature = z.zone, s.pitch*between(hottest, coldest)
		w.reset(s.metres, s.echoes, power)
		w.sweep(z.seeds[side], 1+int(sweepsPerRound*float64(len(z.seeds[side]))))
	})
	s.gather(power)
	if slices.ContainsFunc(s.workers, func(w *worker) bool { return w.limit-w.free < s.spare/2 }) {
		s.reload(s.walks(nil))
	}
}

// gather adds up what the workers did in a round. All whose zones a walk crosses see the same unevenness, and if each mended
// the whole of it, the costs would swing further with every round. So each is to expect an echo from the others.
func (s *search) gather(power float64) {
	// Together they may overshoot, by less than the unevenness was.
	const echoEach, memory = 0.6, 0.7
	for robot := range s.metres {
		sharers := 0.0
		for _, w := range s.workers {
			if change := w.terms[robot].change; change != 0 {
				s.metres[robot], sharers = s.metres[robot]+change, sharers+1
			}
		}
		if power > 1 {
			s.echoes[robot] = memory*s.echoes[robot] + (1-memory)*max(1, echoEach*sharers)
		}
	}
}

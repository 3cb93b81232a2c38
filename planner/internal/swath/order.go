package swath

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// A run of stops can be driven with each turned round, in the opposite order, or both.
const (
	flipped = 1 << iota
	reversed
	manners = 4
)

// order is the routes of a crew: for each robot the stops from its start to its end. It is improved by simulated annealing.
type order struct {
	*costs
	routes [][]int32
	// loads holds each route's cost, with what its robot has driven before.
	loads, driven []float64
	// mean is the time at which a unit more for a robot counts as one.
	mean float64
	// seats holds where each stroke, and then each robot's start, is.
	seats []seat
	near  [][]int32
	run   []int32
}

type seat struct{ route, index int }

// newOrder gives each stroke to the robot that has its middle in the leg's solution, in the order of that one's walk.
func newOrder(k *costs) *order {
	o := &order{costs: k, routes: make([][]int32, len(k.tours)), seats: make([]seat, len(k.stops)/2), near: k.neighbours()}
	o.loads, o.driven = make([]float64, len(k.tours)), make([]float64, len(k.tours))
	rank, tourOf := make([]int, len(k.Owner)), map[int32]int{}
	for i, t := range k.tours {
		tourOf[int32(t.robot.index)], o.driven[i] = i, t.robot.driven()
		for step, v := range slices.Backward(k.Walks[t.robot.index]) {
			if k.Owner[v] == int32(t.robot.index) {
				rank[v] = step
			}
		}
	}
	vertices, owners := make([]int32, k.strokes), k.ownersNear(tourOf)
	for i := range int32(k.strokes) {
		w := cmp.Or(k.stops[2*i].way, k.stops[2*i+1].way)
		vertices[i] = owners[max(k.Lanes.Nearest(w.At((w.from+w.to)/2)), 0)]
		tour := tourOf[k.Owner[vertices[i]]]
		o.routes[tour] = append(o.routes[tour], 2*i)
	}
	for i, route := range o.routes {
		slices.SortStableFunc(route, func(a, b int32) int {
			return cmp.Or(k.stops[a].phase-k.stops[b].phase, rank[vertices[a/2]]-rank[vertices[b/2]])
		})
		route = slices.Concat([]int32{k.start(i)}, route, []int32{k.start(i) + 1})
		for n := 1; n < len(route)-1; n++ {
			if before, s := route[n-1], route[n]; k.least(before, s^1)+k.stops[s^1].own < k.least(before, s)+k.stops[s].own {
				route[n] = s ^ 1
			}
		}
		o.routes[i] = route
	}
	o.measure()
	return o
}

// ownersNear gives, for each vertex, the nearest that belongs to one of some robots, or else itself.
func (k *costs) ownersNear(robots map[int32]int) []int32 {
	search, nearest := k.distances.search, make([]int32, len(k.Owner))
	search.Reset()
	for v, owner := range k.Owner {
		nearest[v] = int32(v)
		if _, ours := robots[owner]; ours {
			search.Seed(int32(v), 0)
		}
	}
	search.Run(math.Inf(1))
	for _, v := range search.Reached {
		nearest[v] = search.Steps[v].Seed
	}
	return nearest
}

// measure works the loads and seats out afresh, and gives what is to be minimised: a mean of the robots' times.
func (o *order) measure() float64 {
	sum, paces := 0.0, 0.0
	for i, route := range o.routes {
		o.loads[i] = o.driven[i] + o.within(route, 0)
		o.seat(i, 0, len(route)-2)
		sum, paces = sum+o.loads[i], paces+o.tours[i].robot.Pace
	}
	o.mean, sum = max(sum, 1)/paces, 0
	for i, load := range o.loads {
		sum += math.Pow(load/o.tours[i].robot.Pace/o.mean, o.Power)
	}
	return o.mean * math.Pow(sum, 1/o.Power)
}

func (o *order) seat(route, first, last int) {
	for i := first; i <= last; i++ {
		o.seats[o.routes[route][i]/2] = seat{route, i}
	}
}

// within is the cost of a run of stops in some manner.
func (o *order) within(run []int32, manner int) (cost float64) {
	flip := int32(manner & flipped)
	for i, s := range run {
		switch cost += o.stops[s^flip].own; {
		case i == 0:
		case manner&reversed == 0:
			cost += o.between(run[i-1]^flip, s^flip)
		default:
			cost += o.between(s^flip, run[i-1]^flip)
		}
	}
	return cost
}

func endsOf(run []int32, manner int) (first, last int32) {
	first, last = run[0]^int32(manner&flipped), run[len(run)-1]^int32(manner&flipped)
	if manner&reversed != 0 {
		return last, first
	}
	return first, last
}

// weight is what a unit of a route's cost counts for, about a change by some amount.
func (o *order) weight(route int, change float64) float64 {
	share, weight := max(o.loads[route]+change/2, 0)/o.tours[route].robot.Pace/o.mean, 1.0
	for p := 1.5; p < o.Power; p++ {
		weight *= share
	}
	return weight
}

// anneal makes so many trials, while it cools from one temperature to another.
func (o *order) anneal(ctx context.Context, trials int, hot, cold float64) {
	const steps, longestTurned = 32, 80
	for step := 0; step < steps && ctx.Err() == nil && o.strokes > 0; step++ {
		o.measure()
		temperature := hot * math.Pow(cold/hot, float64(step)/(steps-1))
		for range trials / steps {
			draw := o.random.Uint64()
			own := int(draw >> 32 * uint64(len(o.near)) >> 32)
			other := int32(o.random.IntN(o.strokes))
			if near := o.near[own]; len(near) > 0 && draw>>8&63 > 0 {
				other = near[int(draw>>16&0xffff)*len(near)>>16]
			}
			a, b, side := o.seats[own], o.seats[other], int(draw&1)
			allowed := temperature * o.random.ExpFloat64()
			if low, high := min(a.index, b.index), max(a.index, b.index); draw&6 == 0 && a.route == b.route && high-low < longestTurned {
				// Turning what lies between the two brings them together.
				if first, last := max(low+1-side, 1), high-side; first <= last {
					o.try(a.route, first, last, a.route, first-1, allowed)
				}
				continue
			}
			first, last := b.index, b.index
			if extra := int(o.random.ExpFloat64() * float64(draw>>4&3*(draw>>4&3))); draw&8 == 0 {
				first = max(first-extra, 1)
			} else {
				last = min(last+extra, len(o.routes[b.route])-2)
			}
			switch gap := max(a.index-side, 0); {
			case a.route != b.route && o.KeepShares:
			case a.route == b.route && gap >= first-1 && gap <= last:
				o.try(b.route, first, last, a.route, first-1, allowed)
			default:
				o.try(b.route, first, last, a.route, gap, allowed)
			}
		}
	}
}

// try moves a run of one route to the gap after a stop of another, or of the same, in its best manner, if that costs less than allowed.
func (o *order) try(source, first, last, target, gap int, allowed float64) {
	from, to := o.routes[source], o.routes[target]
	run, before, after := from[first:last+1], to[gap], to[gap+1]
	// out is what the source gains by losing the run, and closed what the gap costs now. Both leave the run's own cost aside.
	out, closed := o.between(from[first-1], run[0])+o.between(run[len(run)-1], from[last+1]), 0.0
	stays, inner, relief := source == target && gap == first-1, math.NaN(), out
	if stays {
		after = from[last+1]
	} else {
		closed, relief = o.between(before, after), out-o.least(from[first-1], from[last+1])
	}
	if source != target {
		inner = o.within(run, 0)
	}
	// most is the most that the run may cost in its new place, beyond what it does within itself now.
	most := func(relief float64) float64 {
		if source == target {
			return relief + closed + allowed
		}
		gained := (relief+inner)*o.weight(source, -relief-inner) + allowed
		return min(gained/max(o.weight(target, inner+relief), 1e-3), o.never/2+relief+inner) + closed - inner
	}
	best, limit, exact := -1, most(relief), stays
	added := 0.0
	for manner := range manners {
		in, out := endsOf(run, manner)
		if stays && manner == 0 || len(run) == 1 && manner >= reversed || o.least(before, in)+o.least(out, after) >= limit {
			continue
		}
		if !exact {
			relief += o.least(from[first-1], from[last+1]) - o.between(from[first-1], from[last+1])
			limit, exact = most(relief), true
		}
		cost := o.between(before, in) + o.between(out, after)
		// Turning a run round may make it cheaper within, but seldom by much.
		if cost >= limit+o.turnCost() && len(run) > 1 {
			continue
		}
		if math.IsNaN(inner) {
			inner = o.within(run, 0)
		}
		if manner > 0 {
			cost += o.within(run, manner) - inner
		}
		if cost < limit {
			best, limit, added = manner, cost, cost
		}
	}
	if best < 0 {
		return
	}
	o.loads[source] -= relief + inner
	o.loads[target] += added + inner - closed
	o.move(source, first, last, target, gap, best)
}

func (o *order) move(source, first, last, target, gap, manner int) {
	o.run = append(o.run[:0], o.routes[source][first:last+1]...)
	for i := range o.run {
		o.run[i] ^= int32(manner & flipped)
	}
	if manner&reversed != 0 {
		slices.Reverse(o.run)
	}
	switch route := o.routes[source]; {
	case source != target:
		o.routes[source], o.routes[target] = slices.Delete(route, first, last+1), slices.Insert(o.routes[target], gap+1, o.run...)
		o.seat(source, first, len(o.routes[source])-2)
		o.seat(target, gap+1, len(o.routes[target])-2)
	case gap < first:
		copy(route[gap+1+len(o.run):], route[gap+1:first])
		copy(route[gap+1:], o.run)
		o.seat(source, gap+1, last)
	default:
		copy(route[first:], route[last+1:gap+1])
		copy(route[gap+1-len(o.run):], o.run)
		o.seat(source, first, gap)
	}
}

// verify makes every link of the routes, so that their costs are true, and gives what is to be minimised.
func (o *order) verify() float64 {
	for _, route := range o.routes {
		for i, b := range route[1:] {
			if a := route[i]; o.stops[a].out != nil && o.stops[b].in != nil && !o.idles(a, b) {
				o.link(a, b)
			}
		}
	}
	return o.measure()
}

// improve anneals on guesses, makes the links, and anneals again round those that were dearer than guessed.
func (o *order) improve(ctx context.Context) {
	const trialsPerStroke, fewestStrokes, rounds = 500, 100, 2
	trials, heat := int(o.Effort*trialsPerStroke*float64(max(o.strokes, fewestStrokes))), o.turnCost()
	o.anneal(ctx, trials, heat, heat/20)
	least, best := o.verify(), cloned(o.routes)
	for round := 0; round < rounds && ctx.Err() == nil && o.Effort >= 1; round++ {
		o.anneal(ctx, trials/5, heat/15, heat/30)
		if cost := o.verify(); cost < least {
			least, best = cost, cloned(o.routes)
		}
	}
	o.routes = best
}

func cloned(routes [][]int32) (clones [][]int32) {
	for _, route := range routes {
		clones = append(clones, slices.Clone(route))
	}
	return clones
}

package handover

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
)

const (
	// tries is how many searches run side by side, and sweeps how many changes each tries for a piece.
	tries, sweeps = 2, 250
	// The temperature falls from hot to cold, and the softness from soft to firm. All are in the seconds of a mean piece.
	hot, cold, soft, firm = 0.3, 0.02, 8, 0.5
	// thrift is what every robot's time counts for, beside that of the last.
	thrift = 0.1
)

// annealer improves the robots' orders by exchanging strings of pieces.
type annealer struct {
	*problem
	random   *rand.Rand
	orders   [][]end
	finishes []float64
	// latest is about the last finish of a robot with pieces, and softness the seconds by which another may differ and count about the same.
	latest, softness float64
	// slots holds where each piece is.
	slots []slot
	// trials are the orders that a change would give the two robots that it is for.
	trials [2][]end
	// slack is by how much the change in hand may raise the score.
	slack float64
}

// slot is a place in a robot's order.
type slot struct{ robot, at int }

// search gives each robot's pieces in order.
func (p *problem) search(ctx context.Context, seed uint64) [][]end {
	annealers := make([]*annealer, tries)
	parallel.Each(tries, func(i int) {
		annealers[i] = p.newAnnealer(rand.New(rand.NewPCG(seed, uint64(i))))
		annealers[i].run(ctx)
	})
	return slices.MinFunc(annealers, func(a, b *annealer) int { return cmp.Compare(a.score(), b.score()) }).orders
}

// newAnnealer gives each route whole to the robot that would be done with it first.
func (p *problem) newAnnealer(random *rand.Rand) *annealer {
	a := &annealer{problem: p, random: random, orders: make([][]end, len(p.robots)), finishes: make([]float64, len(p.robots)), slots: make([]slot, len(p.pieces))}
	for robot := range p.robots {
		a.finishes[robot] = p.finish(&p.robots[robot], nil)
	}
	for next := 0; next < len(p.pieces); {
		var route []end
		for first := next; next < len(p.pieces) && p.pieces[next].route == p.pieces[first].route; next++ {
			route = append(route, end(2*next))
		}
		taker, least := 0, math.Inf(1)
		for robot := range p.robots {
			if finish := p.finish(&p.robots[robot], slices.Concat(a.orders[robot], route)); finish < least {
				taker, least = robot, finish
			}
		}
		a.finishes[taker] = least
		a.assign(taker, slices.Concat(a.orders[taker], route))
	}
	return a
}

func (a *annealer) assign(robot int, order []end) {
	a.orders[robot] = append(a.orders[robot][:0], order...)
	for at, e := range order {
		a.slots[e.piece()] = slot{robot, at}
	}
}

func (a *annealer) score() float64 {
	return slices.Max(a.finishes) + thrift*floats.Sum(a.finishes)/float64(len(a.finishes))
}

// price is what a robot's finishing time counts for. It rises steeply from a little below the latest.
func (a *annealer) price(finish float64) float64 {
	// This is exp(x) but for its tails, at a part of the cost.
	x := max(1+(finish-a.latest)/a.softness/4, 0)
	return a.softness*x*x*x*x + thrift*finish
}

func (a *annealer) run(ctx context.Context) {
	unit := 0.0
	for _, r := range a.robots {
		unit += floats.Sum(r.work) / float64(max(len(r.work), 1)*len(a.robots))
	}
	// Visits to nooks have no length, but the ways to them do.
	unit = max(unit, a.toolWidth()*a.robots[0].pace)
	for sweep := 0; sweep < sweeps && ctx.Err() == nil; sweep++ {
		done := float64(sweep) / sweeps
		temperature := unit * hot * math.Pow(cold/hot, done)
		a.latest, a.softness = 0, unit*soft*math.Pow(firm/soft, done)
		for robot, order := range a.orders {
			if len(order) > 0 {
				a.latest = max(a.latest, a.finishes[robot])
			}
		}
		for piece := range a.pieces {
			a.slack = temperature * a.random.ExpFloat64()
			a.change(piece)
		}
	}
}

// change tries to put a string that begins with a piece somewhere else, mostly next to a piece that is near it.
func (a *annealer) change(piece int) {
	e := end(2*piece + a.random.IntN(2))
	from, forward := a.gapAt(e)
	to, onward := slot{robot: a.random.IntN(len(a.robots))}, a.random.IntN(2) == 0
	if near := a.near[e]; len(near) > 0 && a.random.IntN(4) > 0 {
		to, onward = a.gapAt(near[a.random.IntN(len(near))])
		onward = !onward
	} else if !onward {
		to.at = len(a.orders[to.robot])
	}
	own, other := a.orders[from.robot], a.orders[to.robot]
	i, j := a.stringAt(from, forward)
	k, l := to.at, to.at
	if a.random.IntN(2) == 0 {
		k, l = a.stringAt(to, onward)
	}
	moved, flips := own[i:j], forward != onward
	switch {
	case from.robot != to.robot:
		a.trials[0] = spliced(a.trials[0], own, i, j, other[k:l], a.random.IntN(2) == 0)
		a.trials[1] = spliced(a.trials[1], other, k, l, moved, flips)
		a.try(from.robot, to.robot)
	case k < l || i < k && k < j:
		i, j = min(from.at, to.at), max(from.at, to.at)
		a.trials[0] = spliced(a.trials[0], own, i, j, own[i:j], true)
		a.try(from.robot)
	default:
		if k >= j {
			k -= j - i
		}
		a.trials[1] = spliced(a.trials[1], own, i, j, nil, false)
		a.trials[0] = spliced(a.trials[0], a.trials[1], k, k, moved, flips)
		a.try(from.robot)
	}
}

// gapAt gives the gap in an order that is at an end, and whether the end's piece comes after it.
func (a *annealer) gapAt(e end) (gap slot, follows bool) {
	gap = a.slots[e.piece()]
	if follows = a.orders[gap.robot][gap.at] == e; !follows {
		gap.at++
	}
	return gap, follows
}

// stringAt picks the bounds of some pieces after a gap, or before it: mostly few, and sometimes all.
func (a *annealer) stringAt(gap slot, after bool) (from, to int) {
	count := 1 + a.random.IntN(1<<a.random.IntN(7))
	if after {
		return gap.at, min(gap.at+count, len(a.orders[gap.robot]))
	}
	return max(gap.at-count, 0), gap.at
}

// spliced writes into a buffer an order with a string in place of the pieces between two bounds.
func spliced(buffer, order []end, from, to int, with []end, backwards bool) []end {
	buffer = append(append(append(buffer[:0], order[:from]...), with...), order[to:]...)
	if backwards {
		for i, e := range with {
			buffer[from+len(with)-1-i] = e.other()
		}
	}
	return buffer
}

// try gives some robots the trials, unless that raises the sum of the prices by more than the slack.
func (a *annealer) try(robots ...int) {
	var finishes [len(a.trials)]float64
	rise := 0.0
	for i, robot := range robots {
		finishes[i] = a.finish(&a.robots[robot], a.trials[i])
		rise += a.price(finishes[i]) - a.price(a.finishes[robot])
	}
	if rise <= a.slack {
		for i, robot := range robots {
			a.finishes[robot] = finishes[i]
			a.assign(robot, a.trials[i])
		}
	}
}

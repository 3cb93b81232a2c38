package bound

import (
	"context"
	"iter"
	"math"
)

// prices splits each edge's weight between its two ends: an arc's entry is what its tail pays for it.
// A passage through a vertex then costs the entries of the two arcs used, plus the turn.
// A valid list leaves no passage below zero.
type prices []float64

// quickPrices gives the valid lists that need no search. Each overwrites the last.
func (f *floor) quickPrices() iter.Seq[prices] {
	return func(yield func(prices) bool) {
		if list := f.halfPrices(); yield(list) && f.chequered && f.uniform {
			yield(f.parityPrices(list))
		}
	}
}

// tightPrices gives the quick lists and a searched one.
func (f *floor) tightPrices(ctx context.Context) iter.Seq[prices] {
	return func(yield func(prices) bool) {
		if yield(f.searchPrices(ctx)) {
			f.quickPrices()(yield)
		}
	}
}

func (f *floor) halfPrices() prices {
	list := make(prices, len(f.Weight))
	for arc, weight := range f.Weight {
		list[arc] = weight / 2
	}
	return list
}

// parityPrices overwrites a list so that the cells of each part's commoner colour pay for everything.
func (f *floor) parityPrices(list prices) prices {
	blackLead := make([]int, f.parts)
	for v, counted := range f.counted {
		switch {
		case !counted:
		case f.black(int32(v)):
			blackLead[f.part[v]]++
		default:
			blackLead[f.part[v]]--
		}
	}
	clear(list)
	for v, part := range f.part {
		if part >= 0 && f.black(int32(v)) == (blackLead[part] >= 0) {
			copy(list[f.First[v]:f.First[v+1]], f.Weight[f.First[v]:])
		}
	}
	return list
}

// turnBetween is the cost of turning to leave a vertex by one arc, having come in against another.
func (f *floor) turnBetween(a, b int32) float64 { return f.turnCost * f.Turn(f.Twin[a], b) }

// demand is how many passages every solution makes through a vertex, of the kind that serves allows.
func (f *floor) demand(v int32) float64 {
	switch {
	case f.gate[v]:
		return 2
	case f.counted[v]:
		return 1
	}
	return 0
}

// serves says whether a passage meets v's demand. At a gate it must lead into the dead end or out of it.
func (f *floor) serves(v, a, b int32) bool { return !f.gate[v] || f.inward[a] != f.inward[b] }

// prize is the least that any solution pays at a vertex with a demand.
func (f *floor) prize(list prices, v int32) float64 {
	first, end := f.First[v], f.First[v+1]
	if first == end {
		return 0
	}
	if f.turnCost == 0 && !f.gate[v] {
		return 2 * f.cheapestArc(list, v)
	}
	cheapest := math.Inf(1)
	for a := first; a < end; a++ {
		for b := a; b < end; b++ {
			if cost := list[a] + list[b]; cost < cheapest && f.serves(v, a, b) {
				if cost += f.turnBetween(a, b); cost < cheapest {
					cheapest = cost
				}
			}
		}
	}
	return f.demand(v) * cheapest
}

func (f *floor) cheapestArc(list prices, v int32) float64 {
	cheapest := math.Inf(1)
	for _, price := range list[f.First[v]:f.First[v+1]] {
		if price < cheapest {
			cheapest = price
		}
	}
	return cheapest
}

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

// priceLists gives valid lists: a searched one if asked, and those that need no search. Each may overwrite the last.
func (t *topology) priceLists(ctx context.Context, search bool) iter.Seq[prices] {
	return func(yield func(prices) bool) {
		if search && !yield(t.searchPrices(ctx)) {
			return
		}
		if list := t.halfPrices(); yield(list) && t.chequered && t.uniform {
			yield(t.parityPrices(list))
		}
	}
}

func (t *topology) halfPrices() prices {
	list := make(prices, len(t.Weight))
	for arc, weight := range t.Weight {
		list[arc] = weight / 2
	}
	return list
}

// parityPrices overwrites a list so that the cells of each part's commoner colour pay for everything.
func (t *topology) parityPrices(list prices) prices {
	blackLead := make([]int, t.parts)
	for v, counted := range t.counted {
		switch {
		case !counted:
		case t.black(int32(v)):
			blackLead[t.part[v]]++
		default:
			blackLead[t.part[v]]--
		}
	}
	clear(list)
	for v, part := range t.part {
		if part >= 0 && t.black(int32(v)) == (blackLead[part] >= 0) {
			copy(list[t.First[v]:t.First[v+1]], t.Weight[t.First[v]:])
		}
	}
	return list
}

// turnBetween is the cost of turning to leave a vertex by one arc, having come in against another.
func (t *topology) turnBetween(a, b int32) float64 { return t.turnCost * t.Turn(t.Twin[a], b) }

// demand is how many passages every solution makes through a vertex, of the kind that serves allows.
func (t *topology) demand(v int32) float64 {
	switch {
	case t.gate[v]:
		return 2
	case t.counted[v]:
		return 1
	}
	return 0
}

// serves says whether a passage meets v's demand. At a gate it must lead into the dead end or out of it.
func (t *topology) serves(v, a, b int32) bool { return !t.gate[v] || t.inward[a] != t.inward[b] }

// prize is the least that any solution pays at a vertex with a demand.
func (t *topology) prize(list prices, v int32) float64 {
	first, end := t.First[v], t.First[v+1]
	if first == end {
		return 0
	}
	if t.turnCost == 0 && !t.gate[v] {
		return 2 * t.cheapestArc(list, v)
	}
	cheapest := math.Inf(1)
	for a := first; a < end; a++ {
		for b := a; b < end; b++ {
			if cost := list[a] + list[b]; cost < cheapest && t.serves(v, a, b) {
				if cost += t.turnBetween(a, b); cost < cheapest {
					cheapest = cost
				}
			}
		}
	}
	return t.demand(v) * cheapest
}

func (t *topology) cheapestArc(list prices, v int32) float64 {
	cheapest := math.Inf(1)
	for _, price := range list[t.First[v]:t.First[v+1]] {
		if price < cheapest {
			cheapest = price
		}
	}
	return cheapest
}

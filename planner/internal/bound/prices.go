package bound

import (
	"context"
	"iter"
	"math"
	"slices"
)

// prices splits each edge's weight between its two ends: an arc's price is what its tail pays for it.
// A passage through a vertex then costs the prices of the two arcs used, plus the turn.
// A valid list leaves no passage below zero.
type prices struct {
	ofArc []float64
	// ofColour stands in for ofArc if edges are equal and turns free: the price of every arc, by its tail's part and colour.
	ofColour [][2]float64
}

// priceLists gives valid lists: a searched one if asked, and those that need no search.
func (t *topology) priceLists(ctx context.Context, search bool) iter.Seq[prices] {
	return func(yield func(prices) bool) {
		hasParity := t.chequered && t.step > 0
		best := t.searchPrices
		if hasParity && t.turnCost == 0 {
			best = t.localParityPrices
		}
		if (!search || yield(best(ctx))) && yield(t.halfPrices()) && hasParity {
			yield(t.parityPrices())
		}
	}
}

func (t *topology) halfWeights() []float64 {
	list := make([]float64, len(t.Weight))
	for arc, weight := range t.Weight {
		list[arc] = weight / 2
	}
	return list
}

func (t *topology) halfPrices() prices {
	if t.step > 0 && t.turnCost == 0 {
		return prices{ofColour: slices.Repeat([][2]float64{{t.step / 2, t.step / 2}}, t.parts)}
	}
	return prices{ofArc: t.halfWeights()}
}

// parityPrices has the cells of each part's commoner colour pay for everything.
func (t *topology) parityPrices() prices {
	counts, ofColour := make([][2]int, t.parts), make([][2]float64, t.parts)
	for v, counted := range t.counted {
		if counted {
			counts[t.part[v]][t.colour[v]]++
		}
	}
	for part, count := range counts {
		if ofColour[part] = [2]float64{t.step, 0}; count[1] > count[0] {
			ofColour[part] = [2]float64{0, t.step}
		}
	}
	if t.turnCost == 0 {
		return prices{ofColour: ofColour}
	}
	list := make([]float64, len(t.Weight))
	for v, part := range t.part {
		for arc := t.First[v]; part >= 0 && arc < t.First[v+1]; arc++ {
			list[arc] = ofColour[part][t.colour[v]]
		}
	}
	return prices{ofArc: list}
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
	if list.ofArc == nil {
		return 4 * t.cheapestArc(list, v)
	}
	cheapest := math.Inf(1)
	for a := first; a < end; a++ {
		for b := a; b < end; b++ {
			if cost := list.ofArc[a] + list.ofArc[b]; cost < cheapest && t.serves(v, a, b) {
				if cost += t.turnBetween(a, b); cost < cheapest {
					cheapest = cost
				}
			}
		}
	}
	return t.demand(v) * cheapest
}

func (t *topology) cheapestArc(list prices, v int32) float64 {
	if list.ofArc == nil {
		return list.ofColour[t.part[v]][t.colour[v]]
	}
	cheapest := math.Inf(1)
	for _, price := range list.ofArc[t.First[v]:t.First[v+1]] {
		if price < cheapest {
			cheapest = price
		}
	}
	return cheapest
}

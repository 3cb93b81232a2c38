package treecover

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/fleetcover/fleetcover/planner/internal/shortest"
)

// WithoutDepots covers the required vertices, or all if required is nil, with exactly count trees.
// Each owns its root, so none is empty. It fails if the required vertices are fewer than count,
// or lie in more than count separate parts.
//
// Against any count trees on the required vertices, under the graph's distances, the total is within a factor of 2,
// the heaviest within 4, and every monotone symmetric norm within 24.
func WithoutDepots(g Graph, required []bool, count int) (Cover, error) {
	f, err := spanRequired(g, required, count)
	if err != nil {
		return Cover{}, err
	}
	links, radius := f.acceptedGuess(count)
	f.keepShortest(links)
	return f.cover(f.halveUntil(f.cut(thresholdFor(radius)), count)), nil
}

// spanRequired gives the minimum spanning forest of the required vertices, if count trees can cover them.
func spanRequired(g Graph, required []bool, count int) (*forest, error) {
	if err := g.check(required); err != nil {
		return nil, err
	}
	terminals := make([]int32, 0, g.order())
	for v := range int32(g.order()) {
		if required == nil || required[v] {
			terminals = append(terminals, v)
		}
	}
	if count < 1 || count > len(terminals) {
		return nil, fmt.Errorf("treecover: cannot make %d trees of %d vertices: ask for at least 1, and at most one a vertex",
			count, len(terminals))
	}
	f := newForest(g)
	f.span(terminals, math.Inf(1))
	if parts := len(terminals) - len(f.links); parts > count {
		return nil, fmt.Errorf("treecover: the vertices lie in %d separate parts: ask for at least %d trees, not %d", parts, parts, count)
	}
	return f, nil
}

// acceptedGuess finds a number of shortest links, and a radius R between the last of them and the next,
// at which the trees' sum of floor(weight/2R) + 1 equals count.
//
// Adding a link or raising R lowers that sum by one at a time, so it meets count wherever it crosses it.
// The sum is above count just before, which proves that R is no more than the best heaviest tree.
func (f *forest) acceptedGuess(count int) (links int, radius float64) {
	fits := func(links int) bool { return treesNeeded(f.treeWeights(links), f.longest(links)) <= count }
	if links = len(f.links); !fits(links) {
		return links, leastRadius(f.treeWeights(links), count)
	}
	if links = sort.Search(links, fits); links > 0 {
		if radius = leastRadius(f.treeWeights(links-1), count); radius < f.longest(links) {
			return links - 1, max(radius, f.longest(links-1))
		}
	}
	return links, f.longest(links)
}

// longest is the length of the last of the given number of shortest links.
func (f *forest) longest(links int) float64 {
	if links == 0 {
		return 0
	}
	return f.links[links-1].Length
}

// treesNeeded is the most pieces that cutting trees of these weights can give.
func treesNeeded(weights []float64, radius float64) int {
	needed := len(weights)
	for _, weight := range weights {
		if weight > 0 {
			needed += int(weight / (2 * radius))
		}
	}
	return needed
}

// leastRadius is the radius above which trees of these weights need at most count pieces, or +Inf.
// Handing out the spare pieces one at a time breaks ties between trees.
func leastRadius(weights []float64, count int) float64 {
	if len(weights) > count {
		return math.Inf(1)
	}
	var heaviest shortest.Queue
	pieces := slices.Repeat([]float64{1}, len(weights))
	for tree, weight := range weights {
		heaviest.Push(-weight, int32(tree))
	}
	for range count - len(weights) {
		_, tree, _ := heaviest.Pop()
		pieces[tree]++
		heaviest.Push(-weights[tree]/pieces[tree], tree)
	}
	share, _, _ := heaviest.Pop()
	return -share / 2
}

// thresholdFor is a hair above 2R, so that neither a tie nor rounding cuts one piece too many.
func thresholdFor(radius float64) float64 {
	return math.Nextafter(2*radius*(1+1e-9), math.Inf(1))
}

// halveUntil halves the heaviest piece until there are count.
func (f *forest) halveUntil(pieces []piece, count int) []piece {
	var heaviest shortest.Queue
	offer := func(i int) {
		if len(pieces[i].branches) > 1 {
			heaviest.Push(-pieces[i].weight, int32(i))
		}
	}
	for i := range pieces {
		offer(i)
	}
	for len(pieces) < count {
		_, i, _ := heaviest.Pop()
		lower, upper := f.halve(pieces[i])
		pieces[i] = lower
		pieces = append(pieces, upper)
		offer(int(i))
		offer(len(pieces) - 1)
	}
	return pieces
}

func (f *forest) cover(pieces []piece) Cover {
	clusters := make([]*cluster, len(pieces))
	for i, p := range pieces {
		clusters[i] = f.expand(p)
	}
	return assemble(f.graph, clusters, f.peeler)
}

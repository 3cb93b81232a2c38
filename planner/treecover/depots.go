package treecover

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fleetcover/fleetcover/internal/base/bulk"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/shortest"
)

// WithDepots covers the required vertices, or all if required is nil, with one tree rooted at each depot,
// in the depots' order. The other vertices only carry paths. Depots may coincide, and a tree may be its root alone.
// Vertices that no depot can reach are left out.
//
// For every j, the j heaviest trees weigh at most a constant times as much as those of any such cover.
func WithDepots(g Graph, required []bool, depots []int32) (Cover, error) {
	if err := g.check(required); err != nil {
		return Cover{}, err
	}
	if len(depots) == 0 {
		return Cover{}, errors.New("treecover: no depots: give at least one, or use WithoutDepots")
	}
	for _, v := range depots {
		if v < 0 || int(v) >= g.order() {
			return Cover{}, fmt.Errorf("treecover: depot %d is no vertex: they run from 0 to %d", v, g.order()-1)
		}
	}
	a := newAssigner(g, depots)
	layers := a.layers(required)
	largest := 0
	for _, layer := range layers {
		largest = max(largest, len(layer))
	}
	a.forest.reserve(largest)
	// Odd and even layers never meet, so each round carries its trees on within its own half.
	var carried [2][]*cluster
	for round, radius := 0, a.firstRadius; round < len(layers) || len(carried[0])+len(carried[1]) > 0; round++ {
		if round < len(layers) {
			carried[round%2] = append(carried[round%2], a.cutLayer(layers[round], radius)...)
		}
		for half, active := range carried {
			carried[half] = a.pairUp(a.matcher.assign(active, radius))
		}
		radius *= 2
	}
	return assemble(g, a.trees, a.forest.peeler), nil
}

// assigner is the state of the depot algorithm.
type assigner struct {
	graph Graph
	// home holds each vertex's shortest path from its nearest depot.
	home *shortest.Search
	// firstRadius is twice the shortest edge, the outer radius of the first layer.
	firstRadius float64
	forest      *forest
	matcher     *matcher
	// trees holds what each depot has been given so far.
	trees []*cluster
}

func newAssigner(g Graph, depots []int32) *assigner {
	a := &assigner{graph: g, home: shortest.New(g.First, g.To, g.Weight), forest: newForest(g), firstRadius: maxTotalWeight}
	for _, weight := range g.Weight {
		if weight > 0 && 2*weight < a.firstRadius {
			a.firstRadius = 2 * weight
		}
	}
	for _, v := range depots {
		a.trees = append(a.trees, &cluster{anchor: v})
	}
	a.home.From(depots, math.Inf(1))
	a.matcher = newMatcher(newNetwork(g, depots, a.home), a.trees, a.forest.spanner.Search)
	return a
}

// layers sorts the required vertices by their distance from the depots, which doubles from each layer to the next.
// Those at no distance are in no layer, and go straight to their depots.
func (a *assigner) layers(required []bool) [][]int32 {
	unitFraction, unitExponent := math.Frexp(a.firstRadius / 2)
	layerOf, count := bulk.Filled[int32](a.graph.order(), none), 0
	layer, outer := 0, a.firstRadius
	for v, distance := range a.home.Distance {
		if distance > math.MaxFloat64 || (required != nil && !required[v]) {
			continue
		}
		if distance == 0 {
			tree, way := a.trees[a.matcher.depotsAt[a.matcher.siteNear(int32(v))][0]], &part{owned: []int32{int32(v)}}
			way.follow(a.home, int32(v))
			tree.parts = append(tree.parts, way)
			continue
		}
		// Most vertices are in the layer of the one before.
		if !(distance >= outer/2 && distance < outer) {
			if layer = 0; distance >= a.firstRadius {
				fraction, exponent := math.Frexp(distance)
				if layer = exponent - unitExponent; fraction < unitFraction {
					layer--
				}
			}
			outer = math.Ldexp(a.firstRadius, layer)
		}
		layerOf[v], count = int32(layer), max(count, layer+1)
	}
	return cellgraph.Group(layerOf, count)
}

// cutLayer covers a layer with trees lighter than four times its outer radius.
func (a *assigner) cutLayer(layer []int32, radius float64) (clusters []*cluster) {
	a.forest.span(layer, radius)
	for _, p := range a.forest.cut(2 * radius) {
		c := a.forest.expand(p)
		c.anchor = c.nearest(a.home)
		c.land(a.matcher.landingsOf(c)...)
		clusters = append(clusters, c)
	}
	return clusters
}

// pairUp joins the clusters in pairs through their nearest depots, and gives each depot its odd one out.
// The clusters come heaviest first, so the odd one is the lightest.
func (a *assigner) pairUp(unmatched []*cluster) (pairs []*cluster) {
	waiting := map[int32]*cluster{}
	for _, c := range unmatched {
		depot := a.home.Steps[c.anchor].Seed
		partner := waiting[depot]
		if partner == nil {
			waiting[depot] = c
			continue
		}
		delete(waiting, depot)
		pair := &cluster{anchor: depot}
		pair.absorb(partner, wayHome(a.home, partner.anchor))
		pair.absorb(c, wayHome(a.home, c.anchor))
		pair.land(slices.Concat([]landing{{site: a.matcher.siteAt[depot], vertex: depot}}, partner.landings, c.landings)...)
		pairs = append(pairs, pair)
	}
	for _, c := range unmatched {
		if depot := a.home.Steps[c.anchor].Seed; waiting[depot] == c {
			lightest := a.matcher.lightestAt(a.matcher.siteAt[depot], func(int32) bool { return true })
			a.trees[lightest].absorb(c, wayHome(a.home, c.anchor))
		}
	}
	return pairs
}

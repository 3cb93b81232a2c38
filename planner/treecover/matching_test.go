package treecover

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/path"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// largestMatching is Kuhn's algorithm on a full table of pairs.
func largestMatching(near [][]bool, depots int) (size int) {
	clusterOf := slices.Repeat([]int{none}, depots)
	var augment func(i int, seen []bool) bool
	augment = func(i int, seen []bool) bool {
		for depot, isNear := range near[i] {
			if isNear && !seen[depot] {
				if seen[depot] = true; clusterOf[depot] == none || augment(clusterOf[depot], seen) {
					clusterOf[depot] = i
					return true
				}
			}
		}
		return false
	}
	for i := range near {
		if augment(i, make([]bool, depots)) {
			size++
		}
	}
	return size
}

func TestTheLazyMatchingIsNoSmallerThanAnyWithinTheRadius(t *testing.T) {
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 6))
		s := randomSketch(random, 10+random.Int32N(50))
		depots, paths := randomDepots(random, s.order, 1+random.IntN(15)), path.DijkstraAllPaths(s)
		a := newAssigner(s.graph(), depots)
		radius := 1.001 * a.firstRadius * float64(int(1)<<random.IntN(4))
		var layer []int32
		for v, distance := range a.home.Distance {
			if distance <= radius && random.IntN(2) == 0 {
				layer = append(layer, int32(v))
			}
		}
		clusters := a.cutLayer(layer, radius/float64(1+random.IntN(4)))
		near := make([][]bool, len(clusters))
		for i, c := range clusters {
			near[i] = make([]bool, len(depots))
			for v := range c.vertices {
				for depot, at := range depots {
					near[i][depot] = near[i][depot] || paths.Weight(int64(v), int64(at)) <= radius
				}
			}
		}

		m, size := a.matcher, 0
		m.match(clusters, radius)
		for i, depot := range m.depotOf {
			if depot == none {
				continue
			}
			way := m.route(clusters[i], m.siteOf[depot], m.outward, stretch*radius)
			length := 0.0
			for _, a := range way.arcs {
				length += m.graph.Weight[a.index]
			}
			if size++; m.clusterOf[depot] != int32(i) || !slices.Contains(way.passed, depots[depot]) || length > stretch*radius*(1+1e-9) {
				t.Fatalf("seed %d: cluster %d is wrongly matched with depot %d", seed, i, depot)
			}
		}
		if want := largestMatching(near, len(depots)); size < want {
			t.Fatalf("seed %d: matched %d, want at least %d", seed, size, want)
		}
	}
}

func TestALargeDockIsMatchedWithoutSearchingTheFloor(t *testing.T) {
	const side, dock = 200, 12
	cells, vertexAt := cellgraph.FromCells(side, side, slices.Repeat([]bool{true}, side*side))
	var depots []int32
	for i := range dock * dock {
		depots = append(depots, vertexAt[i/dock*side+i%dock])
	}
	a := newAssigner(Graph{cells.First, cells.To, cells.Weight}, depots)
	clusters := a.cutLayer(a.layers(nil)[7], 256)
	a.matcher.search = nil // Any use of it would panic.
	if unmatched := a.matcher.assign(clusters, 256); len(clusters) < 30 || len(unmatched) > 0 {
		t.Errorf("%d of %d clusters are unmatched, want none of at least 30", len(unmatched), len(clusters))
	}
}

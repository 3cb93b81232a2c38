package treecover

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/path"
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

func TestTheLazyMatchingIsMaximumAndWithinTheRadius(t *testing.T) {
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
			c.visit(a.graph, func(v int32) {
				for depot, at := range depots {
					near[i][depot] = near[i][depot] || paths.Weight(int64(v), int64(at)) <= radius
				}
			})
		}

		m, size := a.matcher, 0
		m.match(clusters, radius)
		for i, depot := range m.depotOf {
			if depot == none {
				continue
			}
			if size++; !near[i][depot] || m.clusterOf[depot] != int32(i) || (m.routes[i] != nil && m.routes[i].length > radius) {
				t.Fatalf("seed %d: cluster %d is wrongly matched with depot %d", seed, i, depot)
			}
		}
		if want := largestMatching(near, len(depots)); size != want {
			t.Fatalf("seed %d: matched %d, want %d", seed, size, want)
		}
	}
}

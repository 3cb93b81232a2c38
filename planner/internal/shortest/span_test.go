package shortest

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
)

// randomGraph gives one sparse graph in both forms.
func randomGraph(random *rand.Rand, order int) (*Search, *simple.WeightedUndirectedGraph) {
	g, kind := simple.NewWeightedUndirectedGraph(0, math.Inf(1)), random.IntN(3)
	for v := range order {
		g.AddNode(simple.Node(v))
	}
	for range 3 * order / 2 {
		weight := 4 * random.Float64()
		weight = []float64{weight, math.Ceil(weight), 1}[kind]
		if a, b := simple.Node(random.IntN(order)), simple.Node(random.IntN(order)); a != b {
			g.SetWeightedEdge(g.NewWeightedEdge(a, b, weight))
		}
	}
	first := []int32{0}
	var to []int32
	var weights []float64
	for v := range int64(order) {
		for next := range int64(order) {
			if e := g.WeightedEdge(v, next); e != nil {
				to, weights = append(to, int32(next)), append(weights, e.Weight())
			}
		}
		first = append(first, int32(len(to)))
	}
	return New(first, to, weights), g
}

func TestSpanMatchesKruskalOnTheDistanceTable(t *testing.T) {
	const order = 30
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 1))
		search, g := randomGraph(random, order)
		spanner, paths := NewSpanner(search), path.DijkstraAllPaths(g)
		for _, limit := range []float64{2.5, 6.5, math.Inf(1)} {
			table := simple.NewWeightedUndirectedGraph(0, math.Inf(1))
			var terminals []int32
			joined := random.IntN(3)
			for i, v := range random.Perm(order)[:3+random.IntN(order-2)] {
				for _, other := range terminals {
					distance := paths.Weight(int64(v), int64(other))
					if i < joined {
						distance = 0
					}
					if distance <= limit && !math.IsInf(distance, 1) {
						table.SetWeightedEdge(table.NewWeightedEdge(simple.Node(v), simple.Node(other), distance))
					}
				}
				terminals = append(terminals, int32(v))
			}
			got, before := 0.0, 0.0
			for _, link := range spanner.Span(terminals[joined:], terminals[:joined], limit) {
				if link.Length < before {
					t.Fatalf("seed %d: a link of %g follows one of %g", seed, link.Length, before)
				}
				got, before = got+link.Length, link.Length
			}
			if want := path.Kruskal(simple.NewWeightedUndirectedGraph(0, 0), table); math.Abs(got-want) > 1e-9 {
				t.Fatalf("seed %d, limit %g: the forest weighs %g, want %g", seed, limit, got, want)
			}
		}
	}
}

package shortest

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/graph/path"
)

func TestSearchMatchesGonumEachTimeItIsReused(t *testing.T) {
	const order = 40
	for seed := range uint64(50) {
		random := rand.New(rand.NewPCG(seed, 2))
		search, g := randomGraph(random, order)
		paths := path.DijkstraAllPaths(g)
		for _, limit := range []float64{math.Inf(1), 3.5, 7.5} {
			a, b := random.Int64N(order), random.Int64N(order)
			search.Reset()
			search.Seed(int32(a), 0)
			search.Seed(int32(b), 1)
			search.Run(limit)
			for v, got := range search.Distance {
				want := min(paths.Weight(a, int64(v)), 1+paths.Weight(b, int64(v)))
				if want > limit {
					want = math.Inf(1)
				}
				if got != want && math.Abs(got-want) > 1e-9 {
					t.Fatalf("seed %d: vertex %d is at %g, want %g", seed, v, got, want)
				}
			}
		}
	}
}

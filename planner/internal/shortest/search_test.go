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

func TestEverySearchFromSeedsAgrees(t *testing.T) {
	const order = 40
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 3))
		search, g := randomGraph(random, order)
		paths := path.DijkstraAllPaths(g)
		for _, limit := range []float64{math.Inf(1), 2.5, 0.5, math.Inf(1)} {
			seeds := []int32{random.Int32N(order), random.Int32N(order)}
			search.From(seeds, limit)
			for v, got := range search.Distance {
				want := min(paths.Weight(int64(seeds[0]), int64(v)), paths.Weight(int64(seeds[1]), int64(v)))
				if search.step > 0 && EvenDistances(search.first, search.to, search.step, seeds)[v] != want {
					t.Fatalf("seed %d: EvenDistances does not put vertex %d at %g", seed, v, want)
				}
				if want > limit {
					want = math.Inf(1)
				}
				if got != want && math.Abs(got-want) > 1e-9 {
					t.Fatalf("seed %d: vertex %d is at %g, want %g", seed, v, got, want)
				}
				if step := search.Steps[v]; got > 0 && got < limit && (search.to[step.Arc] != int32(v) ||
					search.Distance[step.Parent]+search.weight[step.Arc] != got || search.Steps[step.Parent].Seed != step.Seed) {
					t.Fatalf("seed %d: %v is no last step to vertex %d", seed, step, v)
				}
			}
		}
	}
}

package treecover

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

type freeAlgorithm func(Graph, []bool, int) (Cover, error)

// freeSums runs an algorithm without depots, checks its result and gives its top-j sums.
func freeSums(t testing.TB, algorithm freeAlgorithm, g Graph, required []bool, count int) (sums []float64, trees int) {
	t.Helper()
	cover, err := algorithm(g, required, count)
	if err != nil {
		t.Fatal(err)
	}
	checkCover(t, g, cover, func(v int32) bool { return required == nil || required[v] })
	for i, tree := range cover.Trees {
		if cover.Owner[tree.Root] != int32(i) {
			t.Fatalf("tree %d does not own its root", i)
		}
	}
	if len(cover.Trees) > count {
		t.Fatalf("%d trees, want at most %d", len(cover.Trees), count)
	}
	return coverSums(cover, count), len(cover.Trees)
}

func TestFreeAlgorithmsKeepTheirFactorsAgainstBruteForce(t *testing.T) {
	const slack = 1 + 1e-6
	worst := 1.0
	for seed := range uint64(2000) {
		random := rand.New(rand.NewPCG(seed, 3))
		s := randomSketch(random, 2+random.Int32N(7))
		g, required, count := s.graph(), randomMask(random, s.order), 1+random.IntN(3)
		var wanted []int32
		for v := range s.order {
			if required == nil || required[v] {
				wanted = append(wanted, v)
			}
		}
		best := bestTopSums(spanningWeights(s), make([]int, count), wanted)
		if len(wanted) < count || math.IsInf(best[0], 1) {
			if _, err := WithoutDepots(g, required, count); err == nil {
				t.Fatalf("seed %d: covered what %d trees cannot", seed, count)
			}
			continue
		}
		total := count - 1
		sums, trees := freeSums(t, WithoutDepots, g, required, count)
		if trees != count || sums[0] > 4*slack*best[0] || sums[total] > 2*slack*best[total] {
			t.Errorf("seed %d: %d trees with sums %v, against the best %v", seed, trees, sums, best)
		}
		for j := range sums {
			worst = max(worst, ratio(sums[j], best[j]))
		}
		if sums, trees = freeSums(t, MinSum, g, required, count); trees != count || sums[total] > slack*best[total] {
			t.Errorf("seed %d: MinSum's %d trees total %g, want %g", seed, trees, sums[total], best[total])
		}
		if sums, _ = freeSums(t, MinMax, g, required, count); sums[0] > 4*slack*best[0] {
			t.Errorf("seed %d: MinMax's heaviest is %g and the best is %g", seed, sums[0], best[0])
		}
	}
	if t.Logf("worst all-norm ratio %.2f", worst); worst > 24 {
		t.Error("that is above the proven 24")
	}
}

func TestWithoutDepotsGivesEveryCount(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 4))
		s := randomSketch(random, 40)
		g := s.graph()
		f, _ := spanRequired(g, nil, 40)
		for count := 40 - len(f.links); count <= 40; count++ {
			sums, trees := freeSums(t, WithoutDepots, g, nil, count)
			least, _ := freeSums(t, MinSum, g, nil, count)
			freeSums(t, MinMax, g, nil, count)
			if trees != count || sums[count-1] > 2*least[count-1]+1e-9 {
				t.Fatalf("seed %d, count %d: %d trees total %g, and the least is %g", seed, count, trees, sums[count-1], least[count-1])
			}
			// Ties between trees may go either way, so count lies between the sums on the two sides of the radius.
			links, radius := f.acceptedGuess(count)
			weights := f.treeWeights(links)
			above, below := treesNeeded(weights, radius*(1+1e-9)), treesNeeded(weights, radius*(1-1e-9))
			if above > count || (below < count && slices.Max(weights) > 0) {
				t.Fatalf("seed %d: the guess for %d trees needs %d to %d", seed, count, above, below)
			}
		}
	}
}

func TestWithoutDepotsNamesAnImpossibleCount(t *testing.T) {
	threeApart := Graph{First: []int32{0, 0, 0, 0}}
	for count, want := range map[int]string{0: "at least 1", 2: "3 separate parts", 4: "4 trees of 3 vertices"} {
		if _, err := WithoutDepots(threeApart, nil, count); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("count %d: got %v, want %q", count, err, want)
		}
	}
}

package treecover

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"
)

// mustCover runs the depot algorithm, checks its result and lists the vertices that it had to cover.
func mustCover(t *testing.T, s *sketch, required []bool, depots []int32) (cover Cover, wanted []int32) {
	t.Helper()
	g := s.graph()
	cover, err := WithDepots(g, required, depots)
	if err != nil {
		t.Fatal(err)
	}
	for _, nodes := range topo.ConnectedComponents(s) {
		var part []int32
		for _, node := range nodes {
			part = append(part, int32(node.(simple.Node)))
		}
		if slices.ContainsFunc(depots, func(v int32) bool { return slices.Contains(part, v) }) {
			wanted = append(wanted, slices.DeleteFunc(part, func(v int32) bool { return required != nil && !required[v] })...)
		}
	}
	checkCover(t, g, cover, func(v int32) bool { return slices.Contains(wanted, v) })
	for i, depot := range depots {
		if cover.Trees[i].Root != depot {
			t.Fatalf("tree %d is rooted at %d, want %d", i, cover.Trees[i].Root, depot)
		}
	}
	return cover, wanted
}

func TestWithDepotsAgainstBruteForce(t *testing.T) {
	const worstAllowed = 3 + 1e-9 // as measured, and far below the proven constant
	worst, logSum, trials := 1.0, 0.0, 3000
	for seed := range uint64(trials) {
		random := rand.New(rand.NewPCG(seed, 1))
		s := randomSketch(random, 3+random.Int32N(6))
		depots := randomDepots(random, s.order, 1+random.IntN(4))
		cover, wanted := mustCover(t, s, randomMask(random, s.order), depots)
		var sets []int
		for _, depot := range depots {
			sets = append(sets, 1<<depot)
		}
		wanted = slices.DeleteFunc(wanted, func(v int32) bool { return slices.Contains(depots, v) })
		best, allNorms := bestTopSums(steinerWeights(s), sets, wanted), 1.0
		for j, sum := range coverSums(cover, len(depots)) {
			r := ratio(sum, best[j])
			if r < 1-1e-9 || r > worstAllowed {
				t.Errorf("seed %d: the top-%d sum is %g and the best is %g", seed, j+1, sum, best[j])
			}
			allNorms = max(allNorms, r)
		}
		worst, logSum = max(worst, allNorms), logSum+math.Log(allNorms)
	}
	t.Logf("all-norm ratio: worst %.2f, geometric mean %.2f", worst, math.Exp(logSum/float64(trials)))
}

func TestWithDepotsIsValidAndRepeatableOnLargerGraphs(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 2))
		s := randomSketch(random, 20+random.Int32N(300))
		required, depots := randomMask(random, s.order), randomDepots(random, s.order, 1+random.IntN(20))
		first, _ := mustCover(t, s, required, depots)
		if again, _ := WithDepots(s.graph(), required, depots); !reflect.DeepEqual(first, again) {
			t.Fatalf("seed %d: two runs differ", seed)
		}
	}
}

func TestCoincidingDepotsShareTheWork(t *testing.T) {
	s := newSketch()
	hub := s.vertex()
	for range 64 {
		s.leaf(hub, 1)
	}
	cover, _ := mustCover(t, s, nil, slices.Repeat([]int32{hub}, 8))
	if heaviest := coverSums(cover, 8)[0]; heaviest > 16 {
		t.Errorf("the heaviest tree weighs %g, want at most twice the even share of 8", heaviest)
	}
}

func TestWithDepotsTakesWeightsOfAnyScale(t *testing.T) {
	s := newSketch()
	v := s.vertex()
	for _, weight := range []float64{math.SmallestNonzeroFloat64, 1e-200, 0, 1, 1e280} {
		v = s.leaf(v, weight)
	}
	if cover, _ := mustCover(t, s, nil, []int32{0}); cover.Trees[0].Weight != 1e280 {
		t.Errorf("the tree weighs %g, want 1e280", cover.Trees[0].Weight)
	}
}

func TestWithDepotsRefusesBadDepots(t *testing.T) {
	g := Graph{First: []int32{0, 0}}
	for want, depots := range map[string][]int32{"no depots": nil, "depot 1 is no vertex": {0, 1}, "depot -1 is no vertex": {-1}} {
		if _, err := WithDepots(g, nil, depots); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("depots %v: got %v, want %q", depots, err, want)
		}
	}
}

func TestMatchingGivesTreesToDepotsThatAreNotTheNearest(t *testing.T) {
	s := newSketch()
	hub := s.vertex()
	depots := []int32{hub}
	for range 7 {
		depots = append(depots, s.leaf(hub, 1))
	}
	for range 8 {
		s.leaf(hub, 100)
	}
	cover, _ := mustCover(t, s, nil, depots)
	if heaviest := coverSums(cover, 8)[0]; heaviest > 202 {
		t.Errorf("the heaviest tree weighs %g, want at most twice the best of 101", heaviest)
	}
}

func TestOddAndEvenLayersAreSolvedApart(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 3))
		s := newSketch()
		for range 60 {
			if v := s.vertex(); v > 0 {
				s.join(v, random.Int32N(v), 1+random.Float64())
			}
		}
		depots := []int32{0, 20, 40}
		whole, _ := mustCover(t, s, nil, depots)
		layers := newAssigner(s.graph(), depots).layers(nil)
		for parity := range 2 {
			half := make([]bool, s.order)
			for i := parity; i < len(layers); i += 2 {
				for _, v := range layers[i] {
					half[v] = true
				}
			}
			alone, wanted := mustCover(t, s, half, depots)
			for _, v := range wanted {
				if alone.Owner[v] != whole.Owner[v] {
					t.Fatalf("seed %d: vertex %d goes to depot %d, but to %d without the other half", seed, v, whole.Owner[v], alone.Owner[v])
				}
			}
		}
	}
}

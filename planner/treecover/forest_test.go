package treecover

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestCutGivesPiecesOfOneToTwoThresholdsAndARemainderATree(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 7))
		f, _ := spanRequired(randomSketch(random, 80).graph(), nil, 80)
		links := 1 + random.IntN(len(f.links))
		threshold, trees := thresholdFor(f.longest(links)*(1+3*random.Float64())), f.treeWeights(links)
		f.keepShortest(links)
		light, owned, lost := 0, 0, 0.0
		for _, weight := range trees {
			lost += weight
		}
		for _, p := range f.cut(threshold) {
			if owned, lost = owned+len(p.branches), lost-p.weight; p.weight < threshold {
				light++
			} else if p.weight >= 2*threshold {
				t.Fatalf("seed %d: a piece weighs %g at a threshold of %g", seed, p.weight, threshold)
			}
		}
		if light != len(trees) || owned != 80 || math.Abs(lost) > 1e-6 {
			t.Fatalf("seed %d: %d light pieces of %d trees, %d vertices of 80, and %g of weight lost", seed, light, len(trees), owned, lost)
		}
	}
}

func TestHalveSplitsAPathInTheMiddle(t *testing.T) {
	s := newSketch()
	for v := s.vertex(); s.order < 10; {
		v = s.leaf(v, 1)
	}
	f, _ := spanRequired(s.graph(), nil, 1)
	lower, upper := f.halve(f.cut(math.Inf(1))[0])
	if lower.weight != 4 || upper.weight != 4 || len(lower.branches) != 5 || len(upper.branches) != 5 {
		t.Errorf("the halves are %v and %v, want five vertices and a weight of 4 each", lower, upper)
	}
}

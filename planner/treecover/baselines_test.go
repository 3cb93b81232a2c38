package treecover

import "testing"

// A path whose first count-1 edges are a little longer than the rest. The least total drops just those.
func TestFigure1aMinSumFailsInTheHeaviestTree(t *testing.T) {
	const order, count, longer = 1000, 20, 1.01
	s := newSketch()
	for v := s.vertex(); s.order < order; {
		if s.order < count {
			v = s.leaf(v, longer)
		} else {
			v = s.leaf(v, 1)
		}
	}
	baseline, _ := freeSums(t, MinSum, s.graph(), nil, count)
	ours, _ := freeSums(t, WithoutDepots, s.graph(), nil, count)
	if baseline[0] != order-count {
		t.Errorf("MinSum's heaviest tree weighs %g, want %d", baseline[0], order-count)
	}
	if even := order * longer / count; ours[0] > 1.1*even || ours[count-1] > 1.1*baseline[count-1] {
		t.Errorf("ours has a heaviest tree of %g and a total of %g, want near %g and %g", ours[0], ours[count-1], even, baseline[count-1])
	}
}

// A spider with count-1 legs that end in a long edge, and as many short legs as that edge is long.
func TestFigure1bMinMaxFailsInTheTotal(t *testing.T) {
	const count, long = 60, 50
	s := newSketch()
	centre := s.vertex()
	for range count - 1 {
		s.leaf(s.leaf(centre, 1), long)
	}
	for range long {
		s.leaf(centre, 1)
	}
	compareWithMinMax(t, s.graph(), count, long, count+long-1, count*long)
}

// Stars of four edges, twice as far from each other as an edge is long, with a tree for every vertex but one.
func TestFigure3MinMaxFailsInTheTotal(t *testing.T) {
	const stars, edge = 25, 3
	s := newSketch()
	var centres []int32
	for range stars {
		centre := s.vertex()
		for _, other := range centres {
			s.join(centre, other, 2*edge)
		}
		centres = append(centres, centre)
		for range 4 {
			s.leaf(centre, edge)
		}
	}
	compareWithMinMax(t, s.graph(), 5*stars-1, edge, edge, stars*4*edge)
}

// compareWithMinMax wants the baseline's total to be as bad as the paper says, and ours good in both norms.
func compareWithMinMax(t *testing.T, g Graph, count int, bestHeaviest, bestTotal, badTotal float64) {
	t.Helper()
	least, _ := freeSums(t, MinSum, g, nil, count)
	baseline, _ := freeSums(t, MinMax, g, nil, count)
	ours, _ := freeSums(t, WithoutDepots, g, nil, count)
	total := count - 1
	t.Logf("heaviest and total: MinMax %g and %g, ours %g and %g", baseline[0], baseline[total], ours[0], ours[total])
	if least[total] != bestTotal {
		t.Errorf("the least total is %g, want %g", least[total], bestTotal)
	}
	if baseline[0] > 4*bestHeaviest || baseline[total] < badTotal {
		t.Errorf("want MinMax's heaviest at most %g and its total at least %g", 4*bestHeaviest, badTotal)
	}
	if ours[0] > 4*bestHeaviest || ours[total] > 2*bestTotal {
		t.Errorf("want our heaviest at most %g and our total at most %g", 4*bestHeaviest, 2*bestTotal)
	}
}

package solve

import (
	"math"
	"slices"
	"testing"

	"github.com/fleetcover/fleetcover/internal/geom/certificate"
	"github.com/fleetcover/fleetcover/planner/internal/bound"
	"github.com/fleetcover/fleetcover/planner/internal/graphtest"
	"github.com/fleetcover/fleetcover/planner/treecover"
)

func TestTheCoverIsMadeOnlyIfTheBoundsCannotStandInForIt(t *testing.T) {
	for _, c := range []struct {
		name        string
		side        int
		norm, trust float64
		wantCover   bool
	}{
		{name: "near the bounds", side: 40, trust: 1},
		{name: "weak bounds", side: 40, trust: 0.6, wantCover: true},
		{name: "a tiny floor", side: 20, trust: 1, wantCover: true},
		{name: "another norm", side: 40, norm: math.Inf(1), trust: 1, wantCover: true},
	} {
		p, covered := graphtest.Hall(c.side, c.side, [2]int{0, 0}, [2]int{19, 19}), false
		s := search{problem: p, rooted: p, options: Options{Effort: Fast, Norm: c.norm}}
		s.cover = func() treecover.Cover {
			cover, _ := treecover.WithDepots(forTreeCover(p.Graph), nil, []int32{p.Robots[0].Start, p.Robots[1].Start})
			covered = true
			return cover
		}
		s.bounds = func() []float64 {
			bounds := bound.TopSums(t.Context(), p, false)
			return []float64{c.trust * bounds[0], c.trust * bounds[1]}
		}
		if checkSolution(t, p, s.run(t.Context())); covered != c.wantCover {
			t.Errorf("%s: the cover was made: %v", c.name, covered)
		}
	}
}

func TestPlansThatSpareThePapersToursAreNoWorseThanThem(t *testing.T) {
	seeds := uint64(100)
	if testing.Short() {
		seeds = 20
	}
	for seed := range seeds {
		p := graphtest.Random(seed, 70)
		paper, s := Solve(t.Context(), p, Options{Effort: None}), Solve(t.Context(), p, Options{Effort: Fast})
		graphtest.Check(t, p, s.Walks)
		if o := newObjective(p, 0, s.LowerBounds, certificate.TopSums(paper.Costs)); o.score(s.Costs) > o.score(paper.Costs) {
			t.Errorf("seed %d: %d vertices, %d robots, makespan %v, the paper's %v", seed, p.Graph.Order(), len(p.Robots), slices.Max(s.Costs), slices.Max(paper.Costs))
		}
	}
}

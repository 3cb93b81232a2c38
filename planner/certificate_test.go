package planner

import (
	"slices"
	"testing"
)

func TestStraighteningNeverImprovesTheRatio(t *testing.T) {
	for name, test := range map[string]struct {
		costs, bounds []float64
		ratio         float64
	}{
		"as the walks": {[]float64{6, 10}, []float64{8, 16}, 1.25},
		"cheaper":      {[]float64{3, 5}, []float64{4, 8}, 1.25},
		"dearer":       {[]float64{12, 6}, []float64{8, 16}, 1.5},
	} {
		j, result := &job{}, &Result{Assignments: []Assignment{{Cost: test.costs[0]}, {Cost: test.costs[1]}}}
		j.solution.Costs, j.solution.LowerBounds = []float64{6, 10}, []float64{8, 16}
		if j.certify(result); !slices.Equal(result.LowerBounds, test.bounds) || result.AllNormRatio != test.ratio {
			t.Errorf("%s: bounds %v and ratio %g, want %v and %g", name, result.LowerBounds, result.AllNormRatio, test.bounds, test.ratio)
		}
	}
}

package certificate

import (
	"math"
	"testing"
)

func TestRatio(t *testing.T) {
	for name, test := range map[string]struct {
		costs, bounds []float64
		want          float64
		disproved     bool
	}{
		"the longest is worst":   {[]float64{6, 10}, []float64{8, 16}, 1.25, false},
		"the total is worst":     {[]float64{10, 10}, []float64{10, 10}, 2, false},
		"nobody drives":          {[]float64{0, 0}, []float64{0, 0}, 1, false},
		"nobody need drive":      {[]float64{0, 1}, []float64{0, 0}, 0, false},
		"a bound above its sum":  {[]float64{6, 10}, []float64{8, 16.001}, 0, true},
		"a bound that is no sum": {[]float64{6}, []float64{math.NaN()}, 0, true},
	} {
		if got, err := Ratio(test.costs, test.bounds); got != test.want || (err != nil) != test.disproved {
			t.Errorf("%s: got %g and %v", name, got, err)
		}
	}
}

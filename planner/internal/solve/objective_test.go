package solve

import (
	"testing"

	"github.com/fleetcover/fleetcover/internal/geom/certificate"
	"github.com/fleetcover/fleetcover/planner/internal/graphtest"
)

func TestCostsAboveTwiceThePapersRankBelowThePapers(t *testing.T) {
	p := graphtest.Hall(4, 4, [2]int{0, 0}, [2]int{1, 0}, [2]int{2, 0})
	// The bound on the makespan is so weak that, but for the ceiling, any shorter makespan would win.
	paper := []float64{10, 0, 0}
	o := newObjective(p, 0, []float64{2, 10, 10}, certificate.TopSums(paper))
	if within := []float64{7, 7, 6}; o.score(within) >= o.score(paper) {
		t.Errorf("%v has twice the paper's total, and should win", within)
	}
	if above := []float64{7, 7, 6.1}; o.score(above) <= o.score(paper) {
		t.Errorf("%v has more than twice the paper's total, and should lose", above)
	}
}

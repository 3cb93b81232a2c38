package planner

import (
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
)

func TestADisprovedBoundGivesAWarningAndNoCertificate(t *testing.T) {
	for name, test := range map[string]struct {
		walk, path, bound float64
		sound             bool
	}{
		"sound":          {10, 10, 8, true},
		"above the walk": {7, 10, 8, false},
		"above the path": {10, 7, 8, false},
	} {
		j := &job{request: emptyRoom(), fleet: []member{{Robot: Robot{Speed: 1}}}}
		j.request.CellMoves, j.floor, j.first = true, &floor.Floor{}, &pass{job: j, fleet: j.fleet}
		j.first.leadIn, j.first.leadOut = make([]orb.LineString, 1), make([]orb.LineString, 1)
		j.first.solution.Costs, j.first.solution.LowerBounds = []float64{test.walk}, []float64{test.bound}
		result := &Result{Assignments: []Assignment{{Cost: test.path}}}
		j.certify(result)
		certified, warned := result.LowerBounds != nil || result.AllNormRatio != 0, strings.Contains(strings.Join(j.warnings, ""), "no certificate")
		if certified != test.sound || warned == test.sound || result.Makespan != test.path {
			t.Errorf("%s: got %+v and the warnings %q", name, result, j.warnings)
		}
	}
}

func TestAnIdleRobotOffItsCellsCentreDisprovesNothing(t *testing.T) {
	r := Request{
		Map: &Grid{Width: 3, Height: 1, Resolution: 1, Data: make([]int8, 3)}, Options: CellOptions(),
		Robots: []Robot{{Start: Pose{X: 0.6, Y: 0.6}}}, Swept: []bool{true, true, true},
	}
	result, err := Plan(t.Context(), r)
	if err != nil || result.Total != 0 || result.AllNormRatio != 1 || len(result.Warnings) > 0 {
		t.Errorf("got %+v and %v", result, err)
	}
}

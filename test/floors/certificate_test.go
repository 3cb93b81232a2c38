package floors

import (
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/fleetcover/fleetcover/internal/geom/certificate"
	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
	"github.com/fleetcover/fleetcover/planner"
)

// checkAgainstRivals plans one job in many ways, and holds each plan's certificate against every plan.
func checkAgainstRivals(t tester, r planner.Request) {
	var results []*planner.Result
	var sums [][]float64
	for _, change := range []func(*planner.Options){
		func(o *planner.Options) { o.Effort = planner.EffortNone },
		func(o *planner.Options) { o.Effort = planner.EffortFast },
		func(o *planner.Options) { o.Effort = planner.EffortDefault },
		func(o *planner.Options) { o.Effort, o.Seed, o.Norm = planner.EffortDefault, 1, 1 },
		func(o *planner.Options) { o.TimeLimit = time.Nanosecond },
	} {
		rival := r
		change(&rival.Options)
		result := mustPlan(t, rival)
		var costs []float64
		for _, a := range result.Assignments {
			costs = append(costs, a.Cost)
		}
		if len(result.LowerBounds) != len(costs) {
			t.Fatalf("no certificate: %q", result.Warnings)
		}
		results, sums = append(results, result), append(sums, certificate.TopSums(costs))
	}
	for own, result := range results {
		for rival := range results {
			for j, sum := range sums[rival] {
				if result.LowerBounds[j] > sum+1e-9 || result.AllNormRatio > 0 && sums[own][j] > result.AllNormRatio*sum+1e-9 {
					t.Errorf("plan %d has the sums %v, bounds %v and ratio %g, but plan %d has the sums %v",
						own, sums[own], result.LowerBounds, result.AllNormRatio, rival, sums[rival])
				}
			}
		}
	}
}

func TestCertificatesHoldAgainstEveryOtherPlanOfTheJob(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := randomRequest(t)
		r.ToolWidth, r.TurnCost = between(t, "wide tool", 0.6, 3), rapid.SampledFrom([]float64{0, 0.4}).Draw(t, "turn cost")
		switch rapid.IntRange(0, 3).Draw(t, "job") {
		case 0:
			r.Count, r.Robots = min(2, len(r.Robots)), nil
		case 1:
			r.Swept = slices.Repeat([]bool{true}, len(r.Map.Data))
			clear(r.Swept[:int(between(t, "left", 0, 1)*float64(len(r.Swept)))])
		case 2:
			r.Map, r.CellMoves = draw(8, 8, 0.7, everywhere), true
			for i := range r.Robots {
				r.Robots[i].Start, r.Robots[i].Dock = planner.Pose{X: between(t, "x", 1, 7), Y: between(t, "y", 1, 7)}, nil
			}
		}
		checkAgainstRivals(t, r)
	})
}

// With a tool this wide, straightening gains far more on some tours than on others.
func TestCertificatesHoldWhereTheToolIsWideForTheFloor(t *testing.T) {
	r := request(mustLoad(t, shareddata.Path(t, "data", "maps", "nav2_tb3_sandbox", "tb3_sandbox.yaml")), at(0.575, -0.325))
	r.RobotRadius, r.ToolWidth = 0.15, 2
	checkAgainstRivals(t, r)
}

package replan

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/certificate"
	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/planner"
)

// partway is the job after a share of each route is driven, with the routes kept and the middle robot out if lost.
func partway(request Request, first *Outcome, share float64, keepAll, lost bool) Request {
	request.Members, request.Swept = slices.Clone(request.Members), request.Swept.Clone()
	request.Underway, request.Share, request.Before, request.Promised = true, true, request.View.Usable, first.Promised
	for i := range request.Members {
		m, route := &request.Members[i], first.Paths[i].Route
		progress := share * route.Length()
		floor.Sweep(request.Swept, request.View.Usable.Placement, route.Slice(0, progress), request.View.ToolWidth)
		at := route.At(progress)
		m.Dock, m.Pose, m.Out = &orb.Point{m.Pose.X, m.Pose.Y}, planner.Pose{X: at[0], Y: at[1]}, lost && i == 1
		if !m.Out {
			m.Route, m.Progress, m.Committed, m.KeepAll = route, progress, min(progress+2, route.Length()), keepAll
		}
	}
	return request
}

func topSums(result *planner.Result) []float64 {
	var costs []float64
	for _, a := range result.Assignments {
		costs = append(costs, a.Cost)
	}
	return certificate.TopSums(costs)
}

func TestAReplansCertificateHoldsAgainstPlansThatKeepNothing(t *testing.T) {
	start := firstRequest()
	first, random := mustPlan(t, start), rand.New(rand.NewPCG(1, 2))
	for trial := range 16 {
		share := random.Float64()
		request := partway(start, first, share, trial%2 == 0, trial%4 < 2)
		kept := mustPlan(t, request).Result
		if len(kept.LowerBounds) != 3 || kept.AllNormRatio < 1 || kept.AllNormRatio > 3 {
			t.Fatalf("trial %d: bounds %v, ratio %g and warnings %q", trial, kept.LowerBounds, kept.AllNormRatio, kept.Warnings)
		}
		for i := range request.Members {
			request.Members[i].Route, request.Members[i].KeepAll = nil, false
		}
		own, fresh := topSums(kept), topSums(mustPlan(t, request).Result)
		t.Logf("%.2f driven: ratio %.2f", share, kept.AllNormRatio)
		for j, bound := range kept.LowerBounds {
			if bound > min(own[j], fresh[j]) || own[j] > kept.AllNormRatio*fresh[j] {
				t.Errorf("trial %d: bounds %v and ratio %g for the sums %v, but a fresh plan has %v", trial, kept.LowerBounds, kept.AllNormRatio, own, fresh)
			}
		}
	}
}

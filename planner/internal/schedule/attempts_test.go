package schedule_test

import (
	"fmt"
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/format/mapfile"
	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/testkit/docks"
	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
	"github.com/fleetcover/fleetcover/planner"
	"github.com/fleetcover/fleetcover/planner/internal/schedule"
)

// mustComeEasily plans a request, and holds its schedule to about a second's work.
func mustComeEasily(t *testing.T, request planner.Request) {
	t.Helper()
	const mostWork, mostDelay = 200_000, 1.25
	request.Effort = planner.EffortFast
	site, err := planner.Prepare(request)
	if err != nil {
		t.Fatal(err)
	}
	result, err := site.Plan(t.Context(), request)
	if err != nil {
		t.Fatal(err)
	}
	f := floor.Unseal(floor.Sealed(site))
	p := &schedule.Problem{Floor: f, Clearance: 2*f.Radius - 1e-6, Pending: f.Asked, Reach: f.Tool + floor.SweepSlack}
	for _, a := range result.Assignments {
		var path orb.LineString
		for _, point := range a.Path {
			path = append(path, f.ToPixels(point))
		}
		p.Robots = append(p.Robots, schedule.Robot{Path: path, Speed: a.Speed / f.Resolution})
	}
	if work, delay := schedule.SolveAndCheck(t, p); work > mostWork || delay > mostDelay {
		t.Errorf("it took %d units of work to finish after %.3f times the longest tour, want at most %d and %g", work, delay, mostWork, mostDelay)
	}
}

func TestTightDocksTakeLittleWork(t *testing.T) {
	for seed := range uint64(12) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			request, err := docks.Request(9, seed)
			if err != nil {
				t.Fatal(err)
			}
			mustComeEasily(t, request)
		})
	}
}

func TestADockInASmallHouseTakesLittleWork(t *testing.T) {
	house, err := mapfile.Load(shareddata.Path(t, "data", "maps", "aws_small_house", "map.yaml"), mapfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	request := planner.Request{Map: house.Grid, Options: planner.DefaultOptions()}
	request.RobotRadius, request.Margin, request.Seed = 0.22, 0.1, 117
	for _, p := range []orb.Point{{5.025, -2.875}, {5.625, -3.225}, {5.625, -2.525}, {4.675, -3.475}, {4.675, -2.275}, {4.325, -2.875}, {5.275, -3.825}} {
		request.Robots = append(request.Robots, planner.Robot{Start: planner.Pose{X: p[0], Y: p[1]}})
	}
	mustComeEasily(t, request)
}

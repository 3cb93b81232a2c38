package replan

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/rosdata/survey"
	"github.com/fleetcover/fleetcover/planner"
)

func mustPlan(t *testing.T, request Request) *Outcome {
	t.Helper()
	outcome, err := Plan(t.Context(), request)
	if err != nil {
		t.Fatal(err)
	}
	return outcome
}

// firstRequest has three robots in a row on an empty floor of 12 x 4 m.
func firstRequest() Request {
	g, options := &planner.Grid{Width: 120, Height: 40, Resolution: 0.1, Data: make([]int8, 4800)}, planner.DefaultOptions()
	options.Effort = planner.EffortFast
	request := Request{
		Survey: survey.New(survey.Input{Map: g, Options: options, Starts: []orb.Point{{2, 2}}}),
		Swept:  raster.NewMask(g.Width, g.Height), MinArea: 0.25,
	}
	for i, name := range []string{"a", "b", "c"} {
		request.Members = append(request.Members, Member{Name: name, Pose: planner.Pose{X: 2 + 4*float64(i), Y: 2}, Speed: 1})
	}
	return request
}

func TestKeptRoutesTakeALostRobotsFloorAsLoops(t *testing.T) {
	request := firstRequest()
	first := mustPlan(t, request)
	request.Underway, request.Share, request.Before, request.Promised = true, true, request.Survey, first.Promised
	request.Members[1].Out = true
	for _, i := range []int{0, 2} {
		m := &request.Members[i]
		m.Route, m.Committed, m.KeepAll = first.Paths[i].Route, 5, true
	}
	second := mustPlan(t, request)
	area := 0.0
	for _, i := range []int{0, 2} {
		was, path := first.Paths[i].Route, second.Paths[i]
		loop := path.Route.Length() - was.Length()
		for place := range was.Walk(0, was.Length(), 0.5) {
			at := place.At
			if at > path.Junction {
				at += loop
			}
			if planar.Distance(path.Route.At(at), place.Point) > 1e-4 || path.Junction < 5 || loop < 5 {
				t.Fatalf("robot %d has a loop of %g m at %g, and differs at %g", i, loop, path.Junction, place.At)
			}
		}
		area += planar.Area(second.Result.Assignments[i].Region)
	}
	if result := second.Result; result.SweptFraction < 0.97 || math.Abs(area-48) > 1 || result.LowerBounds != nil || second.Paths[1].Route != nil {
		t.Errorf("swept %g, regions of %g m², bounds %v", result.SweptFraction, area, result.LowerBounds)
	}
}

func TestARobotThatIsOutKeepsItsPlaceInThePlan(t *testing.T) {
	request := firstRequest()
	request.Members[0].Out = true
	result := mustPlan(t, request).Result
	if len(result.LowerBounds) != 3 || result.LowerBounds[2] > result.Total || result.Owner[20*120+115] != 2 || result.Assignments[0].Length != 0 {
		t.Errorf("bounds %v for a total of %g; the far end is robot %d's", result.LowerBounds, result.Total, result.Owner[20*120+115])
	}
}

func TestABadStartIsAnErrorUnlessTheRobotIsOptional(t *testing.T) {
	request := firstRequest()
	request.Members[1].Pose.X = 50
	if _, err := Plan(t.Context(), request); !errors.Is(err, planner.ErrOffMap) {
		t.Errorf("got %v", err)
	}
	request.Members[1].Optional = true
	if outcome := mustPlan(t, request); !outcome.Paths[1].OffFloor || outcome.Result.SweptFraction < 0.97 {
		t.Errorf("got %+v", outcome.Paths)
	}
}

func TestScheduledRobotsShutOutOfTheirDocksStillGetWork(t *testing.T) {
	request := firstRequest()
	input := request.Survey.Input
	input.Options.Schedule, input.Obstacles = true, []survey.Obstacle{{Centre: orb.Point{4, 2}, Radius: 1.8}}
	request.Survey, request.Underway, request.Members[0].Pose.X, request.Members[1].Pose.X = survey.New(input), true, 1.5, 7
	for i := range request.Members {
		request.Members[i].Dock = &orb.Point{0.5, 1 + float64(i)}
	}
	outcome := mustPlan(t, request)
	if home := outcome.Paths[0].Route; len(outcome.Result.Warnings) != 2 || outcome.Traffic == nil || planar.Distance(home.At(1e9), orb.Point{0.5, 1}) > 1e-6 {
		t.Errorf("the warnings are %q, and the first robot ends at %v", outcome.Result.Warnings, home.At(1e9))
	}
}

func TestNoRobotIsLedIntoOneThatIsParkedByItsDock(t *testing.T) {
	for _, scheduled := range []bool{false, true} {
		request, parked := firstRequest(), orb.Point{2.37, 1}
		input := request.Survey.Input
		input.Options.Schedule, input.Obstacles = scheduled, []survey.Obstacle{{Centre: parked, Radius: 0.28}}
		request.Survey, request.Underway, request.Members[0].Dock = survey.New(input), true, &orb.Point{2, 1}
		if gap := planar.DistanceFrom(mustPlan(t, request).Result.Assignments[0].Path, parked); gap < 0.4 {
			t.Errorf("scheduled %v: the robot comes within %.2f m", scheduled, gap)
		}
	}
}

func TestACancelledJobGivesNoPlan(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Plan(ctx, firstRequest()); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

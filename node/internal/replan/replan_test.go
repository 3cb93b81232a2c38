package replan

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/node/internal/envtest"
	"github.com/fleetcover/fleetcover/node/internal/world"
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

// viewOf is an empty floor of 12 x 4 m with walls on it, as robots at some places find it.
func viewOf(schedule bool, scene world.Scene, walls ...orb.Bound) *world.View {
	g, e := &planner.Grid{Width: 120, Height: 40, Resolution: 0.1, Data: make([]int8, 4800)}, envtest.New()
	for _, wall := range walls {
		raster.Fill(g.Data, floor.Inside(gridmsg.Raster(g).Placement, wall.ToPolygon()), floor.Occupied)
	}
	e.Settings.Planner.Schedule, scene.Fleet = schedule, []orb.Point{{1, 2}, {7, 2}}
	w := world.New(e.Env)
	w.Map, scene.Working = g, scene.Fleet
	w.Refresh(scene)
	return w.View
}

func blockedBy(centre orb.Point, radius float64) world.Scene {
	return world.Scene{Obstacles: []world.Disc{{Centre: centre, Radius: radius}}}
}

func TestJunctionsGoByTheWayRoundWalls(t *testing.T) {
	view := viewOf(false, world.Scene{}, orb.Bound{Min: orb.Point{0, 1}, Max: orb.Point{5, 1.2}}, orb.Bound{Min: orb.Point{0, 3}, Max: orb.Point{12, 3.2}})
	wanted := view.Usable.NewMask()
	wanted.Add(raster.Pixel{X: 5, Y: 25})
	below := polyline.NewRoute(orb.LineString{{0.5, 0.5}, {5.5, 0.5}, {0.5, 0.5}})
	walledOff := polyline.NewRoute(orb.LineString{{0.5, 3.6}, {5.5, 3.6}})
	j := &job{floor: view.Usable, junctions: []float64{-1, -1, -1}}
	j.Members = []Member{{Route: below, KeepAll: true}, {Route: below, KeepAll: true, Committed: 7}, {Route: walledOff, KeepAll: true}}
	if j.findJunctions(wanted); math.Abs(j.junctions[0]-5) > 0.6 || j.junctions[1] != 7 || j.junctions[2] != -1 {
		t.Errorf("the junctions are %v", j.junctions)
	}
}

// firstRequest has three robots in a row on the empty floor.
func firstRequest() Request {
	view := viewOf(false, world.Scene{})
	request := Request{View: view, Job: view.Mapped.Sweepable, Swept: view.Mapped.NewMask(), MinArea: 0.25}
	for i, name := range []string{"a", "b", "c"} {
		request.Members = append(request.Members, Member{Name: name, Pose: planner.Pose{X: 2 + 4*float64(i), Y: 2}, Limits: motion.Limits{Speed: 1}})
	}
	return request
}

func TestKeptRoutesTakeALostRobotsFloorAsLoops(t *testing.T) {
	request := firstRequest()
	first := mustPlan(t, request)
	request.Underway, request.Share, request.Before, request.Promised = true, true, request.View.Usable, first.Promised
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
	if result := second.Result; result.SweptFraction < 0.97 || math.Abs(area-48) > 1 || len(result.LowerBounds) != 3 || second.Paths[1].Route != nil {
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
	request.View, request.Underway, request.Members[0].Pose.X, request.Members[1].Pose.X = viewOf(true, blockedBy(orb.Point{4, 2}, 1.8)), true, 1.5, 7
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
		request.View, request.Underway, request.Members[0].Dock = viewOf(scheduled, blockedBy(parked, 0.28)), true, &orb.Point{2, 1}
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

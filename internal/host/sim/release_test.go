package sim

import (
	"maps"
	"math"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/planner"
)

// These tests hold the simulator to what real Nav2 robots did when they were sent goals in the way of the first release.
// Each failure has beside it a run that lacks only its cause.

const bodyRadius, toolWidth = 0.2, 0.5

// tunedPursuit tracked paths to within 6 cm on real Nav2.
func tunedPursuit() nav2.Parameters {
	return with(StockPursuit(bodyRadius), nav2.Parameters{
		"FollowPath.desired_linear_vel": 0.3, "FollowPath.lookahead_dist": 0.2, "FollowPath.rotate_to_heading_min_angle": 0.35,
		"FollowPath.regulated_linear_scaling_min_speed": 0.1, "FollowPath.use_cost_regulated_linear_velocity_scaling": false,
		"FollowPath.approach_velocity_scaling_dist": 0.3, "FollowPath.max_allowed_time_to_collision_up_to_carrot": 0.3,
		"general_goal_checker.xy_goal_tolerance": 0.05, "progress_checker.required_movement_radius": 0.1,
	})
}

func with(parameters, changes nav2.Parameters) nav2.Parameters {
	maps.Copy(parameters, changes)
	return parameters
}

func stockControllers() map[string]nav2.Parameters {
	return map[string]nav2.Parameters{"DWB": StockDWB(bodyRadius), "RPP": StockPursuit(bodyRadius)}
}

// room is 5 x 4 m, in pixels of 5 cm, with pillars 0.3 m across.
func room(pillars ...orb.Point) *planner.Grid {
	g := &planner.Grid{Width: 100, Height: 80, Resolution: 0.05, Data: make([]int8, 8000)}
	for i := range g.Data {
		for _, pillar := range pillars {
			if planar.Distance(g.ToWorld(float64(i%g.Width), float64(i/g.Width)), pillar) < 0.15 {
				g.Data[i] = 100
			}
		}
	}
	return g
}

func nav2Robot(g *planner.Grid, controller nav2.Parameters, start planner.Pose) *Robot {
	return NewFleet(g, []planner.Robot{{Name: "a", Start: start}}, Model{Radius: bodyRadius, Controller: controller, Behaviours: true}).Robots[0]
}

// goalAlong has a pose every 5 cm of a part of a route, each facing along it.
func goalAlong(route *polyline.Route, from, to float64, stamp func(at float64) time.Time) *msgs.Path {
	path := new(msgs.Path)
	for place := range route.Walk(from, to, 0.05) {
		pose := msgs.PoseStamped{Pose: msgs.NewPose(place.Point[0], place.Point[1], place.Yaw)}
		if stamp != nil {
			pose.Header.Stamp = msgs.NewTime(stamp(place.At))
		}
		path.Poses = append(path.Poses, pose)
	}
	return path
}

func goalThrough(points ...orb.Point) *msgs.Path {
	route := polyline.NewRoute(points)
	return goalAlong(route, 0, route.Length(), nil)
}

// await steps until the robot's goal ends, and gives the fault, or "unended".
func await(r *Robot, limit time.Duration) (fault string) {
	for end := r.fleet.Elapsed + limit; r.fleet.Elapsed < end; {
		if endings := r.fleet.Step(100 * time.Millisecond); len(endings) > 0 {
			return endings[0].Fault
		}
	}
	return "unended"
}

func drive(r *Robot, path *msgs.Path) (fault string) {
	r.Follow(path)
	return await(r, time.Minute)
}

// sender hands a route over in sections, believes every success, and sends an aborted goal again.
type sender struct {
	clearance float64
	// stamp gives the stamp of a place on the route. Without it poses carry the time of sending.
	stamp func(at float64) time.Time
	limit time.Duration
}

// send gives the aborts, and whether the last section succeeded.
func (s sender) send(r *Robot, line orb.LineString) (aborts int, done bool) {
	const sectionLength, retry, mostAborts = 20, 2 * time.Second, 9
	route, progress := polyline.NewRoute(line), 0.0
	if s.stamp == nil {
		s.stamp = func(float64) time.Time { return r.fleet.Now() }
	}
	for progress < route.Length()-1e-4 && aborts < mostAborts && r.fleet.Elapsed < s.limit {
		end := route.SectionEnd(progress, min(route.Length(), progress+sectionLength), s.clearance)
		r.Follow(goalAlong(route, progress, end, s.stamp))
		fault := "unended"
		for fault == "unended" && r.fleet.Elapsed < s.limit {
			fault = await(r, 100*time.Millisecond)
			progress, _ = route.Advance(progress, end, r.place())
		}
		if fault == "" {
			progress = end
		} else if fault != "unended" {
			aborts++
			r.fleet.Step(retry)
		}
	}
	return aborts, progress >= route.Length()-1e-4
}

var release = sender{clearance: 0.5, limit: 6 * time.Minute}

func sweptBy(r *Robot) float64 {
	w := r.fleet.world
	swept := w.placement.NewMask()
	floor.Sweep(swept, w.placement, r.Track, toolWidth)
	return float64(swept.Intersection(w.free).Count()) / float64(w.free.Count())
}

// lanes go to and fro across the room, 0.4 m from its walls, and just far enough apart to share a section.
func lanes() (line orb.LineString) {
	for i := range 7 {
		y, from := 0.4+float64(i)*3.2/6, float64(i%2)
		line = append(line, orb.Point{0.4 + 4.2*from, y}, orb.Point{4.6 - 4.2*from, y})
	}
	return line
}

var lanesStart = planner.Pose{X: 0.4, Y: 0.4}

// amongPillars sends a plan for a cluttered floor from several starts, which shift the costmap's cells.
func amongPillars(t *testing.T, controller nav2.Parameters, margin float64) (meanSwept float64, aborts int) {
	t.Helper()
	g := room(orb.Point{1.4, 1.4}, orb.Point{2.5, 1.4}, orb.Point{3.6, 1.4}, orb.Point{1.4, 2.6}, orb.Point{2.5, 2.6}, orb.Point{3.6, 2.6})
	starts := []planner.Pose{{X: 0.62, Y: 0.63}, {X: 1.98, Y: 2.02}, {X: 4.37, Y: 3.27}}
	for _, start := range starts {
		options := planner.DefaultOptions()
		options.ToolWidth, options.RobotRadius, options.Margin, options.Effort = toolWidth, bodyRadius, margin, planner.EffortFast
		plan, err := planner.Plan(t.Context(), planner.Request{Map: g, Robots: []planner.Robot{{Name: "a", Start: start}}, Options: options})
		if err != nil {
			t.Fatal(err)
		}
		r := nav2Robot(g, controller, start)
		count, _ := release.send(r, plan.Assignments[0].Path)
		meanSwept, aborts = meanSwept+sweptBy(r)/float64(len(starts)), aborts+count
	}
	t.Logf("margin %g: swept %.2f with %d aborts", margin, meanSwept, aborts)
	return meanSwept, aborts
}

func TestStockControllersLeaveMuchOfAClutteredFloor(t *testing.T) {
	for name, controller := range stockControllers() {
		if swept, aborts := amongPillars(t, controller, 0.05); swept > 0.66 || aborts == 0 {
			t.Errorf("%s swept %.2f with %d aborts", name, swept, aborts)
		}
	}
}

func TestEvenATunedControllerAbortsNearWallsAtASmallMargin(t *testing.T) {
	if swept, aborts := amongPillars(t, tunedPursuit(), 0.05); aborts == 0 {
		t.Errorf("at a margin of 0.05 it swept %.2f with no abort", swept)
	}
	if swept, aborts := amongPillars(t, tunedPursuit(), 0.1); swept < 0.9 || aborts > 0 {
		t.Errorf("at a margin of 0.1 it swept %.2f with %d aborts", swept, aborts)
	}
}

func TestStampsAheadOfTheClockMakeGoalsSucceedAtTheDock(t *testing.T) {
	for name, c := range map[string]struct {
		stamp  func(at float64) time.Time
		sweeps bool
	}{
		"the time of sending": {nil, true},
		"zero":                {func(float64) time.Time { return time.Unix(0, 0) }, true},
		"an old time":         {func(float64) time.Time { return Start }, true},
		"a timetable":         {func(at float64) time.Time { return Start.Add(time.Duration(at / 0.3 * float64(time.Second))) }, false},
		"the wall clock":      {func(float64) time.Time { return time.Unix(1.8e9, 0) }, false},
	} {
		r, s := nav2Robot(room(), tunedPursuit(), lanesStart), release
		s.stamp = c.stamp
		if _, done := s.send(r, lanes()); c.sweeps && (!done || sweptBy(r) < 0.8) || !c.sweeps && sweptBy(r) > 0.05 {
			t.Errorf("with %s as the stamp it swept %.2f; done: %v", name, sweptBy(r), done)
		}
	}
	r := nav2Robot(room(), tunedPursuit(), lanesStart)
	drive(r, goalThrough(r.place(), orb.Point{1.4, 0.4}))
	late := goalThrough(r.place(), orb.Point{2.4, 0.4})
	late.Poses[len(late.Poses)-1].Header.Stamp = msgs.NewTime(r.fleet.Now().Add(time.Hour))
	if fault := drive(r, late); fault != "failed to make progress" || math.Abs(r.Pose.X-2.4) > 0.06 {
		t.Errorf("away from the dock such a goal should be driven and never succeed, but got %q at %v", fault, r.Pose)
	}
}

func TestDWBCirclesBetweenLanesThatItsCostmapHoldsTogether(t *testing.T) {
	r := nav2Robot(room(), StockDWB(bodyRadius), lanesStart)
	if aborts, done := release.send(r, lanes()); done || aborts > 0 || r.Driven < 60 || sweptBy(r) > 0.5 {
		t.Errorf("it drove %.0f m and swept %.2f with %d aborts; done: %v", r.Driven, sweptBy(r), aborts, done)
	}
	r, apart := nav2Robot(room(), StockDWB(bodyRadius), lanesStart), release
	apart.clearance = 1.6
	if aborts, done := apart.send(r, lanes()); !done || sweptBy(r) < 0.75 {
		t.Errorf("with the lanes in separate goals it swept %.2f with %d aborts; done: %v", sweptBy(r), aborts, done)
	}
}

func TestNothingMovesARobotWhoseFootprintTouchesALethalCell(t *testing.T) {
	for name, controller := range stockControllers() {
		for x, touches := range map[float64]bool{0.17: true, 0.3: false} {
			r := nav2Robot(room(), controller, planner.Pose{X: x, Y: 2})
			if fault := drive(r, goalThrough(r.place(), orb.Point{2, 2})); (fault != "") != touches || (r.Driven == 0) != touches {
				t.Errorf("%s, leaving a wall %g m behind it, got %q after %g m", name, x, fault, r.Driven)
			}
			r = nav2Robot(room(), controller, planner.Pose{X: x, Y: 2})
			r.Nudge(0.2, 0.1)
			if fault := await(r, time.Minute); (fault != "") != touches || (r.Driven == 0) != touches {
				t.Errorf("a nudge from %g m got %q after %g m", x, fault, r.Driven)
			}
		}
	}
}

func TestTinyGoalsSucceedBeforeTheRobotMoves(t *testing.T) {
	for name, controller := range stockControllers() {
		r := nav2Robot(room(), controller, planner.Pose{X: 1, Y: 2})
		for x := 1.0; x < 1.2; x += 0.03 {
			r.Follow(goalThrough(orb.Point{x, 2}, orb.Point{x + 0.03, 2}))
			if fault := await(r, 100*time.Millisecond); fault != "" || r.Driven > 0 {
				t.Fatalf("%s got %q after %g m", name, fault, r.Driven)
			}
		}
		if fault := drive(r, goalThrough(orb.Point{1, 2}, orb.Point{3, 2})); fault != "" || math.Abs(r.Pose.X-2.75) > 0.02 {
			t.Errorf("%s should stop its tolerance short of a long goal, but got %q at %v", name, fault, r.Pose)
		}
	}
}

func TestStockControllersCutCorners(t *testing.T) {
	corner := orb.Point{3.5, 1}
	missedBy := func(controller nav2.Parameters) float64 {
		r := nav2Robot(room(), controller, planner.Pose{X: 1, Y: 1})
		if fault := drive(r, goalThrough(r.place(), corner, orb.Point{3.5, 3.5})); fault != "" {
			t.Error(fault)
		}
		return planar.DistanceFrom(r.Track, corner)
	}
	dwb, stock, tuned := missedBy(StockDWB(bodyRadius)), missedBy(StockPursuit(bodyRadius)), missedBy(tunedPursuit())
	if t.Logf("the corner is missed by %.2f m with DWB, %.2f with RPP and %.2f with that tuned", dwb, stock, tuned); min(dwb, stock) < 0.15 || tuned > 0.12 {
		t.Fail()
	}
}

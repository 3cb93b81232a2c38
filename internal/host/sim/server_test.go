package sim

import (
	"math"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/planner"
)

func TestEveryFollowerTurnsOnTheSpot(t *testing.T) {
	for name, model := range map[string]Model{
		"exact": {}, "lookahead": nav2Like, "DWB": {Controller: StockDWB(bodyRadius)}, "RPP": {Controller: StockPursuit(bodyRadius)},
		"an unknown plugin": {Controller: nav2.Parameters{"FollowPath.plugin": "other::Controller"}},
	} {
		for _, yaw := range []float64{1, -2.5} {
			r := NewFleet(room(), []planner.Robot{robotAt("a", 2, 2)}, model).Robots[0]
			fault := drive(r, &msgs.Path{Poses: []msgs.PoseStamped{{Pose: msgs.NewPose(2, 2, yaw)}, {Pose: msgs.NewPose(2.001, 2, yaw)}}})
			if fault != "" || math.Abs(r.Pose.Yaw-yaw) > 0.25 || r.Driven > 0.002 {
				t.Errorf("%s, turning to %g, got %q at %v", name, yaw, fault, r.Pose)
			}
		}
	}
}

func TestANewerGoalTakesOverWithoutAStop(t *testing.T) {
	r := nav2Robot(room(), StockPursuit(bodyRadius), planner.Pose{X: 1, Y: 2})
	r.Follow(goalThrough(r.place(), orb.Point{3, 2}))
	if r.fleet.Step(100 * time.Millisecond); math.Abs(r.velocity.forward-0.25) > 1e-9 {
		t.Errorf("after 0.1 s at 2.5 m/s² it drives at %g m/s", r.velocity.forward)
	}
	r.fleet.Step(time.Second)
	before := r.Pose.X
	r.Follow(goalThrough(r.place(), orb.Point{4, 2}))
	if endings := r.fleet.Step(time.Second); len(endings) > 0 || math.Abs(r.Pose.X-before-0.5) > 1e-9 {
		t.Errorf("got %v after %g m", endings, r.Pose.X-before)
	}
	before = r.Pose.X
	r.Stop()
	if r.fleet.Step(time.Second); math.Abs(r.Pose.X-before-0.05) > 0.01 {
		t.Errorf("it braked in %g m", r.Pose.X-before)
	}
}

func TestANewerGoalDoesNotResetTheProgressChecker(t *testing.T) {
	r := nav2Robot(room(), StockPursuit(bodyRadius), planner.Pose{X: 1, Y: 2})
	r.Fail(Failure{KeepsTalking: true})
	fault := "unended"
	for fault == "unended" && r.fleet.Elapsed < time.Minute {
		r.Follow(goalThrough(r.place(), orb.Point{4, 2}))
		fault = await(r, 3*time.Second)
	}
	if fault != "failed to make progress" || r.fleet.Elapsed.Round(time.Second) != 10*time.Second {
		t.Errorf("got %q after %v", fault, r.fleet.Elapsed)
	}
}

func TestFailureToleranceOutlastsABoxThatGoes(t *testing.T) {
	box := Obstacle{Box: orb.Point{2.5, 2}.Bound().Pad(0.2), Unmapped: true}
	for tolerance, want := range map[float64]string{0: "collision ahead", 0.3: "collision ahead", 5: "unended", -1: "unended"} {
		r := nav2Robot(room(), with(StockPursuit(bodyRadius), nav2.Parameters{"failure_tolerance": tolerance}), planner.Pose{X: 1, Y: 2})
		r.fleet.AddObstacle(box)
		r.Follow(goalThrough(r.place(), orb.Point{4, 2}))
		if fault := await(r, 6*time.Second); fault != want || r.fleet.Bumps > 0 {
			t.Errorf("a tolerance of %g gave %q and %d bumps", tolerance, fault, r.fleet.Bumps)
		}
		if r.fleet.RemoveObstacle(box); want == "unended" && await(r, time.Minute) != "" {
			t.Errorf("with a tolerance of %g it did not drive on", tolerance)
		}
	}
}

func TestOnlyAStatefulGoalCheckerRemembersThatTheRobotWasNear(t *testing.T) {
	for _, stateful := range []bool{true, false} {
		r := nav2Robot(room(), with(StockPursuit(bodyRadius), nav2.Parameters{"general_goal_checker.stateful": stateful}), planner.Pose{X: 2, Y: 2})
		r.Follow(&msgs.Path{Poses: []msgs.PoseStamped{{Pose: msgs.NewPose(2, 2, 2)}}})
		r.fleet.Step(100 * time.Millisecond)
		r.Pose = planner.Pose{X: 2.5, Y: 2, Yaw: 2}
		if fault := await(r, 100*time.Millisecond); (fault == "") != stateful {
			t.Errorf("stateful %v gave %q", stateful, fault)
		}
	}
}

func TestANudgeBacksUpUnlessItWouldCollide(t *testing.T) {
	r := nav2Robot(room(), StockDWB(bodyRadius), planner.Pose{X: 0.8, Y: 2})
	if r.Nudge(-0.3, 0.1); await(r, time.Minute) != "" || math.Abs(r.Pose.X-0.5) > 0.02 {
		t.Errorf("it backed up to %v", r.Pose)
	}
	if r.Nudge(-0.4, 0.1); await(r, time.Minute) != "collision ahead" || r.fleet.Bumps > 0 {
		t.Errorf("it backed on to %v", r.Pose)
	}
	if NewFleet(room(), []planner.Robot{robotAt("a", 1, 1)}, Model{}).Robots[0].Nudge(0.1, 0.1) {
		t.Error("a robot with no behaviour server was nudged")
	}
}

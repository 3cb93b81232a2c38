package node_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
)

func (r *rig) goalsOf(name string) []node.Goal {
	return slices.DeleteFunc(slices.Clone(r.goals), func(g node.Goal) bool { return g.Robot != name })
}

func (r *rig) lastGoal(name string) node.Goal {
	goals := r.goalsOf(name)
	return goals[len(goals)-1]
}

func (r *rig) endGoal(name string, outcome node.GoalOutcome) {
	r.GoalEnded(r.now, r.lastGoal(name).ID, outcome, "because")
}

// drives are the goals that are more than a turn on the spot.
func drives(goals []node.Goal) []node.Goal {
	return slices.DeleteFunc(slices.Clone(goals), func(g node.Goal) bool { return planar.Length(lineOf(g.Path)) < 0.01 })
}

// obey ends a robot's goal with the robot at its last pose.
func (r *rig) obey(name string) {
	path := r.lastGoal(name).Path
	r.drive(map[string]orb.LineString{name: lineOf(path)})
	r.yaws[name] = path.Poses[len(path.Poses)-1].Pose.Orientation.Yaw()
	r.endGoal(name, node.GoalSucceeded)
	r.wait(5 * tick)
}

// face lets robots turn until their goals are drives.
func (r *rig) face(names ...string) {
	for _, name := range names {
		for len(drives([]node.Goal{r.lastGoal(name)})) == 0 {
			r.obey(name)
		}
	}
}

func TestAnUnknownControllerGetsStraightLegsWithZeroStamps(t *testing.T) {
	r := newRig(t, fleet("pose", "a"), followPath, func(s *node.Settings) {
		s.Planner.ToolWidth, s.Planner.Schedule, s.ControllerID = 0.3, true, "slow"
	})
	r.sendMap(hall(4, 4))
	r.streamed["a"] = orb.Point{1, 1}
	r.wait(2 * time.Second)
	whole, total := planar.Length(r.path("a")), 0.0
	for sent := 0; sent < len(r.goals); sent++ {
		goal := r.goals[sent]
		leg := lineOf(goal.Path)
		stamped := slices.ContainsFunc(goal.Path.Poses, func(p msgs.PoseStamped) bool { return p.Header != inFrame("map") })
		if goal.Action != "a/follow_path" || goal.ControllerID != "slow" || stamped || goal.Path.Header != inFrame("map") {
			t.Fatalf("goal %d is for %s with %q; stamped: %v", sent, goal.Action, goal.ControllerID, stamped)
		}
		length := planar.Length(leg)
		if facing := math.Remainder(goal.Path.Poses[0].Pose.Orientation.Yaw()-r.yaws["a"], 2*math.Pi); length > 0.3 && math.Abs(facing) > 0.5 ||
			length-planar.Distance(leg[0], leg[len(leg)-1]) > 0.1 {
			t.Fatalf("goal %d is bent, or starts %.2f rad from the robot's heading: %.2f", sent, facing, leg)
		}
		total += length
		r.obey("a")
	}
	if math.Abs(total-whole) > 0.05 || !r.Report().Done {
		t.Errorf("%d goals make %.2f m of %.2f; done: %v", len(r.goals), total, whole, r.Report().Done)
	}
}

func TestASuccessFarFromTheGoalCountsForNothing(t *testing.T) {
	r := newRig(t, fleet("pose", "a"), followPath, func(s *node.Settings) { s.StuckTimeout = 0 })
	r.sendMap(hall(10, 4))
	r.streamed["a"] = orb.Point{1, 1}
	r.wait(2 * time.Second)
	length := planar.Length(r.path("a"))
	for range 600 {
		r.endGoal("a", node.GoalSucceeded)
		r.wait(tick)
	}
	r.wantLogged("reported success with the robot")
	r.wantLogged("a is stuck")
	if r.wantNumber("coverage: a", "distance_left", length, 2); r.Report().Done {
		t.Error("the job is done")
	}
}

func TestARobotThatCirclesIsNoticed(t *testing.T) {
	r := startPair(t, followPath, func(s *node.Settings) { s.StuckTimeout = 10 * time.Second })
	r.face("a")
	start := r.streamed["a"]
	for i := range 150 {
		sin, cos := math.Sincos(0.2 * float64(i))
		r.streamed["a"] = orb.Point{start[0] + 0.25*sin, start[1] + 0.25 - 0.25*cos}
		r.wait(tick)
	}
	if r.wantLogged("a is stuck"); !slices.ContainsFunc(r.cancelled, func(g node.Goal) bool { return g.Robot == "a" }) {
		t.Error("its goal was left running")
	}
}

func TestPauseCancelsAndResumeGoesOnFromThere(t *testing.T) {
	r := startPair(t, followPath)
	r.face("a", "b")
	r.goals = drives(r.goals)
	first := polyline.NewRoute(lineOf(r.lastGoal("a").Path))
	r.drive(map[string]orb.LineString{"a": first.Slice(0, first.Length()/2)})
	r.command("pause")
	if len(r.cancelled) != 2 {
		t.Fatalf("the pause cancelled %d goals", len(r.cancelled))
	}
	r.endGoal("a", node.GoalCanceled)
	r.wait(time.Minute)
	if len(r.goals) != 2 || r.value("coverage", "state") != "paused" {
		t.Fatalf("there are %d goals during the pause", len(r.goals))
	}
	r.command("resume")
	r.wait(tick)
	// The server of b never answered the cancel, which must not hold b for ever.
	if from := lineOf(r.lastGoal("a").Path)[0]; len(r.goals) != 4 || planar.Distance(from, r.streamed["a"]) > 1e-6 {
		t.Errorf("there are %d goals, and that of a begins at %v", len(r.goals), from)
	}
	r.wantCauses("first")
}

func TestAReplanCancelsTheGoalsAndWaitsForTheRobotsToStop(t *testing.T) {
	r := startPair(t, followPath)
	r.command("replan")
	r.wait(time.Second)
	r.wantCauses("first")
	r.streamed["a"] = orb.Point{1.1, 1}
	r.endGoal("a", node.GoalCanceled)
	r.endGoal("b", node.GoalCanceled)
	r.wait(time.Second)
	r.wantCauses("first", "replan")
	r.wantEnds("a", orb.Point{1.1, 1}, orb.Point{1, 1})
	if len(r.cancelled) != 2 || len(r.goals) != 4 {
		t.Errorf("%d goals were sent and %d cancelled", len(r.goals), len(r.cancelled))
	}
}

func TestARobotStillDrivingAnOldGoalIsPlannedForOnceItStops(t *testing.T) {
	r := newRig(t, fleet("pose", "a"), followPath)
	r.sendMap(hall(10, 4))
	r.drive(map[string]orb.LineString{"a": {{1, 1}, {8, 1}}})
	r.wait(2 * time.Second)
	r.wantCauses("first")
	r.wantEnds("a", orb.Point{8, 1}, orb.Point{1, 1})
}

func TestALostRobotsGoalIsCancelledAndTheOthersGoesOn(t *testing.T) {
	r := startPair(t, followPath)
	delete(r.streamed, "b")
	r.wait(6 * time.Second)
	r.wantCauses("first", "b fell silent")
	if len(r.cancelled) != 1 || r.cancelled[0].Robot != "b" || len(r.goals) != 2 {
		t.Errorf("%d goals were sent and %d cancelled", len(r.goals), len(r.cancelled))
	}
}

func TestCloseCancelsEveryGoalAndSendsNoMore(t *testing.T) {
	r := startPair(t, followPath)
	r.Close(r.now)
	r.endGoal("a", node.GoalCanceled)
	r.wait(10 * time.Second)
	if len(r.cancelled) != 2 || len(r.goals) != 2 {
		t.Errorf("%d goals were sent and %d cancelled", len(r.goals), len(r.cancelled))
	}
}

func TestAServerThatComesUpLateIsStillUsed(t *testing.T) {
	r := newRig(t, fleet("pose", "a"), followPath)
	r.sendMap(hall(4, 4))
	r.streamed["a"] = orb.Point{1, 1}
	r.wait(2 * time.Second)
	for range 75 {
		r.wait(time.Second)
		r.endGoal("a", node.GoalRejected)
	}
	r.wantLogged("a/follow_path did not take its goal (because)")
	sent := len(r.goals)
	r.wait(3 * time.Second)
	if sent > 40 || len(r.goals) != sent+1 {
		t.Errorf("%d goals in 75 s, and %d after them", sent, len(r.goals)-sent)
	}
}

func TestAbortsInventNoObstacleAndEndInGivingUp(t *testing.T) {
	r := startPair(t, followPath, func(s *node.Settings) { s.StuckTimeout = 0 })
	for range 8 {
		r.endGoal("a", node.GoalAborted)
		r.wait(time.Second)
	}
	r.wantCauses("first")
	r.endGoal("a", node.GoalAborted)
	r.wait(time.Second)
	r.wantCauses("first", "a is stuck")
	r.wantPlanned(box(0, 0, 10, 4), "b")
}

func TestAGoalCancelledByAnOperatorIsNotSentAgainUntilResume(t *testing.T) {
	r := startPair(t, followPath, func(s *node.Settings) { s.StuckTimeout = 0 })
	r.endGoal("a", node.GoalCanceled)
	r.drive(map[string]orb.LineString{"a": {{1, 1}, {3, 2}}})
	r.wantCauses("first", "a had its goal cancelled by someone else")
	if sent := len(r.goalsOf("a")); sent != 1 {
		t.Errorf("a got %d goals", sent)
	}
	r.command("resume")
	r.wait(5 * time.Second)
	r.wantEnds("a", orb.Point{3, 2}, orb.Point{1, 1})
}

func TestNoGoalIsSentOnAPoseFromAFormerSource(t *testing.T) {
	r := startPair(t)
	changed := node.DefaultSettings()
	fleet("odom", "a", "b")(&changed)
	changed.Planner, changed.FollowPath, changed.SilenceTimeout = r.Report().Options, true, 0
	if err := r.Configure(r.now, changed); err != nil {
		t.Fatal(err)
	}
	clear(r.streamed)
	if r.wait(3 * time.Second); len(r.goals) > 0 || !strings.Contains(r.Report().Waiting, "a pose of a from the pose_source odom") {
		t.Errorf("%d goals were sent while waiting for %q", len(r.goals), r.Report().Waiting)
	}
}

func TestARobotThatSomeoneElseMovedIsPlannedForWhereItIs(t *testing.T) {
	r := newRig(t, fleet("pose", "a"), followPath)
	r.sendMap(hall(4, 4))
	r.streamed["a"] = orb.Point{1, 1}
	r.wait(2 * time.Second)
	r.endGoal("a", node.GoalCanceled)
	r.drive(map[string]orb.LineString{"a": {{1, 1}, {1.5, 1.5}}})
	if r.wait(2 * time.Second); r.Report().Waiting != "the resume command" {
		t.Errorf("it is waiting for %q", r.Report().Waiting)
	}
	r.command("resume")
	r.wait(3 * time.Second)
	r.wantEnds("a", orb.Point{1.5, 1.5}, orb.Point{1, 1})
}

package node_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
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

func TestSectionsMakeUpThePathAndNeverNearTheirOwnEnds(t *testing.T) {
	r := newRig(t, fleet("pose", "a"), followPath, func(s *node.Settings) { s.Planner.ToolWidth, s.ControllerID = 0.3, "slow" })
	r.sendMap(hall(4, 4))
	r.streamed["a"] = orb.Point{1, 1}
	r.wait(2 * time.Second)
	whole, total := planar.Length(r.path("a")), 0.0
	for sent := 0; sent < len(r.goals); sent++ {
		goal := r.goals[sent]
		section := lineOf(goal.Path)
		if goal.Action != "a/follow_path" || goal.ControllerID != "slow" || planar.Distance(section[0], r.streamed["a"]) > 1e-6 {
			t.Fatalf("goal %d is for %s with %q, from %v", sent, goal.Action, goal.ControllerID, section[0])
		}
		for i, p := range section {
			if left := planar.Length(section[i:]); left > 1 && planar.Distance(p, section[len(section)-1]) < 0.49 {
				t.Fatalf("goal %d passes near its end with %.1f m to go", sent, left)
			}
		}
		total += planar.Length(section)
		r.drive(map[string]orb.LineString{"a": section})
		r.endGoal("a", node.GoalSucceeded)
		r.wait(tick)
	}
	if math.Abs(total-whole) > 1e-3 || !r.Report().Done {
		t.Errorf("%d sections make %.2f m of %.2f; done: %v", len(r.goals), total, whole, r.Report().Done)
	}
}

func TestPauseCancelsAndResumeGoesOnFromThere(t *testing.T) {
	r := startPair(t, followPath)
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

func TestAbortsLeadToARetryThenAWayRoundThenGivingUp(t *testing.T) {
	r := startPair(t, followPath, func(s *node.Settings) { s.StuckTimeout = 0 })
	abort := func(times int) {
		for range times {
			r.endGoal("a", node.GoalAborted)
			r.wait(3 * time.Second)
		}
	}
	abort(2)
	r.wantCauses("first")
	if sent := len(r.goalsOf("a")); sent != 3 {
		t.Errorf("two aborts led to %d goals", sent)
	}
	abort(1)
	r.wantCauses("first", "the path of a is blocked")
	abort(6)
	r.wantLogged("a is stuck")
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

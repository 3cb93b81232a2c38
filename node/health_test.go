package node_test

import (
	"maps"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
)

func TestASilentRobotsFloorGoesToTheOtherAndComesBack(t *testing.T) {
	r := startPair(t)
	r.advance(8, "a", "b")
	spot := r.streamed["b"]
	delete(r.streamed, "b")
	r.wait(6 * time.Second)
	r.wantCauses("first", "b fell silent")
	r.wantEnds("a", r.streamed["a"], orb.Point{1, 1})
	r.wantPlanned(box(0, 0, 10, 4), "a")
	r.wantClearOf(spot.Bound().Pad(0.28), "a")
	if len(r.path("b")) > 0 {
		t.Error("the silent robot still has a path")
	}

	r.streamed["b"] = spot
	r.wait(time.Second)
	r.wantCauses("first", "b fell silent", "b returned")
	r.wantEnds("b", spot, orb.Point{9, 3})
	if share := r.planned(box(0, 0, 10, 4), "a"); share > 0.8 {
		t.Errorf("a still has %.2f of the floor", share)
	}
}

func TestAStuckRobotIsOutUntilItMoves(t *testing.T) {
	r := startPair(t, func(s *node.Settings) { s.StuckTimeout = 10 * time.Second })
	r.advance(3, "b")
	r.advance(12, "a")
	r.wantCauses("first", "b is stuck")
	r.drive(map[string]orb.LineString{"b": {r.streamed["b"], {r.streamed["b"][0] - 0.6, r.streamed["b"][1]}}})
	r.wait(time.Second)
	r.wantCauses("first", "b is stuck", "b returned")
}

func TestAPausedRobotIsNotStuck(t *testing.T) {
	r := startPair(t)
	r.advance(3, "a", "b")
	r.command("pause")
	r.wait(2 * time.Minute)
	r.command("resume")
	r.wait(5 * time.Second)
	if r.timesLogged("stuck") > 0 {
		t.Errorf("the log is %q", r.lines)
	}
}

func TestWhenTheWholeFleetIsCutOffThePlanStays(t *testing.T) {
	r := startPair(t)
	r.advance(3, "a", "b")
	places := maps.Clone(r.streamed)
	delete(r.streamed, "a")
	r.wait(time.Second)
	r.streamed = nil
	r.wait(time.Minute)
	r.wantLogged("a fell silent")
	r.streamed = places
	r.wait(2 * time.Second)
	r.wantLogged("b is back")
	r.wantCauses("first")
}

func TestStreamsThatEndBeforeAnyoneMovesStillCountAsStarts(t *testing.T) {
	r := startPair(t)
	delete(r.streamed, "a")
	r.wait(time.Second)
	delete(r.streamed, "b")
	r.wait(time.Minute)
	r.sendMap(hall(12, 4))
	r.wait(time.Second)
	r.wantCauses("first", "new floor")
	r.wantEnds("a", orb.Point{1, 1}, orb.Point{1, 1})
}

func TestAMCLMayBeSilentAtRestButNotOnTheWay(t *testing.T) {
	r := newRig(t, fleet("amcl_pose", "a", "b"))
	send := func(name string, p orb.Point) {
		r.send(name+"/amcl_pose", &msgs.PoseWithCovarianceStamped{Pose: msgs.PoseWithCovariance{Pose: msgs.NewPose(p[0], p[1], 0)}})
	}
	r.sendMap(hall(10, 4))
	send("a", orb.Point{1, 1})
	send("b", orb.Point{9, 3})
	r.wait(time.Minute)
	for place := range polyline.NewRoute(r.path("a")).Walk(0, 6, 1) {
		if int(place.At*10+0.5)%3 == 0 {
			send("a", place.Point)
		}
		r.wait(tick)
	}
	r.wantCauses("first")
	r.wait(6 * time.Second)
	r.wantCauses("first", "a fell silent")
}

func TestTheFirstPlanWaitsOnlySoLongForALateRobot(t *testing.T) {
	r := newRig(t, fleet("pose", "a", "b"))
	r.sendMap(hall(6, 4))
	r.streamed["a"] = orb.Point{1, 1}
	r.wait(4 * time.Second)
	r.wantLogged("waiting for a pose on b/pose")
	r.wantCauses()
	r.wait(2 * time.Second)
	r.wantPlanned(box(0, 0, 6, 4), "a")
	r.streamed["b"] = orb.Point{5, 3}
	r.wait(time.Second)
	r.wantCauses("first", "b joined")
}

func TestARobotThatIgnoresItsPathsGetsEverFewer(t *testing.T) {
	r := newRig(t, fleet("pose", "a"))
	r.sendMap(hall(10, 4))
	r.streamed["a"] = orb.Point{1, 2}
	r.wait(time.Second)
	for range 20 {
		r.drive(map[string]orb.LineString{"a": {{1, 2}, {9, 2.2}, {1, 2}}})
	}
	if plans := len(r.Report().Replans); plans < 2 || plans > 12 {
		t.Errorf("320 s of wandering gave %d plans", plans)
	}
}

func TestARobotCarriedOffTheMapDoesNotStopTheOthers(t *testing.T) {
	r := startPair(t)
	r.advance(3, "a", "b")
	r.streamed["b"] = orb.Point{40, 3}
	r.wait(3 * time.Second)
	r.wantLogged("b is off the free floor")
	r.wantPlanned(box(0, 0, 10, 4), "a")
}

func TestAnImpossibleStartHoldsUpTheFirstPlanOnlySoLong(t *testing.T) {
	r := newRig(t)
	r.sendMap(hall(6, 4))
	r.sendPoses(orb.Point{1, 1}, orb.Point{9, 3})
	r.wait(4 * time.Second)
	r.wantLogged(`robot "robot2": start is off the map`)
	r.wantCauses()
	r.wait(2 * time.Second)
	r.wantLogged("robot2 is off the free floor")
	r.wantPlanned(box(0, 0, 6, 4), "robot1")

	r.sendMap(hall(10, 4))
	r.wait(time.Second)
	r.wantCauses("first", "robot2 returned")
	r.wantEnds("robot2", orb.Point{9, 3}, orb.Point{9, 3})

	r.sendPoses(orb.Point{1, 1}, orb.Point{40, 3})
	r.wait(time.Minute)
	r.wantLogged("keeping the last good plan")
	r.wantCauses("first", "robot2 returned")
}

func TestAFleetWithNoPossibleStartGetsNoPlan(t *testing.T) {
	r := newRig(t)
	r.sendMap(hall(6, 4))
	r.sendPoses(orb.Point{-5, 1}, orb.Point{9, 3})
	r.wait(time.Minute)
	r.wantCauses()
	if state, tries := r.value("coverage", "state"), r.timesLogged("planning, for"); state != "failed" || tries != 2 {
		t.Errorf("the state is %s after %d tries", state, tries)
	}
}

func TestARobotThatNeverSetsOffIsStuckOnceTheOthersHaveFinished(t *testing.T) {
	r := startPair(t)
	r.drive(map[string]orb.LineString{"a": r.path("a")})
	r.wait(25 * time.Second)
	r.wantCauses("first")
	r.wait(10 * time.Second)
	r.wantCauses("first", "b is stuck")
	r.wantPlanned(box(0, 0, 10, 4), "a")
}

package node_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
)

func TestMapAndPosesInEitherOrderGiveTheSamePlan(t *testing.T) {
	mapFirst, posesFirst := newRig(t), newRig(t)
	mapFirst.sendMap(hall(6, 4))
	posesFirst.sendPoses(orb.Point{1, 1}, orb.Point{5, 3})
	mapFirst.wait(15 * time.Second)
	posesFirst.wait(15 * time.Second)
	if got := mapFirst.timesLogged("waiting for poses on robot_poses"); got != 2 {
		t.Errorf("said %d times in 15 s that it waits for poses: %q", got, mapFirst.lines)
	}
	posesFirst.wantLogged("waiting for a map on map")

	mapFirst.sendPoses(orb.Point{1, 1}, orb.Point{5, 3})
	posesFirst.sendMap(hall(6, 4))
	mapFirst.wait(time.Second)
	posesFirst.wait(time.Second)
	mapFirst.wantEnds("robot1", orb.Point{1, 1}, orb.Point{1, 1})
	mapFirst.wantPlanned(box(0, 0, 6, 4), "robot1", "robot2")
	if !slices.Equal(mapFirst.path("robot2"), posesFirst.path("robot2")) {
		t.Error("the order of the inputs changed the plan")
	}
}

func TestPosesSentOnceKeepTheirPlan(t *testing.T) {
	r := newRig(t)
	r.sendMap(hall(6, 4))
	r.sendPoses(orb.Point{1, 1}, orb.Point{5, 3})
	r.wait(5 * time.Minute)
	r.wantCauses("the first plan")
	if state, goals := r.value("coverage", "state"), len(r.goals); state != "planned" || goals > 0 || r.Report().SweptArea > 0 {
		t.Errorf("the state is %s, with %d goals and %g m² swept", state, goals, r.Report().SweptArea)
	}
}

func TestNewStartsGiveAFreshPlan(t *testing.T) {
	r := newRig(t)
	r.sendMap(hall(6, 4))
	for _, starts := range [][]orb.Point{{{1, 1}, {5, 3}}, {{2, 1}, {5, 3}}, {{4, 3.5}, {5, 3}}, {{4, 3.5}, {5, 3}, {1, 2}}, {{4, 3.5}}} {
		r.sendPoses(starts...)
		r.wait(time.Second)
		r.wantEnds("robot1", starts[0], starts[0])
	}
	r.wantCauses("first", "robot1 has a new start", "robot1 has a new start", "robot3 joined", "robot2 left the fleet, robot3 left the fleet")
	r.wantPlanned(box(0, 0, 6, 4), "robot1")
	if len(r.path("robot2")) > 0 || r.Report().SweptArea > 0 {
		t.Errorf("robot2 still has %d poses, and %g m² count as swept", len(r.path("robot2")), r.Report().SweptArea)
	}
}

func TestCommands(t *testing.T) {
	r := startPair(t)
	r.advance(10, "a", "b")
	before := r.Report().SweptArea
	r.send("~/command", &msgs.String{Data: " Replan\n"})
	r.wait(time.Second)
	r.wantEnds("a", r.streamed["a"], orb.Point{1, 1})
	r.command("reset")
	r.wait(time.Second)
	r.wantCauses("first", "the replan command", "the reset command")
	r.wantEnds("b", r.streamed["b"], orb.Point{9, 3})
	r.wantPlanned(box(0, 0, 10, 4), "a", "b")
	if after := r.Report().SweptArea; before < 8 || after > 1 {
		t.Errorf("%g m² were swept before the reset and %g after it", before, after)
	}
	if _, err := r.Command(r.now, "stop"); err == nil || !strings.Contains(err.Error(), "replan, pause, resume or reset") {
		t.Errorf("an unknown command gave %v", err)
	}
}

func TestConfigure(t *testing.T) {
	r := startPair(t)
	narrow := planar.Length(r.path("a"))
	for _, change := range []func(*node.Settings){
		func(s *node.Settings) { s.StuckTimeout = time.Minute },
		func(s *node.Settings) { s.Planner.ToolWidth = 1 },
		func(s *node.Settings) { s.Robots = []string{"a", "b", "c"} },
	} {
		change(&r.settings)
		if err := r.Configure(r.now, r.settings); err != nil {
			t.Fatal(err)
		}
		r.wait(time.Second)
	}
	r.wantCauses("first", "changed settings")
	if wide := planar.Length(r.path("a")); wide > 0.75*narrow {
		t.Errorf("twice the tool width took the path only from %.1f to %.1f m", narrow, wide)
	}
	if !slices.ContainsFunc(r.Subscriptions(), func(s node.Subscription) bool { return s.Topic == "c/pose" }) {
		t.Error("the new robot's topic is not wanted")
	}
	refused := r.settings
	refused.Robots, refused.Planner.ToolWidth = []string{"a", "a"}, 2
	if r.Configure(r.now, refused) == nil {
		t.Error("a repeated name was accepted")
	}
	r.wait(time.Second)
	r.wantCauses("first", "changed settings")
}

func TestAMessageOfTheWrongTypeIsReported(t *testing.T) {
	r := newRig(t)
	r.send("map", &msgs.String{})
	r.wantLogged("ignoring a message on map: it is not a nav_msgs/msg/OccupancyGrid")
}

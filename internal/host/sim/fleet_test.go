package sim

import (
	"math"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/planner"
)

func emptyFloor(width, height int) *planner.Grid {
	return &planner.Grid{Width: 10 * width, Height: 10 * height, Resolution: 0.1, Data: make([]int8, 100*width*height)}
}

func robotAt(name string, x, y float64) planner.Robot {
	return planner.Robot{Name: name, Start: planner.Pose{X: x, Y: y}}
}

func pathThrough(points ...orb.Point) *msgs.Path {
	path := new(msgs.Path)
	for _, p := range points {
		path.Poses = append(path.Poses, msgs.PoseStamped{Pose: msgs.NewPose(p[0], p[1], 0)})
	}
	return path
}

func TestSpeedAndTurnRateSetTheTime(t *testing.T) {
	robot := robotAt("a", 1, 1)
	robot.Speed = 0.5
	fleet := NewFleet(emptyFloor(5, 5), []planner.Robot{robot}, Model{TurnRate: math.Pi / 4})
	r, corners := fleet.Robot("a"), orb.LineString{{1, 1}, {3, 1}, {3, 2}}
	r.Follow(pathThrough(corners...))
	// Passing a centimetre inside the corner saves 0.1 s.
	if early := fleet.Step(7800 * time.Millisecond); len(early) > 0 || math.Abs(r.Left()-0.05) > 0.002 {
		t.Fatalf("3 m and a quarter turn take 7.9 s, but after 7.8 s %g m are left", r.Left())
	}
	if endings := fleet.Step(200 * time.Millisecond); len(endings) != 1 || endings[0].Fault != "" || !orb.Equal(orb.Round(r.Track), corners) {
		t.Errorf("got %v with the track %v", endings, r.Track)
	}
}

func TestContactsAreCountedOnceEach(t *testing.T) {
	for gap, want := range map[float64]int{0: 2, 0.39: 2, 0.4: 0} {
		fleet := NewFleet(emptyFloor(9, 3), []planner.Robot{robotAt("a", 1, 1), robotAt("b", 4, 1+gap)}, Model{Radius: 0.2})
		for _, to := range []orb.Point{{8, 1}, {1, 1}} {
			fleet.Robots[0].Follow(pathThrough(fleet.Robots[0].place(), to))
			fleet.Step(time.Minute)
		}
		if fleet.Contacts != want {
			t.Errorf("passing twice at %g m gave %d contacts", gap, fleet.Contacts)
		}
	}
}

func TestAnObstacleWaitsForRoomAndThenStopsARobot(t *testing.T) {
	given := emptyFloor(6, 2)
	fleet := NewFleet(given, []planner.Robot{robotAt("a", 1, 1)}, Model{Radius: 0.3})
	if fleet.AddObstacle(Obstacle{Box: orb.Point{1.5, 1}.Bound().Pad(0.3)}) || !fleet.AddObstacle(Obstacle{Box: orb.Point{4, 1}.Bound().Pad(0.5)}) {
		t.Fatal("a box fell on the robot, or none appeared")
	}
	r, middle := fleet.Robots[0], 10*given.Width+40
	r.Follow(pathThrough(orb.Point{1, 1}, orb.Point{5, 1}))
	if endings := fleet.Step(time.Minute); len(endings) != 1 || endings[0].Fault == "" || math.Abs(r.Pose.X-3.25) > 0.06 {
		t.Errorf("got %v at %v", endings, r.Pose)
	}
	if fleet.Map().Data[middle] != 100 || given.Data[middle] != 0 {
		t.Error("the box is not on the new map alone")
	}
}

func TestFollowRefusesWhatCannotBeDriven(t *testing.T) {
	r := NewFleet(emptyFloor(2, 2), []planner.Robot{robotAt("a", 1, 1)}, Model{}).Robots[0]
	if r.Follow(pathThrough()) || r.Follow(pathThrough(orb.Point{1, math.NaN()})) {
		t.Error("a bad path was taken")
	}
}

func TestBumpsAreCountedOnceEach(t *testing.T) {
	for y, want := range map[float64]int{2: 2, 2.3: 2, 2.35: 0} {
		fleet := NewFleet(room(orb.Point{1.5, 2}, orb.Point{3, 2}), []planner.Robot{robotAt("a", 0.5, y)}, Model{Radius: 0.2})
		if drive(fleet.Robots[0], pathThrough(orb.Point{0.5, y}, orb.Point{4, y})); fleet.Bumps != want {
			t.Errorf("passing two pillars at %g gave %d bumps", y, fleet.Bumps)
		}
	}
}

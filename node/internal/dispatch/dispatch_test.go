package dispatch

import (
	"math"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
	"github.com/fleetcover/fleetcover/node/internal/envtest"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
	"github.com/fleetcover/fleetcover/node/internal/state"
	"github.com/fleetcover/fleetcover/node/internal/tracker"
	"github.com/fleetcover/fleetcover/node/internal/world"
	"github.com/fleetcover/fleetcover/planner"
)

var (
	tight = nav2.Profile{Controller: "FollowPath", Kind: nav2.Pursuit, Lookahead: 0.2, PivotAngle: 0.3, GoalTolerance: 0.05, YawTolerance: 0.25}
	loose = nav2.Profile{Controller: "FollowPath", Kind: nav2.DWB, Lookahead: 1.5, GoalTolerance: 0.25, YawTolerance: 0.25}
)

// bench is one robot at (1, 1), facing along a route with a gentle bend at (3, 1) and a sharp one at (5, 1.5).
type bench struct {
	*Dispatcher
	*envtest.Env
	r     *fleet.Robot
	goals []Goal
}

func newBench(controller nav2.Profile) *bench {
	e := envtest.New()
	e.Settings.FollowPath, e.Room = true, 0.04
	w := world.New(e.Env)
	w.Map = envtest.Hall(8, 6)
	f := fleet.New(e.Env, tracker.Ground{CrossesWall: w.CrossesWall, Sweep: func(_, _ orb.Point) {}}, w.IsFree, nil)
	f.SetMembers([]string{"a"})
	b := &bench{Dispatcher: New(e.Env, w, f), Env: e, r: f.Robots[0]}
	b.Send, b.Cancel, b.r.Controller = func(g Goal) { b.goals = append(b.goals, g) }, func(Goal) {}, controller
	b.moveTo(1, 1)
	w.Refresh(f.Scene())
	b.r.Reroute(polyline.NewRoute(orb.LineString{{1, 1}, {3, 1}, {5, 1.5}, {5, 4}}), false, nil)
	return b
}

func (b *bench) moveTo(x, y float64) { b.fleet.Observe(b.r, planner.Pose{X: x, Y: y}, time.Time{}) }

func (b *bench) tick(limit float64) {
	b.Wait(100 * time.Millisecond)
	b.Tick(map[*fleet.Robot]float64{b.r: min(limit, b.r.Route.Length())})
}

func (b *bench) end() (orb.Point, float64) {
	poses := b.goals[len(b.goals)-1].Path.Poses
	last := poses[len(poses)-1].Pose
	return orb.Point{last.Position.X, last.Position.Y}, last.Orientation.Yaw()
}

func TestAGoalEndsWhereItsControllerWouldCutAndRunsOnByTheTolerance(t *testing.T) {
	for name, c := range map[string]struct {
		controller nav2.Profile
		end        orb.Point
		yaw        float64
	}{
		"tight":   {tight, orb.Point{5.039, 1.51}, math.Pi / 2},
		"loose":   {loose, orb.Point{3.24, 1}, math.Atan2(0.5, 2) + 0.25},
		"unknown": {nav2.Profile{}, orb.Point{3, 1}, math.Atan2(0.5, 2)},
	} {
		b := newBench(c.controller)
		b.tick(math.Inf(1))
		if end, yaw := b.end(); planar.Distance(end, c.end) > 0.002 || math.Abs(yaw-c.yaw) > 0.01 {
			t.Errorf("%s: the goal ends at %.3f facing %.2f", name, end, yaw)
		}
	}
}

func TestAWayThatOpensByCentimetresGivesNoBurstOfGoals(t *testing.T) {
	b := newBench(tight)
	for i := range 10 {
		b.tick(0.025 * float64(i+1))
	}
	if len(b.goals) > 0 || b.r.State != state.Held {
		t.Fatalf("%d goals; the robot is %s", len(b.goals), b.r.State)
	}
	for range 11 {
		b.tick(0.25)
	}
	if len(b.goals) != 1 {
		t.Errorf("%d goals once the way has stopped opening", len(b.goals))
	}
}

func TestRightOfWayGoesByThePoseAndNotTheReply(t *testing.T) {
	b := newBench(nav2.Profile{})
	b.tick(math.Inf(1))
	for x := 1.1; x < 2.75; x += 0.1 {
		b.moveTo(x, 1)
	}
	b.GoalEnded(b.goals[0].ID, Succeeded, "")
	if b.r.Progress != 2 || math.Abs(b.r.Confirmed-1.71) > 1e-6 {
		t.Errorf("the next goal begins at %g m, and others may count on %g", b.r.Progress, b.r.Confirmed)
	}
}

func TestASecondAbortByAWallBacksTheRobotAway(t *testing.T) {
	b, nudged := newBench(tight), 0.0
	b.Nudge = func(_ uint64, _ string, metres, _ float64) bool { nudged = metres; return true }
	b.moveTo(7.8, 1)
	for range 2 {
		b.tick(math.Inf(1))
		b.GoalEnded(b.goals[len(b.goals)-1].ID, Aborted, "")
		b.Wait(time.Second)
	}
	if b.tick(math.Inf(1)); nudged >= 0 || len(b.goals) != 2 {
		t.Errorf("nudged by %g m after %d goals", nudged, len(b.goals))
	}
}

package sim

import (
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/planner"
)

var nav2Like = Model{Lookahead: 0.4, GoalTolerance: 0.25}

// This fault is what makes the pursuer a fair test of the mission's sections.
func TestThePursuerTakesAWholeLoopForDoneAtOnce(t *testing.T) {
	fleet := NewFleet(emptyFloor(6, 6), []planner.Robot{robotAt("a", 1, 1)}, nav2Like)
	fleet.Robots[0].Follow(pathThrough(orb.Point{1, 1}, orb.Point{5, 1}, orb.Point{5, 5}, orb.Point{1, 5}, orb.Point{1, 1}))
	if endings := fleet.Step(time.Second); len(endings) != 1 || fleet.Robots[0].Driven > 0 {
		t.Errorf("got %v after %g m", endings, fleet.Robots[0].Driven)
	}
}

func TestSectionsKeepThePursuerFromSkippingCloseLanes(t *testing.T) {
	scenario := scenarioOn(emptyFloor(4, 4), robotAt("a", 1, 1))
	scenario.Model, scenario.Settings.MissedPasses = nav2Like, 0
	scenario.Settings.Planner.ToolWidth, scenario.Settings.Planner.Overlap = 0.5, 0.4
	run := mustFinish(t, scenario)
	if share := run.Fleet.Robots[0].Driven / run.First.Assignments[0].Length; share < 0.85 || sweptIn(run) < run.First.SweptFraction-0.01 {
		t.Errorf("drove %.2f of lanes 0.3 m apart and swept %.3f of the planned %.3f", share, sweptIn(run), run.First.SweptFraction)
	}
}

func TestALookaheadBelowTheGoalToleranceStillDrives(t *testing.T) {
	scenario := scenarioOn(emptyFloor(3, 3), robotAt("a", 1, 1))
	scenario.Model = Model{Lookahead: 0.2, GoalTolerance: 0.25}
	if swept := sweptIn(mustFinish(t, scenario)); swept < 0.98 {
		t.Errorf("it swept %.3f", swept)
	}
}

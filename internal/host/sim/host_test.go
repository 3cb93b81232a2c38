package sim

import (
	"reflect"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

func hostOf(t *testing.T, scenario Scenario) host {
	t.Helper()
	s, err := begin(t.Context(), scenario)
	if err != nil {
		t.Fatal(err)
	}
	return host{s}
}

func TestTheHostDescribesTheControllersAsTheyAre(t *testing.T) {
	type facts struct {
		kind                                nav2.Kind
		speed, lookahead, tolerance, radius float64
	}
	for name, c := range map[string]struct {
		model Model
		speed float64
		want  facts
	}{
		"exact":               {want: facts{nav2.Exact, 1, 0, 0, 0}},
		"lookahead":           {nav2Like, 0.7, facts{nav2.Pursuit, 0.7, 0.4, 0.25, 0}},
		"DWB":                 {Model{Controller: StockDWB(0.22)}, 0, facts{nav2.DWB, 0.26, 1.5, 0.25, 0.22}},
		"RPP with own speeds": {Model{Controller: StockPursuit(0.22)}, 0.3, facts{nav2.Pursuit, 0.3, 0.6, 0.25, 0.22}},
	} {
		scenario := scenarioOn(room(), planner.Robot{Name: "a", Start: planner.Pose{X: 1, Y: 1}, Speed: c.speed})
		scenario.Model = c.model
		h := hostOf(t, scenario)
		parameters, pending := h.Controller("a")
		p := nav2.Read(parameters, "", "")
		if got := (facts{p.Kind, p.Speed, p.Lookahead, p.GoalTolerance, p.Radius}); pending || got != c.want || h.Fleet.Robots[0].Speed != p.Speed {
			t.Errorf("%s: got %+v for a robot of %g m/s, want %+v", name, got, h.Fleet.Robots[0].Speed, c.want)
		}
	}
}

func TestTheBodyIsTheFootprintUnlessItIsGiven(t *testing.T) {
	for given, want := range map[bool]float64{false: 0.3, true: 0.15} {
		scenario := scenarioOn(room(), robotAt("a", 1, 1))
		scenario.Model.Controller, scenario.Settings.Planner.RobotRadius, scenario.BodyGiven = StockDWB(0.3), 0.15, given
		if h := hostOf(t, scenario); h.Fleet.model.Radius != want || h.BodyGiven() != given {
			t.Errorf("given %v: the radius is %g", given, h.Fleet.model.Radius)
		}
	}
}

func TestEachGoalEndsOnce(t *testing.T) {
	scenario := scenarioOn(room(), robotAt("a", 1, 1))
	scenario.Model = Model{Controller: StockPursuit(bodyRadius), Behaviours: true}
	h := hostOf(t, scenario)
	clear(h.goals)
	h.ended = nil
	goal := func(id uint64) node.Goal {
		return node.Goal{ID: id, Robot: "a", Path: goalThrough(orb.Point{1, 1}, orb.Point{4, 1})}
	}
	h.FollowPath(goal(101))
	h.FollowPath(goal(102))
	h.CancelGoal(goal(101))
	if h.Fleet.Step(time.Second); h.Fleet.Robots[0].Driven < 0.3 {
		t.Error("cancelling a replaced goal stopped the robot")
	}
	h.Nudge(103, "a", -0.2, 0.1)
	h.CancelGoal(goal(103))
	const replaced = "replaced by a newer goal"
	if want := []goalEnd{{101, node.GoalAborted, replaced}, {102, node.GoalAborted, replaced}, {103, node.GoalCanceled, ""}}; !reflect.DeepEqual(h.ended, want) {
		t.Errorf("got %v", h.ended)
	}
}

func TestAGoalForAPluginThatIsNotThereAborts(t *testing.T) {
	scenario := scenarioOn(room(), robotAt("a", 1, 1))
	scenario.Model.Controller, scenario.Settings.ControllerID = StockPursuit(bodyRadius), "Other"
	h := hostOf(t, scenario)
	h.FollowPath(node.Goal{ID: 101, Robot: "a", Path: goalThrough(orb.Point{1, 1}, orb.Point{4, 1})})
	if h.Fleet.Step(time.Second); h.Fleet.Robots[0].Driven > 0 || h.ended[len(h.ended)-1] != (goalEnd{101, node.GoalAborted, "there is no such plugin"}) {
		t.Errorf("got %v", h.ended)
	}
}

package sim

import (
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/mapgen"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/planner"
)

const scrubber = "[[0.55,0.28],[0.55,-0.28],[-0.25,-0.28],[-0.25,0.28]]"

var vehicleKinds = map[string]func(*planner.Options){
	"long":    func(o *planner.Options) { o.Footprint = scrubber },
	"backing": func(o *planner.Options) { o.Footprint, o.Reverse = scrubber, true },
	"steered": func(o *planner.Options) { o.RobotRadius, o.TurningRadius = 0.3, 0.4 },
	"car":     func(o *planner.Options) { o.Footprint, o.TurningRadius, o.Reverse = scrubber, 0.6, true },
}

func vehiclesInOffice(kind func(*planner.Options)) Scenario {
	scenario := scenarioOn(mapgen.Office(11, 10, 0.05, 1), planner.Robot{Name: "a", Start: planner.Pose{X: 1.5, Y: 4.2}}, planner.Robot{Name: "b", Start: planner.Pose{X: 1.5, Y: 5.8}})
	scenario.Settings.Planner.ToolWidth, scenario.Settings.Planner.Speed = 0.7, 0.5
	kind(&scenario.Settings.Planner)
	return scenario
}

func TestVehiclesTakeOverFromOneThatFailsAndTouchNothing(t *testing.T) {
	t.Parallel()
	for name, kind := range vehicleKinds {
		scenario := vehiclesInOffice(kind)
		scenario.Settings.Planner.Schedule, scenario.Failures = true, []Failure{{Robot: "b", At: 0.3}}
		var warnings []string
		scenario.Log = func(_ time.Duration, _ uint8, text string) {
			if strings.Contains(text, "follow_path") {
				warnings = append(warnings, text)
			}
		}
		run, err := Run(t.Context(), scenario)
		if err != nil {
			t.Fatal(err)
		}
		report, a := run.Mission.Report(), run.Fleet.Robots[0]
		if run.Fleet.Bumps+run.Fleet.Contacts+len(warnings) > 0 || report.SweptFraction < 0.9 || len(causesOf(run)) != 1 {
			t.Errorf("%s: %d bumps, %d contacts, %.3f swept, replans for %q, and %q", name, run.Fleet.Bumps, run.Fleet.Contacts, report.SweptFraction, causesOf(run), warnings)
		}
		home, barred := planar.Distance(a.place(), placeOf(a.Start)) < 0.01, planar.Distance(run.Fleet.Robots[1].place(), placeOf(a.Start)) < 1.5
		if reverses := run.Fleet.Tracks().Assignments[0].Reverse != nil; reverses != scenario.Settings.Planner.Reverse || !home && !barred {
			t.Errorf("%s ends at %v, with b at %v; it has reversed: %v", name, a.Pose, run.Fleet.Robots[1].Pose, reverses)
		}
	}
}

func TestVehiclesRechargeAndFollowWithALookahead(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"long", "car"} {
		scenario := vehiclesInOffice(vehicleKinds[name])
		o := &scenario.Settings.Planner
		o.Margin, o.Overlap, o.Runtime, o.ChargeTime, o.Acceleration, o.TurnRate = 0.06, 0.08, 220, 20, 0.5, 1
		scenario.Model.Lookahead, scenario.Model.GoalTolerance = 0.25, 0.05
		run := mustFinish(t, scenario)
		recharges := len(run.Fleet.Robots[0].Recharges) + len(run.Fleet.Robots[1].Recharges)
		if swept := run.Mission.Report().SweptFraction; swept < 0.88 || run.Fleet.Bumps > 0 || recharges == 0 {
			t.Errorf("%s: %.3f swept, with %d bumps and %d recharges", name, swept, run.Fleet.Bumps, recharges)
		}
	}
}

func TestASimulatedVehicleKeepsToItsShapeAndLimits(t *testing.T) {
	steered := Model{Radius: 0.2, Steering: motion.Steering{TurningRadius: 1}}
	reversing := Model{Radius: 0.2, Steering: motion.Steering{TurningRadius: 1, Reverse: true}}
	for name, c := range map[string]struct {
		model Model
		line  orb.LineString
		fault string
		bumps int
	}{
		"a corner":             {steered, orb.LineString{{1, 2}, {2, 2}, {2, 3}}, tooTight, 0},
		"sideways":             {steered, orb.LineString{{1, 2}, {1, 3}}, offThePath, 0},
		"backwards":            {steered, orb.LineString{{1, 2}, {0.5, 2}}, noReverse, 0},
		"backwards with leave": {reversing, orb.LineString{{1, 2}, {0.5, 2}}, "", 0},
		"a nose at the wall":   {Model{Footprint: scrubber}, orb.LineString{{1, 2}, {3.6, 2}}, "", 1},
		"a nose short of it":   {Model{Footprint: scrubber}, orb.LineString{{1, 2}, {3.45, 2}}, "", 0},
		"swinging there":       {Model{Footprint: scrubber}, orb.LineString{{1, 2}, {3.45, 2}, {3.45, 3}}, "", 1},
	} {
		f := NewFleet(&planner.Grid{Width: 80, Height: 80, Resolution: 0.05, Data: make([]int8, 80*80)}, []planner.Robot{{Start: planner.Pose{X: 1, Y: 2}}}, c.model)
		path := new(msgs.Path)
		for _, p := range c.line {
			path.Poses = append(path.Poses, msgs.PoseStamped{Pose: msgs.NewPose(p[0], p[1], 0)})
		}
		f.Robots[0].Follow(path)
		if endings := f.Step(time.Minute); len(endings) != 1 || endings[0].Fault != c.fault || f.Bumps != c.bumps {
			t.Errorf("%s: got %+v and %d bumps", name, endings, f.Bumps)
		}
	}
}

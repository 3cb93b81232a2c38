package nav2

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/format/nav2file"
	"github.com/fleetcover/fleetcover/internal/host/sim"
	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

// floorOf is a walled floor at 5 cm a pixel, solid wherever a rule says.
func floorOf(width, height float64, solid func(x, y float64) bool) *planner.Grid {
	g := &planner.Grid{Width: int(width*20) + 4, Height: int(height*20) + 4, Resolution: 0.05, Origin: planner.Pose{X: -0.1, Y: -0.1}}
	g.Data = make([]int8, g.Width*g.Height)
	for i := range g.Data {
		if p := g.ToWorld(float64(i%g.Width), float64(i/g.Width)); p[0] < 0 || p[1] < 0 || p[0] > width || p[1] > height || solid(p[0], p[1]) {
			g.Data[i] = 100
		}
	}
	return g
}

func pillars() *planner.Grid {
	return floorOf(3.8, 3.8, func(x, y float64) bool { return math.Hypot(math.Abs(x-1.9)-0.6, math.Abs(y-1.9)-0.6) < 0.15 })
}

func flat() *planner.Grid {
	return floorOf(7, 3.5, func(x, y float64) bool { return math.Abs(x-3) < 0.06 && math.Abs(y-1.7) > 0.5 })
}

func tuned(t *testing.T) nav2.Parameters {
	t.Helper()
	parameters, err := nav2file.Load("../../launch/nav2_controller.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return parameters
}

// job is a run with the values of launch/parameters.yaml.
type job struct {
	sim.Scenario
	run      *sim.Simulation
	report   node.Report
	log      []string
	warnings []string
	estimate float64
}

func newJob(g *planner.Grid, controller nav2.Parameters, starts ...planner.Pose) *job {
	j := &job{Scenario: sim.Scenario{Map: g, Settings: node.DefaultSettings(), Model: sim.Model{Controller: controller}}}
	o := &j.Settings.Planner
	o.Effort, o.Margin, o.Overlap, o.Acceleration, o.TurnRate, o.Schedule = planner.EffortFast, 0.04, 0.08, 0.5, 1, len(starts) > 1
	for i, start := range starts {
		j.Robots = append(j.Robots, planner.Robot{Name: fmt.Sprint("r", i+1), Start: start})
	}
	j.Log = func(at time.Duration, level uint8, text string) {
		if j.log = append(j.log, fmt.Sprint(at, " ", text)); level >= 30 {
			j.warnings = append(j.warnings, text)
		}
	}
	j.Record = func(_ time.Time, _ string, message msgs.Message) {
		if d, ok := message.(*msgs.DiagnosticArray); ok && j.estimate == 0 {
			j.estimate, _ = strconv.ParseFloat(d.Status[0].Values[2].Value, 64)
		}
	}
	return j
}

func (j *job) start(t *testing.T) *job {
	t.Helper()
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(strings.Join(j.log[:min(len(j.log), 40)], "\n"))
		}
	})
	var err error
	if j.run, err = sim.Run(t.Context(), j.Scenario); err != nil {
		t.Fatal(err)
	}
	j.report, _ = j.run.Outcome()
	return j
}

// wantSwept also wants no contact, and every robot at its dock.
func (j *job) wantSwept(t *testing.T, least float64) {
	t.Helper()
	fleet := j.run.Fleet
	if !j.report.Done || j.report.SweptFraction < least || fleet.Contacts+fleet.Bumps > 0 {
		t.Errorf("done %v with %.3f swept, %d contacts of robots and %d with obstacles", j.report.Done, j.report.SweptFraction, fleet.Contacts, fleet.Bumps)
	}
	for _, r := range fleet.Robots {
		if gap := planar.Distance(r.Track[0], r.Track[len(r.Track)-1]); gap > 0.15 {
			t.Errorf("%s ends %.2f m from its dock", r.Name, gap)
		}
	}
}

func (j *job) warnsOf(text string) bool {
	return slices.ContainsFunc(j.warnings, func(line string) bool { return strings.Contains(line, text) })
}

func TestEveryControllerSweepsAFloorWithPillars(t *testing.T) {
	for name, c := range map[string]struct {
		controller nav2.Parameters
		advice     string
	}{
		"tuned":     {tuned(t), ""},
		"stock RPP": {sim.StockPursuit(0.2), "FollowPath.lookahead_dist is 0.6"},
		"stock DWB": {sim.StockDWB(0.2), "xy_goal_tolerance is 0.25"},
	} {
		t.Run(name, func(t *testing.T) {
			j := newJob(pillars(), c.controller, planner.Pose{X: 0.63, Y: 0.52, Yaw: 3}).start(t)
			j.wantSwept(t, 0.97)
			if ratio := j.run.FinishTime().Seconds() / j.estimate; ratio < 0.7 || ratio > 1.4 {
				t.Errorf("it took %.2f times the first estimate", ratio)
			}
			if c.advice == "" && j.warnsOf("; use ") || !j.warnsOf(c.advice) && c.advice != "" || len(j.report.Replans) > 2 {
				t.Errorf("%d plans, and the warnings %q", len(j.report.Replans), j.warnings)
			}
		})
	}
}

func TestAScheduledPairPlansRoundABoxThatOnlyItsCostmapsShow(t *testing.T) {
	for name, c := range map[string]struct {
		until, least float64
	}{"it stays": {0, 0.93}, "it goes": {0.7, 0.98}} {
		t.Run(name, func(t *testing.T) {
			j := newJob(flat(), tuned(t), planner.Pose{X: 0.6, Y: 0.6}, planner.Pose{X: 0.6, Y: 1.3})
			j.Obstacles = []sim.Obstacle{{Box: orb.Bound{Min: orb.Point{5, 1.2}, Max: orb.Point{5.9, 2.1}}, Until: c.until, Unmapped: true}}
			j.start(t).wantSwept(t, c.least)
			if stays := c.until == 0; strings.Contains(j.report.Shortfall, "blocked") != stays || j.warnsOf("aborted") {
				t.Errorf("the shortfall is %q, and the warnings are %q", j.report.Shortfall, j.warnings)
			}
		})
	}
}

func TestABoxThatBarelyJutsFromAWallIsSeen(t *testing.T) {
	j := newJob(floorOf(4, 1.5, func(_, _ float64) bool { return false }), tuned(t), planner.Pose{X: 0.6, Y: 0.6})
	j.Obstacles = []sim.Obstacle{{Box: orb.Bound{Min: orb.Point{2, -0.1}, Max: orb.Point{2.6, 0.1}}, Unmapped: true}}
	if j.start(t).wantSwept(t, 0.93); j.warnsOf("aborted") {
		t.Errorf("the warnings are %q", j.warnings)
	}
}

func TestARobotKeepsMovingFromOneGoalToTheNext(t *testing.T) {
	j := newJob(floorOf(12, 1, func(_, _ float64) bool { return false }), tuned(t), planner.Pose{X: 0.5, Y: 0.3})
	j.Settings.SectionLength = 2
	last, slowest := orb.Point{}, math.Inf(1)
	j.Watch = func(run *sim.Simulation) {
		r := run.Fleet.Robots[0]
		here := orb.Point{r.Pose.X, r.Pose.Y}
		if here[0] > 2 && here[0] < 10 {
			slowest = min(slowest, planar.Distance(last, here)*10)
		}
		last = here
	}
	if j.start(t).wantSwept(t, 0.97); slowest < 0.3 {
		t.Errorf("it slowed to %.2f m/s in the middle of a lane", slowest)
	}
}

func TestARobotThatStartsHardByAWallGetsOut(t *testing.T) {
	for name, controller := range map[string]nav2.Parameters{"tuned": tuned(t), "stock RPP": sim.StockPursuit(0.2), "stock DWB": sim.StockDWB(0.2)} {
		for _, behaviours := range []bool{false, true} {
			t.Run(fmt.Sprint(name, " behaviours ", behaviours), func(t *testing.T) {
				j := newJob(floorOf(2, 1.5, func(_, _ float64) bool { return false }), controller, planner.Pose{X: 1.01, Y: 0.24, Yaw: -1.4})
				j.Model.Behaviours = behaviours
				j.start(t).wantSwept(t, 0.95)
			})
		}
	}
}

func TestARobotThatCannotMoveIsNotAtLevelOK(t *testing.T) {
	j := newJob(floorOf(2, 1.5, func(_, _ float64) bool { return false }), tuned(t), planner.Pose{X: 1, Y: 0.16, Yaw: -1.57})
	var earlyLevel *uint8
	j.Record = func(at time.Time, _ string, message msgs.Message) {
		if d, ok := message.(*msgs.DiagnosticArray); ok && earlyLevel == nil && at.Sub(sim.Start) > 4*time.Second {
			earlyLevel = &d.Status[0].Level
		}
	}
	if j.start(t); *earlyLevel != msgs.DiagnosticWarn || j.report.Done {
		t.Errorf("the level was %d, and done is %v", *earlyLevel, j.report.Done)
	}
}

func TestAWrongPluginNameIsNamedAndIsNoObstacle(t *testing.T) {
	j := newJob(pillars(), tuned(t), planner.Pose{X: 0.6, Y: 0.5})
	j.Settings.ControllerID = "Sweep"
	j.start(t)
	if !j.warnsOf("set controller_id to one of FollowPath") || j.report.Done || strings.Contains(j.report.Shortfall, "blocked") {
		t.Errorf("done %v with %q left; the warnings are %q", j.report.Done, j.report.Shortfall, j.warnings)
	}
}

func TestTheBodyAndSpeedAreTheControllersUnlessSet(t *testing.T) {
	controller := maps.Clone(tuned(t))
	controller[nav2.CostmapPrefix+"robot_radius"] = 0.25
	j := newJob(floorOf(2, 1.5, func(_, _ float64) bool { return false }), controller, planner.Pose{X: 1, Y: 0.7}).start(t)
	if o := j.report.Options; math.Abs(o.RobotRadius+o.Margin-0.3375) > 1e-6 || j.run.First.Assignments[0].Speed != 0.4 {
		t.Errorf("the radius is %g, the margin %g and the speed %g", o.RobotRadius, o.Margin, j.run.First.Assignments[0].Speed)
	}
}

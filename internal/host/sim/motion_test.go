package sim

import (
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/planner"
)

func withLimits(s Scenario) Scenario {
	o := &s.Settings.Planner
	o.Speed, o.Acceleration, o.TurnRate = 0.5, 0.5, 1
	return s
}

// watchJob collects a figure from each report on the whole job.
func watchJob(s *Scenario, key string) *[]float64 {
	values := new([]float64)
	s.Record = func(_ time.Time, _ string, message msgs.Message) {
		if report, ok := message.(*msgs.DiagnosticArray); ok && report.Status[0].Values[0].Value == "running" {
			for _, pair := range report.Status[0].Values {
				if value, err := strconv.ParseFloat(pair.Value, 64); pair.Key == key && err == nil {
					*values = append(*values, value)
				}
			}
		}
	}
	return values
}

func TestRobotsTakeThePlannedSecondsAndTheNodeForeseesThem(t *testing.T) {
	s := withLimits(dockedInOffice(t, 2, 1))
	s.Robots[1].Acceleration, s.Robots[1].TurnRate = 0.2, 0.6
	estimates := watchJob(&s, "time_left")
	run := mustFinish(t, s)
	for i, a := range run.First.Assignments {
		if took := run.Fleet.Robots[i].StoppedAt.Seconds(); math.Abs(took/a.Seconds-1) > 0.04 {
			t.Errorf("%s took %.0f s, and was planned to take %.0f", a.Name, took, a.Seconds)
		}
	}
	if took := run.FinishTime().Seconds(); math.Abs(took/(*estimates)[0]-1) > 0.04 {
		t.Errorf("the job took %.0f s, and the first estimate was %.0f", took, (*estimates)[0])
	}
}

func TestClumsyMachinesAreNeitherStuckNorLate(t *testing.T) {
	for name, c := range map[string]struct{ scale, speed, acceleration, turnRate float64 }{"slow to turn": {1, 0.3, 0.1, 0.08}, "slow to stop": {6, 3, 0.3, 0.3}} {
		grid := emptyFloor(12, 3)
		grid.Resolution *= c.scale
		s := scenarioOn(grid, robotAt("a", c.scale, c.scale))
		o := &s.Settings.Planner
		o.ToolWidth, o.RobotRadius, o.Speed, o.Acceleration, o.TurnRate = 0.5*c.scale, 0.2*c.scale, c.speed, c.acceleration, c.turnRate
		run := mustFinish(t, s)
		if took := run.FinishTime().Seconds(); len(causesOf(run)) > 0 || took > 1.1*run.First.Makespan {
			t.Errorf("%s: %.0f s against %.0f planned, and replans for %q", name, took, run.First.Makespan, causesOf(run))
		}
	}
}

func twoPasses() Scenario {
	s := withLimits(scenarioOn(emptyFloor(8, 4), robotAt("a", 1, 1), robotAt("b", 7, 1)))
	s.Settings.Planner.Passes = 2
	return s
}

func TestEveryPassIsDrivenThoughARobotFailsInTheFirst(t *testing.T) {
	s := twoPasses()
	s.Failures = []Failure{{Robot: "b", At: 0.5}}
	shares := watchJob(&s, "share_done")
	run := mustFinish(t, s)
	driven := run.Fleet.Robots[0].Driven + run.Fleet.Robots[1].Driven
	if lanes := 8 * 4 / 0.5; driven < 1.9*lanes || !strings.Contains(strings.Join(causesOf(run), ";"), "pass 2 of 2") {
		t.Errorf("the fleet drove %.0f m, and replanned for %q", driven, causesOf(run))
	}
	for i, share := range (*shares)[1:] {
		if share < (*shares)[i]-0.01 {
			t.Fatalf("the share done fell from %v to %v", (*shares)[i], share)
		}
	}
}

func TestFloorThatOnePassLeftIsNotCalledDone(t *testing.T) {
	s := twoPasses()
	s.Robots, s.Settings.StateFile = s.Robots[:1], filepath.Join(t.TempDir(), "job.json")
	// The far end is shut off until the second pass has begun.
	s.Obstacles = []Obstacle{{Box: orb.Bound{Min: orb.Point{6, -1}, Max: orb.Point{6.3, 5}}, At: 0.01, Until: 0.99}}
	for _, when := range []string{"at the end", "after a restart"} {
		run, err := Run(t.Context(), s)
		if err != nil {
			t.Fatal(err)
		}
		if report := run.Mission.Report(); !strings.Contains(report.Shortfall, "in pass 1") || report.SweptFraction < 0.98 {
			t.Errorf("%s, %.3f is swept and the shortfall is %q", when, report.SweptFraction, report.Shortfall)
		}
		s.Obstacles = nil
	}
}

func TestARobotWithoutLimitsGetsNoArcs(t *testing.T) {
	s := scenarioOn(emptyFloor(4, 2), robotAt("a", 1, 1))
	s.Settings.Planner.Edges = planner.EdgesFirst
	if a := mustFinish(t, s).First.Assignments[0]; a.TurnRate != 0 || len(a.Path) > 25 {
		t.Errorf("the path has %d points, for a turn rate of %v", len(a.Path), a.TurnRate)
	}
}

func TestPatchesThatOnlyAnEarlierPlanPromisedAreFetched(t *testing.T) {
	for seed := range uint64(8) {
		scenario := withLimits(dockedInOffice(t, 3, seed))
		scenario.Settings.MinArea = 0.06
		scenario.Failures = []Failure{{Robot: scenario.Robots[1].Name, At: 0.3}}
		run := mustFinish(t, scenario)
		heard := run.Mission.Report()
		retried := slices.ContainsFunc(causesOf(run), func(cause string) bool { return strings.Contains(cause, "missed") })
		for _, missed := range heard.Missed {
			if missed.Reason == floor.NotDriven && missed.Area >= scenario.Settings.MinArea && !retried {
				t.Errorf("seed %d: nobody went back for %.2f m²", seed, missed.Area)
			}
		}
		if tracked, _ := run.Outcome(); math.Abs(tracked.FloorFraction-heard.FloorFraction) > 0.001 {
			t.Errorf("seed %d: %.4f of the floor by the tracks, and %.4f by the mission", seed, tracked.FloorFraction, heard.FloorFraction)
		}
	}
}

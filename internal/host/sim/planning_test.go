package sim

import (
	"context"
	"errors"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/format/mapfile"
	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
	"github.com/fleetcover/fleetcover/planner"
)

func TestAReplanTakesItsTimeOnlyIfAsked(t *testing.T) {
	// Every job takes 100 s on this clock.
	now := time.Time{}
	clock := func() time.Time {
		now = now.Add(100 * time.Second)
		return now
	}
	runAt := func(pace float64) (run *Simulation, replanned time.Duration) {
		scenario := dockedInOffice(t, 2, 1)
		scenario.PlanningTime, scenario.Failures = pace, []Failure{{Robot: "r2", At: 0.2}}
		scenario.Watch = func(s *Simulation) { s.planning.clock = clock }
		run = mustFinish(t, scenario)
		return run, run.Mission.Report().Replans[1].At.Sub(Start)
	}
	free, atOnce := runAt(0)
	if total, _ := free.PlanningTime(); total != 0 || !now.IsZero() {
		t.Errorf("by default %v were charged, and the clock was read until %v", total, now)
	}
	// That is longer than the simulator waits for a fleet that stands still.
	slow, late := runAt(3)
	total, longest := slow.PlanningTime()
	if delay := late - atOnce; longest != 300*time.Second || delay < longest || delay > total+5*time.Second || slow.FinishTime() <= free.FinishTime() {
		t.Errorf("%v of planning, %v at most, put the replan off by %v and the end from %v to %v", total, longest, delay, free.FinishTime(), slow.FinishTime())
	}
}

func TestAnInterruptionStopsThePlanInHand(t *testing.T) {
	for interrupted := range 2 {
		ctx, interrupt := context.WithCancel(t.Context())
		defer interrupt()
		scenario, begun := dockedInOffice(t, 2, 1), 0
		scenario.Failures = []Failure{{Robot: "r2", At: 0.2}}
		scenario.Log = func(_ time.Duration, level uint8, text string) {
			if strings.HasPrefix(text, "planning, for") {
				if begun++; begun > interrupted {
					interrupt()
				}
			} else if level >= 40 {
				t.Errorf("the log has the error %q", text)
			}
		}
		run, err := Run(ctx, scenario)
		plans := 0
		if run != nil {
			plans = len(run.Mission.Report().Replans)
		}
		if !errors.Is(err, context.Canceled) || plans != interrupted {
			t.Errorf("interrupted after %d plans, it made %d and returned %v", interrupted, plans, err)
		}
	}
}

// A schedule's work is bounded, so a replan can be slow only by failing: it is then tried again, and then without the docks.
func TestADockedFleetIsScheduledAgainRoundAStalledRobot(t *testing.T) {
	basement, err := mapfile.Load(shareddata.Path(t, "data", "maps", "nobleo_basement", "basement.yaml"), mapfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	scenario := scenarioOn(basement.Grid)
	for i, p := range [][2]float64{
		{-4.75, 8.95}, {-4.75, 8.3}, {-5.35, 8.7}, {-4.4, 9.5}, {-4.1, 8.9}, {-5.1, 9.5}, {-4.1, 8.25}, {-5.7, 9.25}, {-5.35, 8.05}, {-4.75, 10.05}, {-3.75, 9.45},
	} {
		scenario.Robots = append(scenario.Robots, planner.Robot{Name: "r" + strconv.Itoa(i+1), Start: planner.Pose{X: p[0], Y: p[1]}})
	}
	options := &scenario.Settings.Planner
	options.ToolWidth, options.RobotRadius, options.Seed, options.Schedule = 0.6, 0.3, 106, true
	scenario.Model.DelayChance, scenario.Model.Seed, scenario.Failures = 0.1, 106, []Failure{{Robot: "r9", At: 0.01, KeepsTalking: true}}
	scenario.Log = func(_ time.Duration, _ uint8, text string) {
		if strings.Contains(text, "no way past each other") {
			t.Error(text)
		}
	}
	run, err := Run(t.Context(), scenario)
	if err != nil {
		t.Fatal(err)
	}
	if report := run.Mission.Report(); !report.Done || len(report.Replans) < 2 {
		t.Errorf("after %d plans the job is done: %t", len(report.Replans), report.Done)
	}
}

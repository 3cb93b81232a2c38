package sim

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/mapgen"
	"github.com/fleetcover/fleetcover/planner"
)

// Each robot has to recharge, and any one of them reaches the whole floor. Run it with -seeds 100 for the full check.
func TestNoRobotRunsFlatAndTheFloorIsFinished(t *testing.T) {
	for seed := range uint64(*seeds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 15))
			scenario := dockedInOffice(t, 2+random.IntN(2), seed)
			if random.IntN(2) == 0 {
				scattered, err := mapgen.Scatter(scenario.Map, len(scenario.Robots), 0.3, seed)
				if err != nil {
					t.Fatal(err)
				}
				scenario.Robots = scattered
			}
			options := &scenario.Settings.Planner
			options.Runtime, options.ChargeTime, options.Schedule = 110+40*random.Float64(), 20+100*random.Float64(), seed%2 == 1
			if random.IntN(2) == 0 {
				options.Acceleration, options.TurnRate, options.Runtime = 1, 2, 1.3*options.Runtime
			}
			scenario.Model = Model{Seed: seed, ExtraDrain: min(0.4*random.Float64(), 0.3), DelayChance: 0.02 * random.Float64()}
			if options.Schedule {
				options.Margin = 0.03
			}
			if seed%3 != 2 && seed > 0 {
				scenario.Failures = []Failure{{Robot: scenario.Robots[0].Name, At: 0.1 + 0.5*random.Float64(), KeepsTalking: random.IntN(2) == 0}}
			}
			broken := func(r *Robot) bool { return len(scenario.Failures) > 0 && r.Name == scenario.Failures[0].Robot }
			run := mustFinish(t, scenario)
			report, _ := run.Outcome()
			lowest, recharges := 1.0, 0
			for _, r := range run.Fleet.Robots {
				lowest, recharges = min(lowest, r.Lowest), recharges+len(r.Recharges)
				if gap := planar.Distance(r.place(), placeOf(r.Start)); !broken(r) && gap > chargerReach {
					t.Errorf("%s ends %.1f m from its dock", r.Name, gap)
				}
			}
			if lowest <= 0 || recharges == 0 || report.SweptFraction < 0.97 || options.Schedule && run.Fleet.Contacts > 0 {
				t.Errorf("left %q, with %d contacts", report.Shortfall, run.Fleet.Contacts)
			}
			if !slices.ContainsFunc(run.Fleet.Robots, broken) && report.Shortfall != "" {
				t.Errorf("left %s", report.Shortfall)
			}
			t.Logf("lowest charge %.3f, %d recharges, swept %.4f, %d plans, left %q", lowest, recharges, report.SweptFraction, len(report.Replans), report.Shortfall)
		})
	}
}

func TestFloorTooFarIsGivenAsTheReason(t *testing.T) {
	scenario := scenarioOn(emptyFloor(30, 2), robotAt("a", 1, 1))
	scenario.Settings.Planner.Runtime, scenario.Settings.Planner.ChargeTime = 40, 10
	run := mustFinish(t, scenario)
	report, _ := run.Outcome()
	if missed := report.Missed[0]; missed.Reason != planner.MissTooFar || missed.Area < 20 || run.Fleet.Robots[0].Lowest <= 0 {
		t.Errorf("left %s, with a lowest charge of %.2f", report.Shortfall, run.Fleet.Robots[0].Lowest)
	}
}

func TestARobotWithAnEmptyBatteryStops(t *testing.T) {
	scenario := scenarioOn(emptyFloor(8, 6), robotAt("a", 1, 1))
	// No reserve covers a battery that is gone within a few metres.
	scenario.Settings.Planner.Runtime, scenario.Model.ExtraDrain = 100, 100
	run, err := Run(t.Context(), scenario)
	if err != nil {
		t.Fatal(err)
	}
	if r := run.Fleet.Robots[0]; r.Lowest > 0 || r.Driven > 1.1 {
		t.Errorf("it drove %.1f m and was never below %.2f", r.Driven, r.Lowest)
	}
}

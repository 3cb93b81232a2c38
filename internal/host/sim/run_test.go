package sim

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/mapgen"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

var seeds = flag.Int("seeds", 4, "how many runs the seeded tests make")

func scenarioOn(g *planner.Grid, robots ...planner.Robot) Scenario {
	settings := node.DefaultSettings()
	settings.Planner.Effort, settings.ProgressPeriod = planner.EffortFast, 5*time.Second
	return Scenario{Map: g, Robots: robots, Settings: settings}
}

func dockedInOffice(t *testing.T, count int, seed uint64) Scenario {
	g := mapgen.Office(16, 12, 0.05, seed)
	robots, err := mapgen.Dock(g, count, 0.3, orb.Point{2, 6})
	if err != nil {
		t.Fatal(err)
	}
	return scenarioOn(g, robots...)
}

func mustFinish(t *testing.T, scenario Scenario) *Simulation {
	t.Helper()
	var log []string
	scenario.Log = func(at time.Duration, _ uint8, text string) { log = append(log, fmt.Sprint(at, " ", text)) }
	run, err := Run(t.Context(), scenario)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(strings.Join(log[:min(len(log), 30)], "\n"))
		}
	})
	if !run.Mission.Report().Done || len(run.Script.Failures)+len(run.Script.Obstacles) > 0 {
		t.Fatalf("the job or the script is not done: %+v", run.Script)
	}
	return run
}

func causesOf(run *Simulation) (causes []string) {
	for _, replan := range run.Mission.Report().Replans[1:] {
		causes = append(causes, replan.Cause)
	}
	return causes
}

func drivenIn(run *Simulation) (metres float64) {
	for _, r := range run.Fleet.Robots {
		metres += r.Driven
	}
	return metres
}

func TestTheFloorGetsSweptWhateverHappens(t *testing.T) {
	crate := orb.Point{4, 3}.Bound().Pad(0.4)
	start := scenarioOn(emptyFloor(14, 8), robotAt("a", 1, 1), robotAt("b", 13, 1), robotAt("c", 7, 7))
	calm := drivenIn(mustFinish(t, start))
	for name, c := range map[string]struct {
		script Script
		model  Model
		cause  string
	}{
		"nothing":           {},
		"noise and delays":  {model: Model{PoseNoise: 0.03, DelayChance: 0.05}},
		"a failure":         {script: Script{Failures: []Failure{{Robot: "b", At: 0.3}}}, cause: "b fell silent"},
		"a stall":           {script: Script{Failures: []Failure{{Robot: "b", At: 0.3, KeepsTalking: true}}}, cause: "b is stuck"},
		"two failures":      {script: Script{Failures: []Failure{{Robot: "a", At: 0}, {Robot: "b", At: 0.9}}}, cause: "a fell silent"},
		"a crate":           {script: Script{Obstacles: []Obstacle{{Box: crate, At: 0.05}}}, cause: "is blocked"},
		"an unmapped crate": {script: Script{Obstacles: []Obstacle{{Box: crate, At: 0.05, Unmapped: true}}}, cause: "is blocked"},
	} {
		t.Run(name, func(t *testing.T) {
			scenario := start
			scenario.Script, scenario.Model = c.script, c.model
			run := mustFinish(t, scenario)
			if causes := causesOf(run); (c.cause == "") != (causes == nil) || causes != nil && !strings.Contains(causes[0], c.cause) {
				t.Errorf("the replans were for %q, want %q", causes, c.cause)
			}
			if swept, extra := sweptIn(run), drivenIn(run)/calm; swept < 0.96 || extra > 1.25 {
				t.Errorf("swept %.3f for %.2f times the distance", swept, extra)
			}
			for i, r := range run.Fleet.Robots {
				// Feeling its way round what the map does not show may cost the fleet a robot.
				gaveUp := slices.ContainsFunc(c.script.Obstacles, func(o Obstacle) bool { return o.Unmapped }) && run.Mission.Report().Robots[i].Trouble != ""
				if !r.Stalled && !gaveUp && planar.Distance(r.place(), r.Track[0]) > 1e-3 {
					t.Errorf("%s ends at %v, away from its dock", r.Name, r.Pose)
				}
			}
		})
	}
}

func TestEqualScenariosGiveEqualMessages(t *testing.T) {
	record := func(seed uint64) (messages []msgs.Message) {
		scenario := scenarioOn(emptyFloor(6, 4), robotAt("a", 1, 1), robotAt("b", 5, 3))
		scenario.Model, scenario.Failures = Model{PoseNoise: 0.02, DelayChance: 0.1, Seed: seed}, []Failure{{Robot: "a", At: 0.5}}
		scenario.Record = func(_ time.Time, _ string, message msgs.Message) { messages = append(messages, message) }
		mustFinish(t, scenario)
		return messages
	}
	if first := record(1); !reflect.DeepEqual(first, record(1)) || reflect.DeepEqual(first, record(2)) {
		t.Error("the seed alone does not decide the run")
	}
}

func TestARunEndsWhenEveryRobotHasFailed(t *testing.T) {
	scenario := scenarioOn(emptyFloor(4, 4), robotAt("a", 1, 1))
	scenario.Failures = []Failure{{Robot: "a", At: 0.5}}
	run, err := Run(t.Context(), scenario)
	if err != nil || run.Mission.Report().Done || math.Abs(sweptIn(run)-0.5) > 0.1 {
		t.Errorf("got %v, with %.2f swept", err, sweptIn(run))
	}
}

func TestRobotsDockedInACorridorShareTheFloorFairlyWithoutTouching(t *testing.T) {
	// A corridor of 5 x 2 m leads to a hall of 9 x 8 m.
	g := emptyFloor(14, 8)
	for i := range g.Data {
		if i%g.Width < 50 && i/g.Width >= 20 {
			g.Data[i] = 100
		}
	}
	scenario := scenarioOn(g, robotAt("a", 0.5, 0.4), robotAt("b", 0.5, 1), robotAt("c", 0.5, 1.6))
	scenario.Settings.Planner.Schedule, scenario.Settings.Planner.Effort = true, planner.EffortDefault
	var stamps []time.Time
	scenario.Record = func(_ time.Time, topic string, message msgs.Message) {
		if path, ok := message.(*msgs.Path); ok && topic == "a/coverage_path" {
			for _, pose := range path.Poses {
				stamps = append(stamps, pose.Header.Stamp.Time())
			}
		}
	}
	run := mustFinish(t, scenario)
	for _, r := range run.Fleet.Robots {
		if share := r.Driven / drivenIn(run); share < 0.25 || run.Fleet.Contacts > 0 {
			t.Errorf("%s drove %.2f of the distance, with %d contacts", r.Name, share, run.Fleet.Contacts)
		}
	}
	times := run.First.Assignments[0].Times
	if last := stamps[len(stamps)-1].Sub(time.Unix(1, 0)).Seconds(); !slices.IsSortedFunc(stamps, time.Time.Compare) || math.Abs(last-times[len(times)-1]) > 1e-3 {
		t.Errorf("the poses' stamps end at %g s and the schedule at %g s", last, times[len(times)-1])
	}
}

func TestWithoutAScheduleDockedRobotsDoTouch(t *testing.T) {
	scenario := dockedInOffice(t, 8, 1)
	scenario.Model.DelayChance = 0.05
	if run := mustFinish(t, scenario); run.Fleet.Contacts == 0 {
		t.Error("there were no contacts, so the runs with a schedule prove nothing")
	}
}

// Each seed has its own office, delays and failure. Pass -seeds 100 for more.
func TestLateScheduledRobotsNeitherTouchNorDeadlock(t *testing.T) {
	for seed := range uint64(*seeds) {
		for _, fails := range []bool{false, true} {
			t.Run(fmt.Sprintf("seed %d, failure %v", seed, fails), func(t *testing.T) {
				scenario, random := dockedInOffice(t, 8, seed), rand.New(rand.NewPCG(seed, 0))
				scenario.Settings.Planner.Schedule, scenario.Model = true, Model{DelayChance: 0.05, Seed: seed}
				if fails {
					scenario.Failures = []Failure{{Robot: scenario.Robots[random.IntN(8)].Name, At: random.Float64()}}
				}
				run := mustFinish(t, scenario)
				for i, r := range run.Mission.Report().Robots {
					if r.Trouble != "" && !run.Fleet.Robots[i].Stalled {
						t.Errorf("%s %s", r.Name, r.Trouble)
					}
				}
				// A robot that dies in a doorway or a corridor takes the floor behind it out of reach.
				if swept := sweptIn(run); run.Fleet.Contacts > 0 || !fails && swept < 0.95 {
					t.Errorf("%d contacts, with %.3f swept", run.Fleet.Contacts, swept)
				}
			})
		}
	}
}

func sweptIn(run *Simulation) float64 {
	report, _ := run.Outcome()
	return report.SweptFraction
}

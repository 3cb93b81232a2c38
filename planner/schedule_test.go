package planner_test

import (
	"errors"
	"flag"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/format/mapfile"
	"github.com/fleetcover/fleetcover/internal/format/planfile"
	"github.com/fleetcover/fleetcover/internal/geom/traffic"
	"github.com/fleetcover/fleetcover/internal/mapgen"
	"github.com/fleetcover/fleetcover/internal/testkit/docks"
	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
	"github.com/fleetcover/fleetcover/planner"
)

func planWithSchedule(t testing.TB, request planner.Request, schedule bool) *planner.Result {
	t.Helper()
	request.Schedule = schedule
	result, err := planner.Plan(t.Context(), request)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// finishTimes is when each robot stops: by its schedule, or else at full speed.
func finishTimes(result *planner.Result) (times []float64) {
	for _, a := range result.Assignments {
		if times = append(times, a.Length/a.Speed); a.Times != nil {
			times[len(times)-1] = a.Times[len(a.Times)-1]
		}
	}
	return times
}

// dockedOffice has six robots of two speeds, too close together for one to pass between two others.
func dockedOffice(t testing.TB) planner.Request {
	t.Helper()
	request := planner.Request{Map: mapgen.Office(14, 10, 0.1, 1), Options: planner.DefaultOptions()}
	request.Effort = planner.EffortFast
	var err error
	if request.Robots, err = mapgen.Dock(request.Map, 6, 0.3, orb.Point{2, 5}); err != nil {
		t.Fatal(err)
	}
	request.Robots[0].Speed = 2
	return request
}

func TestScheduleKeepsTheSweepAndTheFiguresTrue(t *testing.T) {
	request := dockedOffice(t)
	plain, timed := planWithSchedule(t, request, false), planWithSchedule(t, request, true)
	if timed.SweptFraction < plain.SweptFraction-1e-3 {
		t.Errorf("%.4f is swept with a schedule and %.4f without", timed.SweptFraction, plain.SweptFraction)
	}
	total, changed := 0.0, false
	for robot, a := range timed.Assignments {
		start := orb.Point{a.Start.X, a.Start.Y}
		if len(a.Times) != len(a.Path) || a.Path[0] != start || a.Path[len(a.Path)-1] != start {
			t.Errorf("%s has %d times for %d points, from %v to %v", a.Name, len(a.Times), len(a.Path), a.Path[0], a.Path[len(a.Path)-1])
		}
		if math.Abs(a.Length-planar.Length(a.Path)) > 1e-6 || a.Cost < a.Length/a.Speed {
			t.Errorf("%s has a length of %g and a cost of %g for a path of %g m", a.Name, a.Length, a.Cost, planar.Length(a.Path))
		}
		total, changed = total+a.Cost, changed || math.Abs(a.Cost-plain.Assignments[robot].Cost) > 0.01
	}
	if math.Abs(total-timed.Total) > 1e-6 || !changed {
		t.Errorf("the total is %g and the costs sum to %g; some robot made a detour: %t", timed.Total, total, changed)
	}
}

func TestScheduleCanBeDrivenLateWithRoughProgress(t *testing.T) {
	const understated = 0.015
	request := dockedOffice(t)
	var paths []orb.LineString
	var times [][]float64
	for _, a := range planWithSchedule(t, request, true).Assignments {
		paths, times = append(paths, a.Path), append(times, a.Times)
	}
	control, err := traffic.New(paths, times, request.RobotRadius)
	if err != nil {
		t.Fatal(err)
	}
	random, reported := rand.New(rand.NewPCG(1, 1)), make([]float64, len(paths))
	for range 20_000 {
		robot := random.IntN(len(paths))
		reported[robot] = max(reported[robot], min(control.Limit(robot, reported)-understated, reported[robot]+random.Float64()))
	}
	for robot, path := range paths {
		if reported[robot] < planar.Length(path)-2*understated {
			t.Errorf("robot %d is stuck at %.2f m of %.2f", robot, reported[robot], planar.Length(path))
		}
	}
}

func TestScheduleNamesWhatItCannotKeepApart(t *testing.T) {
	corridor := &planner.Grid{Width: 8, Height: 1, Resolution: 1, Data: make([]int8, 8)}
	at := func(name string, x, dock float64) planner.Robot {
		return planner.Robot{Name: name, Start: planner.Pose{X: x, Y: 0.5}, Dock: &orb.Point{dock, 0.5}}
	}
	for want, robots := range map[string][]planner.Robot{
		`robots "a" and "b" start 0.00 m apart at (2.50, 0.50)`: {at("a", 2.5, 0.5), at("b", 2.5, 7.5)},
		`robots "a" and "b" end 0.00 m apart at (4.50, 0.50)`:   {at("a", 0.5, 4.5), at("b", 7.5, 4.5)},
		`find no way past each other at (`:                      {at("a", 0.5, 7.5), at("b", 7.5, 0.5)},
	} {
		request := planner.Request{Map: corridor, Robots: robots, Options: planner.CellOptions()}
		request.RobotRadius, request.Schedule = 0.35, true
		if _, err := planner.Plan(t.Context(), request); !errors.Is(err, planner.ErrNoSchedule) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestScheduleWarnsWhenTheStartsLeaveNoMargin(t *testing.T) {
	request := planner.Request{Map: mapgen.Random(6, 6, 0, 1), Options: planner.CellOptions()}
	request.Robots = []planner.Robot{{Start: planner.Pose{X: 0.5, Y: 0.5}}, {Start: planner.Pose{X: 1.5, Y: 0.5}}}
	request.RobotRadius, request.Margin = 0.4, 0.2
	if warnings := planWithSchedule(t, request, true).Warnings; len(warnings) != 1 || !strings.Contains(warnings[0], "start only 1.00 m apart") {
		t.Errorf("got the warnings %q", warnings)
	}
}

type scheduleCase struct {
	name, mapPath string
	request       planner.Request
}

// scheduleCases are the benchmark grids of at most so many cells, with a radius of 0.35 m, and the docked real maps.
func scheduleCases(t testing.TB, cells int) (cases []scheduleCase) {
	t.Helper()
	load := func(path string) *planner.Grid {
		loaded, err := mapfile.Load(path, mapfile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		return loaded.Grid
	}
	for _, in := range shareddata.Instances(t) {
		if in.FreeCells > cells {
			continue
		}
		request := planner.Request{Map: load(in.Map), Options: planner.CellOptions()}
		var err error
		if request.Robots, err = mapfile.LoadStarts(in.Starts, request.Map); err != nil {
			t.Fatal(err)
		}
		request.RobotRadius = 0.35
		cases = append(cases, scheduleCase{in.Name, in.Map, request})
	}
	for _, c := range shareddata.Cases(t) {
		if c.Docked {
			cases = append(cases, scheduleCase{c.Name, c.Map, planner.Request{Map: load(c.Map), Robots: c.Robots, Options: c.Options()}})
		}
	}
	return cases
}

func (c scheduleCase) judge(t testing.TB, result *planner.Result) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "plan.json")
	if err := planfile.New(result, c.request.Options, planfile.DefaultFrame).Save(path); err != nil {
		t.Fatal(err)
	}
	if shareddata.Judge(t, c.mapPath, path).FinishTime == 0 {
		t.Errorf("%s: the judge saw no schedule", c.name)
	}
}

func TestScheduleSatisfiesTheJudge(t *testing.T) {
	if testing.Short() {
		t.Skip("skipped: the judge is slow")
	}
	for _, c := range scheduleCases(t, 200) {
		c.request.Effort = planner.EffortFast
		plain, timed := planWithSchedule(t, c.request, false), planWithSchedule(t, c.request, true)
		c.judge(t, timed)
		if before, after := slices.Max(finishTimes(plain)), slices.Max(finishTimes(timed)); after > 1.1*before+2 {
			t.Errorf("%s finishes after %.1f s with a schedule and %.1f s without", c.name, after, before)
		}
	}
}

var dockCount = flag.Int("docks", 2, "how many tight docks the judge checks")

func TestSchedulesOfTightDocksSatisfyTheJudge(t *testing.T) {
	if testing.Short() {
		t.Skip("skipped: the judge is slow")
	}
	for seed := range uint64(*dockCount) {
		t.Run(strconv.FormatUint(seed, 10), func(t *testing.T) {
			t.Parallel()
			request, err := docks.Request(9, seed)
			if err != nil {
				t.Fatal(err)
			}
			if request.Effort = planner.EffortFast; seed%3 == 1 {
				request.Speed, request.Acceleration, request.TurnRate = 0.5, 0.5, 1
			}
			c := scheduleCase{t.Name(), filepath.Join(t.TempDir(), "map.yaml"), request}
			if err := mapfile.Save(c.mapPath, request.Map); err != nil {
				t.Fatal(err)
			}
			c.judge(t, planWithSchedule(t, request, true))
		})
	}
}

// BenchmarkSchedule plans every case with and without a schedule, has the judge check it, and compares the two.
func BenchmarkSchedule(b *testing.B) {
	for name, effort := range map[string]planner.Effort{"fast": planner.EffortFast, "default": planner.EffortDefault} {
		b.Run(name, func(b *testing.B) {
			cases := scheduleCases(b, math.MaxInt)
			for b.Loop() {
				var finish, worstFinish, took float64
				for _, c := range cases {
					c.request.Effort = effort
					began := time.Now()
					plain := planWithSchedule(b, c.request, false)
					between := time.Now()
					timed := planWithSchedule(b, c.request, true)
					took += math.Log(float64(time.Since(between)) / float64(between.Sub(began)))
					c.judge(b, timed)
					later := slices.Max(finishTimes(timed)) / slices.Max(finishTimes(plain))
					finish, worstFinish = finish+math.Log(later), max(worstFinish, later)
				}
				b.ReportMetric(math.Exp(finish/float64(len(cases))), "finish-ratio")
				b.ReportMetric(worstFinish, "worst-finish-ratio")
				b.ReportMetric(math.Exp(took/float64(len(cases))), "time-ratio")
			}
		})
	}
}

package planner

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/traffic"
)

// twoRooms is 10 x 6 m, with a wall most of the way across.
func twoRooms() Request {
	r := Request{Map: &Grid{Width: 100, Height: 60, Resolution: 0.1, Data: make([]int8, 100*60)}, Options: DefaultOptions()}
	for y := range 40 {
		r.Map.Data[y*100+50] = 100
	}
	r.Robots, r.Effort = []Robot{{Name: "a", Start: Pose{X: 1, Y: 1}}, {Name: "b", Start: Pose{X: 8, Y: 5}}}, EffortFast
	return r
}

func corridor() Request {
	r := Request{Map: &Grid{Width: 400, Height: 20, Resolution: 0.1, Data: make([]int8, 400*20)}, Options: DefaultOptions()}
	r.Robots, r.Effort, r.Runtime = []Robot{{Name: "a", Start: Pose{X: 1, Y: 1}}}, EffortFast, 50
	return r
}

// planTrips checks that every trip is clear, fits its charge and ends at the dock, and that the tool sweeps what is claimed.
func planTrips(t *testing.T, r Request) *Result {
	t.Helper()
	result, err := Plan(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	site, _ := Prepare(r)
	f := floor.Unseal(floor.Sealed(site))
	swept := f.NewMask()
	var paths []orb.LineString
	var times [][]float64
	for i, a := range result.Assignments {
		robot := Robot{Start: a.Start}
		if r.Count == 0 {
			robot = r.Robots[i]
		}
		robot = r.withFleetLimits(robot)
		dock, reserve, from, charge := robot.Start.point(), r.Reserve, 0, 1-robot.Spent
		if robot.Dock != nil {
			dock = *robot.Dock
		}
		if r.Schedule {
			reserve = 0
		}
		for _, to := range append(slices.Clone(a.Recharges), len(a.Path)-1) {
			drive := motion.Drive{Limits: robot.limits()}
			seconds := drive.Along(a.Path[from : to+1])
			if robot.Runtime > 0 && (seconds > robot.Runtime*max(charge-reserve, 0)+1e-6 || planar.Distance(a.Path[to], dock) > 1e-6) {
				t.Errorf("%s drives %.1f s on %.2f of %.1f s, to %v", a.Name, seconds, charge, robot.Runtime, a.Path[to])
			}
			if r.Schedule && to < len(a.Path)-1 && (planar.Distance(a.Path[to+1], dock) > 1e-6 || a.Times[to+1]-a.Times[to] < robot.ChargeTime-1e-6) {
				t.Errorf("%s does not wait for its charge at point %d", a.Name, to)
			}
			from, charge = to, 1
		}
		if slices.Contains(a.Recharges, len(a.Path)-1) {
			t.Errorf("%s recharges after its last trip", a.Name)
		}
		pixels := project.LineString(a.Path.Clone(), f.ToPixels)
		for step := 1; step < len(pixels); step++ {
			if !f.Clear(pixels[step-1], pixels[step]) {
				t.Fatalf("%s is blocked after %v", a.Name, a.Path[step-1])
			}
		}
		for _, on := range a.Sweeping {
			floor.Sweep(swept, f.Placement, a.Path[on[0]:on[1]+1], r.ToolWidth)
		}
		paths, times = append(paths, a.Path), append(times, a.Times)
	}
	if share := f.Area(swept.Intersection(f.Asked)) / f.Area(f.Asked); r.Swept == nil && share < result.FloorFraction-0.002 {
		t.Errorf("the tool sweeps %.4f of the floor, and the plan claims %.4f", share, result.FloorFraction)
	}
	if _, err := traffic.New(paths, times, r.RobotRadius); r.Schedule && err != nil {
		t.Error(err)
	}
	return result
}

func TestTripsFitTheirChargesWhateverThePlan(t *testing.T) {
	for seed := range uint64(24) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random, r := rand.New(rand.NewPCG(seed, 0)), twoRooms()
			oneIn := func(n int) bool { return random.IntN(n) == 0 }
			r.Runtime, r.ChargeTime, r.Edges, r.Passes = 35+40*random.Float64(), 100*random.Float64(), Edges(random.IntN(3)), 1+random.IntN(5)/3
			if r.Schedule, r.Open = oneIn(3), oneIn(4); oneIn(2) {
				r.Acceleration, r.TurnRate, r.Runtime = 1, 2, 1.5*r.Runtime
			}
			switch random.IntN(5) {
			case 0:
				r.Robots[0].Dock, r.Robots[0].Spent = &orb.Point{3, 3}, 0.7*random.Float64()
			case 1:
				r.Robots[1].Runtime, r.Robots[1].Spent = 15, random.Float64()
			case 2:
				r.Robots[0].Runtime, r.Runtime = r.Runtime, 0
			case 3:
				r.Robots, r.Count = nil, 2
			}
			if result := planTrips(t, r); result.SweptFraction < 0.97 {
				t.Errorf("swept %.3f", result.SweptFraction)
			}
		})
	}
}

func TestABatteryThatLastsChangesNothing(t *testing.T) {
	r := twoRooms()
	plain := planTrips(t, r)
	if r.Runtime = 1000; !reflect.DeepEqual(planTrips(t, r).Assignments, plain.Assignments) {
		t.Error("the plans differ")
	}
}

func TestRobotsFinishTogetherWithTheirCharging(t *testing.T) {
	r := twoRooms()
	r.Effort, r.TurnCost, r.Robots[0].Runtime, r.Robots[0].ChargeTime = EffortDefault, 0, 25, 25
	all := planTrips(t, r).Assignments
	a, b := all[0], all[1]
	if len(a.Recharges) == 0 || a.Seconds > 0.75*b.Seconds || max(a.Cost, b.Cost) > 1.25*min(a.Cost, b.Cost) {
		t.Errorf("a drives %.0f s and ends at %.0f s; b ends at %.0f s", a.Seconds, a.Cost, b.Cost)
	}
}

func TestFloorTooFarIsReportedUnlessAnotherRobotReachesIt(t *testing.T) {
	r := corridor()
	// A way of 0.98 x 50 s, there and back at 1 m/s, ends near x = 25.5 m.
	if missed := planTrips(t, r).Missed[0]; missed.Reason != MissTooFar || missed.Area < 27 || missed.Area > 31 {
		t.Errorf("missed %.1f m²: %s", missed.Area, missed.Reason)
	}
	r.Robots, r.Edges = append(r.Robots, Robot{Name: "b", Start: Pose{X: 2, Y: 1}, Runtime: 120}), EdgesFirst
	if result := planTrips(t, r); result.SweptFraction < 0.98 {
		t.Errorf("swept %.3f", result.SweptFraction)
	}
}

func TestARobotThatIsLowGoesStraightHome(t *testing.T) {
	r := corridor()
	r.Robots[0].Start.X, r.Robots[0].Dock, r.Robots[0].Spent = 15, &orb.Point{1, 1}, 0.9
	result, err := Plan(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	a := result.Assignments[0]
	if metres := planar.Length(a.Path[:a.Recharges[0]+1]); metres > 14.1 || !strings.Contains(strings.Join(result.Warnings, " "), "too little charge") {
		t.Errorf("it drives %.1f m first, with the warnings %q", metres, result.Warnings)
	}
}

func TestTripsOnAGridVisitEveryCell(t *testing.T) {
	r := Request{Map: &Grid{Width: 12, Height: 12, Resolution: 1, Data: make([]int8, 144)}, Options: CellOptions()}
	r.Robots, r.Runtime = []Robot{{Start: Pose{X: 5.5, Y: 5.5}}}, 40
	result := planTrips(t, r)
	path := result.Assignments[0].Path
	for i := 1; i < len(path); i++ {
		if path[i][0] != path[i-1][0] && path[i][1] != path[i-1][1] {
			t.Errorf("the step to %v leaves the rows and columns", path[i])
		}
	}
	if result.SweptFraction != 1 {
		t.Errorf("swept %v", result.SweptFraction)
	}
}

func TestUselessRuntimesAreRefused(t *testing.T) {
	r := corridor()
	r.Runtime = 1
	if _, err := Plan(t.Context(), r); !errors.Is(err, ErrInvalidRequest) || !strings.Contains(err.Error(), "too short to leave the dock") {
		t.Errorf("got %v", err)
	}
	r.Runtime, r.Zone = 20, orb.MultiPolygon{orb.Bound{Min: orb.Point{35, 0}, Max: orb.Point{40, 2}}.ToPolygon()}
	if _, err := Plan(t.Context(), r); !errors.Is(err, ErrNothingToSweep) {
		t.Errorf("got %v", err)
	}
}

func TestTheToolIsOffOnTheWayToAZone(t *testing.T) {
	r := corridor()
	r.Runtime, r.Zone = 0, orb.MultiPolygon{orb.Bound{Min: orb.Point{30, 0}, Max: orb.Point{40, 2}}.ToPolygon()}
	for r.Passes = 1; r.Passes <= 2; r.Passes++ {
		a, on := planTrips(t, r).Assignments[0], 0.0
		for _, stretch := range a.Sweeping {
			on += planar.Length(a.Path[stretch[0] : stretch[1]+1])
		}
		if passes := float64(r.Passes); on < 38*passes || a.Length-on < 25*passes {
			t.Errorf("in %d passes the tool is on for %.0f of %.0f m", r.Passes, on, a.Length)
		}
	}
}

package floors

import (
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"pgregory.net/rapid"

	"github.com/fleetcover/fleetcover/planner"
)

// randomVehicles is randomRequest for a disc, a box or a lopsided polygon that steers, reverses, or both or neither.
func randomVehicles(t *rapid.T) planner.Request {
	r := randomRequest(t)
	var body [][2]float64
	switch rapid.IntRange(0, 2).Draw(t, "body") {
	case 1:
		front, back, side := between(t, "front", 0.1, 0.55), between(t, "back", 0.05, 0.4), between(t, "side", 0.08, 0.3)
		body = [][2]float64{{front, side}, {front, -side}, {-back, -side}, {-back, side}}
	case 2:
		corners := rapid.IntRange(3, 7).Draw(t, "corners")
		for i := range corners {
			angle, far := 2*math.Pi*(float64(i)+between(t, "skew", 0, 0.3))/float64(corners), between(t, "far", 0.2, 0.55)
			body = append(body, [2]float64{far * math.Cos(angle), far * math.Sin(angle)})
		}
	}
	if body != nil {
		text, _ := json.Marshal(body)
		r.Footprint = string(text)
	}
	if r.Reverse = rapid.Bool().Draw(t, "reverse"); body == nil || rapid.Bool().Draw(t, "steers") {
		r.TurningRadius = between(t, "turning radius", 0.02, 0.9)
	}
	for i := range r.Robots {
		r.Robots[i].Start.Yaw = between(t, "heading", -4, 4)
	}
	return r
}

// planOrBlocked gives nil if a vehicle that cannot reverse is refused for having no way out of its start,
// or a crowd on this small floor for having no schedule.
func planOrBlocked(t *rapid.T, r planner.Request) *planner.Result {
	result, err := planner.Plan(t.Context(), r)
	if errors.Is(err, planner.ErrBlocked) && !r.Reverse && r.TurningRadius > 0.3 && strings.Contains(err.Error(), "let it reverse") {
		return nil
	}
	if errors.Is(err, planner.ErrNoSchedule) && r.Count > 2 {
		return nil
	}
	if err != nil {
		t.Fatalf("Plan: %v", err)
	}
	checkDriven(t, r, result)
	for i, a := range result.Assignments {
		end := orb.Point{a.Start.X, a.Start.Y}
		if a.Path[0] != end {
			t.Errorf("%s begins at %v, and starts at %v", a.Name, a.Path[0], end)
		}
		if r.Count == 0 && r.Robots[i].Dock != nil {
			end = *r.Robots[i].Dock
		} else if r.Open && r.Runtime == 0 {
			continue
		}
		warned := slices.ContainsFunc(result.Warnings, func(line string) bool { return strings.Contains(line, "no way to its dock") })
		if a.Path[len(a.Path)-1] != end && (!warned || r.Reverse || r.TurningRadius < 0.3) {
			t.Errorf("%s ends at %v, and not at %v", a.Name, a.Path[len(a.Path)-1], end)
		}
	}
	return result
}

// gettable is the swept share of the floor that the vehicles can get at, by the plan's own account.
func gettable(result *planner.Result) float64 {
	swept := 0.0
	for _, a := range result.Assignments {
		swept += planar.Area(a.Region) * result.SweptFraction
	}
	return swept / (swept + missedArea(result, planner.MissNotWorthDetour))
}

func TestRandomVehiclesTouchNothingOnRandomFloors(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		r := randomVehicles(t)
		if result := planOrBlocked(t, r); result != nil && gettable(result) < 0.85 {
			t.Errorf("only %.3f is swept of the floor that the vehicles can get at", gettable(result))
		}
	})
}

func TestRandomVehiclesTouchNothingWithBatteriesPassesAndLimits(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		r := randomVehicles(t)
		r.Acceleration, r.TurnRate = rapid.SampledFrom([]float64{0, 0.3, 2}).Draw(t, "acceleration"), between(t, "turn rate", 0.5, 3)
		r.Edges, r.Passes = planner.Edges(rapid.IntRange(0, 2).Draw(t, "edges")), rapid.SampledFrom([]int{1, 1, 2}).Draw(t, "passes")
		r.FixLanes, r.LaneAngle = rapid.Bool().Draw(t, "fixed"), between(t, "lane angle", -4, 4)
		r.Runtime = rapid.SampledFrom([]float64{0, 25, 60}).Draw(t, "runtime")
		if rapid.IntRange(0, 3).Draw(t, "counted") == 0 {
			r.Count, r.Robots = len(r.Robots), nil
			r.Schedule = rapid.Bool().Draw(t, "schedule")
		}
		result := planOrBlocked(t, r)
		for i := 0; result != nil && i < len(result.Assignments); i++ {
			a := result.Assignments[i]
			if r.Runtime > 0 && a.Seconds > r.Runtime*float64(len(a.Recharges)+1) {
				t.Errorf("%s drives %.1f s with %d recharges", a.Name, a.Seconds, len(a.Recharges))
			}
			for _, at := range a.Recharges {
				if planar.Distance(a.Path[at], a.Path[len(a.Path)-1]) > 1e-6 {
					t.Errorf("%s recharges at %v, away from its dock", a.Name, a.Path[at])
				}
			}
		}
	})
}

func TestRandomVehiclesAreReplannedFromWhereTheyStand(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		r := randomVehicles(t)
		r.Effort, r.Open = planner.EffortFast, true
		partial := planOrBlocked(t, r)
		if partial == nil {
			return
		}
		for i := range partial.Assignments {
			a := &partial.Assignments[i]
			r.Robots[i].Dock = nil
			if last := int(between(t, "done", 0, 0.9) * float64(len(a.Path)-1)); last > 0 {
				r.Robots[i].Start = planner.Pose{X: a.Path[last][0], Y: a.Path[last][1], Yaw: heading(a.Path[last-1], a.Path[last])}
				if slices.ContainsFunc(a.Reverse, func(on [2]int) bool { return on[0] < last && last <= on[1] }) {
					r.Robots[i].Start.Yaw += math.Pi
				}
				a.Path = a.Path[:last+1]
			} else {
				a.Path = a.Path[:1]
			}
		}
		r.Swept = judge(r, partial).swept
		if result := planOrBlocked(t, r); result != nil && result.SweptFraction < partial.SweptFraction-0.1 {
			t.Errorf("the replan sweeps %.3f, and the first plan %.3f", result.SweptFraction, partial.SweptFraction)
		}
	})
}

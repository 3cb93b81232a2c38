package nav2

import (
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/planner"
)

func TestReadPicksTheNamedPlugins(t *testing.T) {
	parameters := Parameters{
		"controller_plugins": []string{"Travel", "Sweep"}, "Travel.plugin": DWBPlugin, "Travel.max_vel_x": int64(1),
		"Sweep.plugin": shimPlugin, "Sweep.primary_controller": PursuitPlugin, "Sweep.desired_linear_vel": 0.3,
		"Sweep.use_velocity_scaled_lookahead_dist": true, "goal_checker.xy_goal_tolerance": math.NaN(),
		CostmapPrefix + "footprint": "[[0.3, 0.4], [0.3, -0.4], [-0.1, 0]]", CostmapPrefix + "robot_radius": 0.1,
	}
	if p := Read(parameters, "Sweep", ""); p.Kind != Pursuit || math.Abs(p.Lookahead-0.45) > 1e-9 || p.Radius != 0.5 || p.GoalTolerance != 0.25 || p.Misnamed != "" {
		t.Errorf("got %+v", p)
	}
	if p := Read(parameters, "Travel", ""); p.Kind != DWB || p.Speed != 1 {
		t.Errorf("got %+v", p)
	}
	for _, id := range []string{"", "sweep"} {
		if p := Read(parameters, id, ""); p.Misnamed != "set controller_id to one of Travel, Sweep" {
			t.Errorf("%q: got %+v", id, p)
		}
	}
}

func TestFitMakesTheMarginRealRoom(t *testing.T) {
	options, p := planner.DefaultOptions(), Profile{Radius: 0.15, Padding: 0.01, CostmapResolution: 0.05}
	options.Margin = 0.04
	for bodyGiven, radius := range map[bool]float64{false: 0.15, true: 0.2} {
		if got := Fit(options, bodyGiven, 0.05, p, Profile{}); got.RobotRadius != radius || math.Abs(got.RobotRadius+got.Margin-0.25) > 1e-9 {
			t.Errorf("body given %v: radius %g and margin %g", bodyGiven, got.RobotRadius, got.Margin)
		}
	}
	if got := Fit(options, false, 0.05, Profile{}); got != options {
		t.Errorf("an unknown controller gives %+v", got)
	}
}

func TestAdviceNamesTheSettingAndTheValue(t *testing.T) {
	advice := strings.Join(Advise(Read(Parameters{"FollowPath.plugin": PursuitPlugin}, "", ""), planner.DefaultOptions()), "\n")
	for _, want := range []string{"goal_checker.xy_goal_tolerance is 0.25", "use 0.05", "lookahead_dist is 0.6", "carrot is 1,", "use 0.16", "margin is 0,"} {
		if !strings.Contains(advice, want) {
			t.Errorf("the advice lacks %q:\n%s", want, advice)
		}
	}
}

// The reference is pure pursuit itself, in small steps.
func TestCutIsWherePurePursuitPasses(t *testing.T) {
	p := Profile{Kind: Pursuit, Lookahead: 0.4}
	for _, angle := range []float64{0.2, 0.5, 1} {
		corner := orb.Point{2, 0}
		route := polyline.NewRoute(orb.LineString{{0, 0}, corner, {2 + 2*math.Cos(angle), 2 * math.Sin(angle)}})
		here, yaw, at, nearest := orb.Point{}, 0.0, 0.0, math.Inf(1)
		for range 3000 {
			for planar.Distance(here, route.At(at)) < p.Lookahead {
				at += 0.001
			}
			aim := route.At(at)
			yaw += 0.001 * 2 * math.Sin(math.Atan2(aim[1]-here[1], aim[0]-here[0])-yaw) / p.Lookahead
			here = orb.Point{here[0] + 0.001*math.Cos(yaw), here[1] + 0.001*math.Sin(yaw)}
			nearest = min(nearest, planar.Distance(here, corner))
		}
		if cut := planar.Distance(p.Cut(route, 0, polyline.Corner{Point: corner, At: 2, Turn: angle}), corner); math.Abs(cut/nearest-1) > 0.15 {
			t.Errorf("at %g rad the cut is %.3f m, and the robot passes at %.3f", angle, cut, nearest)
		}
	}
}

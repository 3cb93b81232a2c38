package nav2

import (
	"fmt"
	"math"

	"github.com/fleetcover/fleetcover/planner"
)

// Advise names each setting that will cost floor or time, with the value to use. The options are those before Fit.
// The values are those of launch/nav2_controller.yaml and launch/parameters.yaml.
func Advise(p Profile, options planner.Options) (lines []string) {
	if !p.Known() || p.Kind == Exact {
		return nil
	}
	advise := func(applies bool, name string, is any, harm string, use any) {
		if applies {
			lines = append(lines, fmt.Sprintf("%.100s is %.100s, so %s; use %v", name, fmt.Sprint(is), harm, use))
		}
	}
	pursuit, own := p.Kind == Pursuit, p.Controller+"."
	if p.Misnamed != "" {
		lines = append(lines, "the controller server will refuse every goal; "+p.Misnamed)
	}
	if p.BadFootprint != "" && options.Footprint == "" {
		lines = append(lines, "in the local costmap, "+p.BadFootprint+"; until then the body is the circle round it")
	}
	steered, pivots := options.TurningRadius > 0, !math.IsInf(p.PivotAngle, 0)
	advise(pursuit && steered && pivots, own+"use_rotate_to_heading", true, "the controller asks a steered robot to turn on the spot", false)
	advise(options.Reverse && !p.Reverses && pursuit && steered, own+"allow_reversing", "not in effect", "plans go forwards only", "true, without use_rotate_to_heading")
	if options.Reverse && !p.Reverses && (!pursuit || !steered) {
		lines = append(lines, "the controller does not both reverse and turn on the spot, so plans go forwards only; leave reverse out")
	}
	advise(!pursuit, own+"plugin", p.Plugin, "the robot gets one straight leg at a time", "Regulated Pure Pursuit as in nav2_controller.yaml")
	advise(p.GoalTolerance > 0.1, p.GoalChecker+".xy_goal_tolerance", p.GoalTolerance, "the robot can stop short of corners by walls", 0.05)
	advise(p.YawTolerance > 0.5, p.GoalChecker+".yaw_goal_tolerance", p.YawTolerance, "the robot swings wide after a corner", 0.25)
	advise(p.Kind == DWB && p.StopDistance > p.GoalTolerance, own+"xy_goal_tolerance", p.StopDistance, "the robot stops before its goal succeeds", p.GoalTolerance)
	advise(pursuit && p.Lookahead > 0.25, own+"lookahead_dist", p.Lookahead, "the robot must stop at every bend or cut it", 0.2)
	advise(pursuit && p.Lookahead <= p.GoalTolerance, own+"lookahead_dist", p.Lookahead, "the robot always thinks itself at its goal", 3*p.GoalTolerance)
	advise(pursuit && !pivots && !steered, own+"use_rotate_to_heading", false, "the robot cannot turn on the spot", true)
	advise(pursuit && p.Lookahead <= 0.25 && p.PivotAngle < 0.65, own+"rotate_to_heading_min_angle", p.PivotAngle, "the robot stops to turn where it could take an arc", 0.7)
	advise(p.SeesWallsEarly(), own+"max_allowed_time_to_collision_up_to_carrot", p.Foresight, "the robot stops short of walls", math.Floor(8/p.Speed)/100)
	advise(p.ProgressRadius > 0.25, p.ProgressChecker+".required_movement_radius", p.ProgressRadius, "goals abort in tight spots", 0.1)
	if p.Radius > 0 {
		advise(p.CostmapResolution > 0.03, "the local costmap's resolution", p.CostmapResolution, "paths keep further from walls", 0.025)
		advise(p.CostmapSilent, "the local costmap's publish_frequency", 0, "obstacles that the map lacks go unseen", 2)
	}
	advise(options.Margin < 0.03, "margin", options.Margin, "the least tracking error aborts a goal by a wall", 0.04)
	advise(options.Overlap < 0.05, "overlap", options.Overlap, "tracking error leaves stripes between lanes", 0.08)
	return lines
}

package sim

import (
	"cmp"
	"maps"
	"math"

	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
)

// parametersFor describes the controller of a robot whose speed and turn rate are set.
func (f *Fleet) parametersFor(r *Robot) nav2.Parameters {
	m := f.model
	if m.Controller != nil {
		return withSpeed(m.Controller, m.profile(), r.Speed)
	}
	p := nav2.Parameters{
		"controller_plugins": []string{"FollowPath"}, "goal_checker_plugins": []string{"goal_checker"},
		"progress_checker.required_movement_radius": 0.0, "progress_checker.movement_time_allowance": largest,
		"local_costmap/resolution": f.grid.Resolution, "local_costmap/footprint_padding": 0.0,
		"local_costmap/publish_frequency": 2.0, "local_costmap/inflation_layer.inflation_radius": 0.0,
	}
	size := int64(math.Ceil(max(3, 2*m.Lookahead+1, 4*(m.Radius+f.grid.Resolution))))
	p["local_costmap/width"], p["local_costmap/height"] = size, size
	turnRate := min(r.turnRate, largest)
	if m.Lookahead <= 0 {
		p["FollowPath.plugin"], p["FollowPath.speed"], p["FollowPath.turn_rate"] = nav2.ExactPlugin, r.Speed, turnRate
		p["goal_checker.xy_goal_tolerance"], p["goal_checker.yaw_goal_tolerance"] = 0.0, math.Pi
		return p
	}
	maps.Copy(p, nav2.Parameters{
		"controller_frequency": 1 / idealSlice.Seconds(),
		// A smaller tolerance could be crossed within one cycle. With one as large as the look-ahead, the robot would never set off.
		"goal_checker.xy_goal_tolerance": min(max(m.GoalTolerance, r.Speed*idealSlice.Seconds()), 0.9*m.Lookahead),
		"FollowPath.plugin":              nav2.PursuitPlugin, "FollowPath.desired_linear_vel": r.Speed, "FollowPath.lookahead_dist": m.Lookahead,
		"FollowPath.rotate_to_heading_angular_vel": turnRate, "FollowPath.max_angular_accel": largest,
		// It slows down only to keep to its turn rate.
		"FollowPath.regulated_linear_scaling_min_radius": r.Speed / turnRate, "FollowPath.regulated_linear_scaling_min_speed": 0.0,
		"FollowPath.approach_velocity_scaling_dist": 0.0, "FollowPath.use_cost_regulated_linear_velocity_scaling": false,
		"FollowPath.use_collision_detection": false, "FollowPath.max_robot_pose_search_dist": largest,
	})
	if m.TurningRadius > 0 {
		p["FollowPath.use_rotate_to_heading"], p["FollowPath.allow_reversing"] = false, m.Reverse
	}
	return p
}

// withSpeed gives a controller a robot's own speed.
func withSpeed(p nav2.Parameters, profile nav2.Profile, speed float64) nav2.Parameters {
	name := map[nav2.Kind]string{nav2.Pursuit: ".desired_linear_vel", nav2.DWB: ".max_vel_x"}[profile.Kind]
	if name == "" || speed == profile.Speed {
		return p
	}
	p = maps.Clone(p)
	p[profile.Controller+name] = speed
	return p
}

// largest is the greatest value that a parameter is taken to mean.
const largest = 1000.0

// section reads the parameters whose names have one beginning.
type section struct {
	parameters nav2.Parameters
	prefix     string
}

func (s section) number(name string, fallback float64) float64 {
	value, isNumber := s.parameters[s.prefix+name].(float64)
	if whole, isWhole := s.parameters[s.prefix+name].(int64); isWhole {
		value, isNumber = float64(whole), true
	}
	if !isNumber || !(math.Abs(value) <= largest) {
		return fallback
	}
	return value
}

func (s section) positive(name string, fallback float64) float64 {
	return cmp.Or(max(s.number(name, fallback), 0), fallback)
}

func (s section) flag(name string, fallback bool) bool {
	if value, ok := s.parameters[s.prefix+name].(bool); ok {
		return value
	}
	return fallback
}

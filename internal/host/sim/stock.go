package sim

import (
	"maps"

	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
)

// StockDWB is what the simulator reads of Humble's nav2_params.yaml, for a robot of the given radius.
func StockDWB(radius float64) nav2.Parameters {
	p := stockServer(radius)
	maps.Copy(p, nav2.Parameters{
		"FollowPath.plugin":    nav2.DWBPlugin,
		"FollowPath.max_vel_x": 0.26, "FollowPath.max_vel_theta": 1.0, "FollowPath.acc_lim_x": 2.5, "FollowPath.acc_lim_theta": 3.2,
		"FollowPath.vx_samples": int64(20), "FollowPath.vtheta_samples": int64(20), "FollowPath.sim_time": 1.7,
		"FollowPath.xy_goal_tolerance": 0.25, "FollowPath.trans_stopped_velocity": 0.25,
		"FollowPath.critics":            []string{"RotateToGoal", "Oscillation", "BaseObstacle", "GoalAlign", "PathAlign", "PathDist", "GoalDist"},
		"FollowPath.BaseObstacle.scale": 0.02, "FollowPath.PathDist.scale": 32.0, "FollowPath.GoalDist.scale": 24.0,
		"FollowPath.PathAlign.scale": 32.0, "FollowPath.PathAlign.forward_point_distance": 0.1,
		"FollowPath.GoalAlign.scale": 24.0, "FollowPath.GoalAlign.forward_point_distance": 0.1,
		"FollowPath.RotateToGoal.scale": 32.0, "FollowPath.RotateToGoal.slowing_factor": 5.0,
	})
	return p
}

// StockPursuit is StockDWB with Regulated Pure Pursuit, at its defaults, in place of DWB.
func StockPursuit(radius float64) nav2.Parameters {
	p := stockServer(radius)
	p["FollowPath.plugin"] = nav2.PursuitPlugin
	return p
}

func stockServer(radius float64) nav2.Parameters {
	return nav2.Parameters{
		"controller_frequency": 20.0, "failure_tolerance": 0.3, "controller_plugins": []string{"FollowPath"},
		"progress_checker_plugin":                   "progress_checker",
		"progress_checker.required_movement_radius": 0.5, "progress_checker.movement_time_allowance": 10.0,
		"goal_checker_plugins": []string{"general_goal_checker"}, "general_goal_checker.stateful": true,
		"general_goal_checker.xy_goal_tolerance": 0.25, "general_goal_checker.yaw_goal_tolerance": 0.25,
		"local_costmap/width": int64(3), "local_costmap/height": int64(3), "local_costmap/resolution": 0.05,
		"local_costmap/robot_radius": radius, "local_costmap/publish_frequency": 2.0,
		"local_costmap/inflation_layer.inflation_radius": 0.55, "local_costmap/inflation_layer.cost_scaling_factor": 3.0,
	}
}

// Package nodeparams declares the node's own parameters. settings.Planner declares those of the plan.
package nodeparams

import (
	"time"

	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/node"
)

// Table declares the parameters, bound to s. Rules that span several are in node.Settings.Validate.
func Table(s *node.Settings) settings.Table {
	const day = 24 * time.Hour
	return settings.Table{
		settings.Strings("robots", &s.Robots, "the robots' names, which are also their namespaces; empty means robot1, robot2... for the poses on robot_poses"),
		settings.Floats("speeds", &s.Speeds, "m/s", 0.001, 1000, "speed of each robot, or one for all; empty means 1"),
		settings.Choice("pose_source", &s.PoseSource, settings.Words("array", "amcl_pose", "pose", "odom", "tf"),
			"where poses come from: robot_poses, ROBOT/amcl_pose, ROBOT/pose, ROBOT/odom or TF"),
		settings.Strings("base_frames", &s.BaseFrames, "each robot's frame when poses come from TF; empty means ROBOT/base_link, or else base_link"),
		settings.Bool("use_sim_time", &s.UseSimTime, "take the time from /clock"),

		settings.Float("max_speed", &s.MaxSpeed, "m/s", 0.01, 1000, "a pose that moves faster than this, and than twice its robot's speed, is a jump and sweeps nothing"),
		settings.Seconds("silence_timeout", &s.SilenceTimeout, 0, day, "time without a pose after which a robot's floor goes to the others; 0 means never"),
		settings.Seconds("stuck_timeout", &s.StuckTimeout, 0, day, "time standing still after which a working robot's floor goes to the others; 0 means never"),
		settings.Float("stray_distance", &s.StrayDistance, "m", 0.05, 1e6, "distance from its path at which a robot gets a new one"),
		settings.Float("min_area", &s.MinArea, "m²", 0.0001, 1e6, "smallest patch of new or missed floor that causes a replan"),
		settings.Int("missed_passes", &s.MissedPasses, "", 0, 100, "times that the fleet goes back for missed floor at the end"),

		settings.Float("path_spacing", &s.PathSpacing, "m", 0.01, 1000, "largest gap between the poses of a published path"),
		settings.Seconds("progress_period", &s.ProgressPeriod, 100*time.Millisecond, day, "time between reports on ~/covered and /diagnostics"),
		settings.String("state_file", &s.StateFile, "file that keeps the swept floor, the docks, the zone and a pause across restarts").AtStartOnly(),

		settings.Bool("follow_path", &s.FollowPath, "send the paths to each robot's Nav2 FollowPath server, which moves the robots"),
		settings.Float("section_length", &s.SectionLength, "m", 0.5, 100, "longest FollowPath goal"),
		settings.Float("section_clearance", &s.SectionClearance, "m", 0.05, 10, "how near a goal's path may come to itself; keep it above Nav2's xy_goal_tolerance"),
		settings.String("controller_id", &s.ControllerID, "Nav2 controller plugin named in each goal"),
		settings.String("goal_checker_id", &s.GoalCheckerID, "Nav2 goal checker plugin named in each goal"),
		settings.String("progress_checker_id", &s.ProgressCheckerID, "Nav2 progress checker plugin named in each goal (Jazzy)"),
	}
}

# Nav2's controller server and local costmap, tuned for coverage. Put these two sections in your Nav2 parameter file in
# place of its own, and keep your robot's size, frames, sensors and limits. parameters.yaml goes with it.
controller_server:
  ros__parameters:
    controller_frequency: 20.0
    min_x_velocity_threshold: 0.001
    min_y_velocity_threshold: 0.5
    min_theta_velocity_threshold: 0.001
    failure_tolerance: 0.3
    # Humble reads the first of these, and later releases the second.
    progress_checker_plugin: progress_checker
    progress_checker_plugins: [progress_checker]
    goal_checker_plugins: [goal_checker]
    controller_plugins: [FollowPath]

    progress_checker:
      plugin: nav2_controller::SimpleProgressChecker
      # Among furniture a robot works for long without getting far.
      required_movement_radius: 0.1
      movement_time_allowance: 10.0

    goal_checker:
      plugin: nav2_controller::SimpleGoalChecker
      stateful: true
      xy_goal_tolerance: 0.05
      yaw_goal_tolerance: 0.25

    FollowPath:
      plugin: nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController
      desired_linear_vel: 0.4
      # Corners are cut by up to a third of this. Keep it at half a second's driving or more, or the robot weaves.
      lookahead_dist: 0.2
      use_velocity_scaled_lookahead_dist: false
      # The next lane is near, and must not be taken for this one.
      max_robot_pose_search_dist: 0.5
      use_rotate_to_heading: true
      # On an arc the point ahead is up to 0.55 rad to one side, which must not make the robot stop and turn.
      rotate_to_heading_min_angle: 0.7
      rotate_to_heading_angular_vel: 1.5
      max_angular_accel: 3.2
      approach_velocity_scaling_dist: 0.2
      min_approach_linear_velocity: 0.05
      use_regulated_linear_velocity_scaling: true
      regulated_linear_scaling_min_radius: 0.4
      regulated_linear_scaling_min_speed: 0.15
      # A third of all sweeping is beside a wall.
      use_cost_regulated_linear_velocity_scaling: false
      # Lanes end at walls, which a longer look ahead takes for a collision. This leaves 8 cm to stop in at full speed:
      # raise it, or drive more slowly, if your robot needs more.
      use_collision_detection: true
      max_allowed_time_to_collision_up_to_carrot: 0.2

local_costmap:
  local_costmap:
    ros__parameters:
      update_frequency: 5.0
      # The coverage planner plans round what this shows.
      publish_frequency: 2.0
      always_send_full_costmap: true
      global_frame: odom
      robot_base_frame: base_link
      rolling_window: true
      width: 3
      height: 3
      # Paths keep half a cell further from walls than the footprint needs.
      resolution: 0.025
      robot_radius: 0.2
      footprint_padding: 0.01
      plugins: [obstacle_layer, inflation_layer]
      obstacle_layer:
        plugin: nav2_costmap_2d::ObstacleLayer
        observation_sources: scan
        scan:
          # Relative names resolve inside local_costmap/, so give the whole one, such as /robot1/scan.
          topic: /scan
          data_type: LaserScan
          marking: true
          clearing: true
          max_obstacle_height: 2.0
          obstacle_max_range: 2.5
          raytrace_max_range: 3.0
      inflation_layer:
        plugin: nav2_costmap_2d::InflationLayer
        inflation_radius: 0.3
        cost_scaling_factor: 3.0

# Parameters of the coverage planner. Copy this file, edit it and pass it as params_file:=FILE.
# docs/settings.md lists every parameter with its range. Values are the defaults, but for overlap, margin, acceleration
# and turn_rate, which suit robots that run nav2_controller.yaml.
/**:
  ros__parameters:
    # The robot, in metres. Lanes are at most tool_width * (1 - overlap) apart.
    tool_width: 0.5
    overlap: 0.08
    # Left out, this is the radius of Nav2's footprint, or 0.2 without Nav2.
    # robot_radius: 0.2
    # Room for tracking and localisation error, beyond what Nav2 calls a collision.
    margin: 0.04
    # How fast it changes speed (m/s²) and heading (rad/s). Plans minimise the driving time that these give.
    acceleration: 0.5
    turn_rate: 1.0

    # none, fast, default or best. Replans search as hard as the first plan.
    effort: default
    # all, max (finish soonest), sum (drive least) or a number P.
    norm: all
    # auto gives each room its own lane direction. An angle, such as 0.35 or 20deg, fixes one.
    lane_angle: auto
    # none, or first or last for a pass along every wall.
    edges: none
    passes: 1
    # true lets robots finish anywhere instead of at their docks.
    open: false
    # true holds robots back wherever two would meet.
    schedule: false
    # true if the map is a Nav2 costmap, which already allows for the body.
    inflated: false

    # The robots' namespaces, and their speeds in m/s (one each, or one for all).
    # ROS cannot read an empty list, so leave these out to get robot1, robot2... at their controllers' speeds.
    # robots: [robot1, robot2]
    # speeds: [0.5]
    # array (robot_poses), amcl_pose, pose, odom or tf.
    # pose_source: array

    # A robot's floor goes to the others after so many seconds without a pose, or without moving.
    silence_timeout: 5.0
    stuck_timeout: 30.0
    # Set a path to take the job up again after a restart.
    # state_file: /var/lib/fleetcover/job.json

    # Set an address to watch and command the fleet in a browser. Any but loopback needs web_token_file too.
    # web_listen: 127.0.0.1:8080

    # true sends the paths to each robot's Nav2 controller. THIS MOVES THE ROBOTS.
    follow_path: false
    # Keep this above the goal checker's xy_goal_tolerance, or Nav2 ends a section early.
    section_clearance: 0.5
    # Name these if the controller server has more than one of each.
    # controller_id: FollowPath
    # goal_checker_id: goal_checker

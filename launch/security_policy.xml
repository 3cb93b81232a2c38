<?xml version="1.0" encoding="UTF-8"?>
<!--
  An SROS 2 policy for a fleet: who may say and hear what. docs/security.md makes keys from it.
  A name without a leading / is within the profile's ns, ~ is the profile's node, and * matches slashes too.
  Put no comment between enclaves: SROS 2 takes it for one.
-->
<policy version="0.2.0">
  <enclaves>

    <enclave path="/fleetcover/planner">
      <!-- fleetcover_node, for robots of any name. Add each name that you remap to. -->
      <profiles>
        <profile ns="/" node="coverage_planner">
          <topics subscribe="ALLOW">
            <topic>~/command</topic>
            <topic>~/zone</topic>
            <topic>map</topic>
            <topic>map_updates</topic>
            <topic>keepout_filter_mask</topic>
            <topic>robot_poses</topic>
            <topic>/clock</topic>
            <topic>/tf</topic>
            <topic>/tf_static</topic>
            <topic>*/map</topic>
            <topic>*/map_updates</topic>
            <topic>*/tf</topic>
            <topic>*/tf_static</topic>
            <topic>*/amcl_pose</topic>
            <topic>*/pose</topic>
            <topic>*/odom</topic>
            <topic>*/battery_state</topic>
            <topic>*/tool_state</topic>
            <topic>*/keepout_filter_mask</topic>
            <topic>*/local_costmap/costmap</topic>
            <topic>*/local_costmap/costmap_updates</topic>
          </topics>
          <topics publish="ALLOW">
            <topic>~/*</topic>
            <topic>*/coverage_path</topic>
            <topic>*/tool</topic>
            <topic>/diagnostics</topic>
            <topic>/parameter_events</topic>
            <topic>/rosout</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
          </services>
          <services request="ALLOW">
            <service>*/list_parameters</service>
            <service>*/get_parameter_types</service>
            <service>*/get_parameters</service>
          </services>
          <actions execute="ALLOW">
            <action>~/cover</action>
          </actions>
          <actions call="ALLOW">
            <action>*/follow_path</action>
            <action>*/backup</action>
            <action>*/drive_on_heading</action>
          </actions>
        </profile>
      </profiles>
    </enclave>

    <enclave path="/fleetcover/operator">
      <!-- A person or program in charge: the ros2 command and RViz. It hears every topic and commands the planner. -->
      <profiles>
        <profile ns="/" node="coverage_planner">
          <topics publish="ALLOW">
            <topic>~/command</topic>
            <topic>~/zone</topic>
          </topics>
          <services request="ALLOW">
            <service>~/*</service>
          </services>
          <actions call="ALLOW">
            <action>~/cover</action>
          </actions>
        </profile>
        <profile ns="/" node="operator">
          <topics subscribe="ALLOW">
            <topic>*</topic>
          </topics>
          <topics publish="ALLOW">
            <topic>/parameter_events</topic>
            <topic>/rosout</topic>
          </topics>
          <!-- Every ROS node serves its own parameters. -->
          <services reply="ALLOW">
            <service>~/*</service>
            <service>/_ros2cli*</service>
            <service>/rviz*</service>
            <service>/transform_listener_impl*</service>
          </services>
        </profile>
      </profiles>
    </enclave>

    <enclave path="/fleetcover/site">
      <!-- Whatever describes the site: the map server, the keep-out mask, and poses measured from outside. -->
      <profiles>
        <profile ns="/" node="map_server">
          <topics publish="ALLOW">
            <topic>map</topic>
            <topic>map_updates</topic>
            <topic>keepout_filter_mask</topic>
            <topic>robot_poses</topic>
            <topic>/tf</topic>
            <topic>/tf_static</topic>
            <topic>/diagnostics</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>/clock</topic>
          </topics>
          <topics publish="ALLOW" subscribe="ALLOW">
            <topic>~/*</topic>
            <topic>lifecycle_manager*</topic>
            <topic>bond</topic>
            <topic>/parameter_events</topic>
            <topic>/rosout</topic>
          </topics>
          <services reply="ALLOW" request="ALLOW">
            <service>~/*</service>
            <service>lifecycle_manager*</service>
          </services>
        </profile>
      </profiles>
    </enclave>

    <enclave path="/fleetcover/robot1">
      <!--
        All the nodes of one robot: Nav2, its battery and its tool. Copy this for each robot, and change both names.
        It is free within its namespace, but cannot command the planner, nor hear or drive another robot.
      -->
      <profiles>
        <profile ns="/robot1" node="controller_server">
          <topics publish="ALLOW" subscribe="ALLOW">
            <topic>*</topic>
            <topic>/parameter_events</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>/map</topic>
            <topic>/map_updates</topic>
            <topic>/keepout_filter_mask</topic>
            <topic>/clock</topic>
          </topics>
          <topics publish="ALLOW">
            <topic>/diagnostics</topic>
            <topic>/rosout</topic>
          </topics>
          <!-- With the topics above, these make up its actions too. -->
          <services reply="ALLOW" request="ALLOW">
            <service>*</service>
          </services>
        </profile>
      </profiles>
    </enclave>

    <enclave path="/fleetcover/simulator">
      <!-- fleetcover_sim, for a rehearsal. It can pose as any robot, so delete this enclave from a real fleet's policy. -->
      <profiles>
        <profile ns="/" node="simulated_fleet">
          <topics subscribe="ALLOW">
            <topic>coverage_planner/plan</topic>
            <topic>coverage_planner/covered</topic>
            <topic>*/tool</topic>
            <topic>/diagnostics</topic>
          </topics>
          <topics publish="ALLOW">
            <topic>map</topic>
            <topic>robot_poses</topic>
            <topic>*/pose</topic>
            <topic>*/battery_state</topic>
            <topic>*/tool_state</topic>
            <topic>*/local_costmap/costmap</topic>
            <topic>/clock</topic>
            <topic>/parameter_events</topic>
            <topic>/rosout</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
            <service>*/controller_server/*</service>
            <service>*/local_costmap/local_costmap/*</service>
          </services>
          <actions execute="ALLOW">
            <action>*/follow_path</action>
          </actions>
        </profile>
      </profiles>
    </enclave>

  </enclaves>
</policy>

<?xml version="1.0"?>
<!-- The planner for robots that each run Nav2 in a namespace of their own, on one map. -->
<launch>
  <arg name="robots" description="the robots' namespaces, as in [robot1, robot2]"/>
  <arg name="follow_path" default="false" description="true sends the paths to Nav2, which MOVES THE ROBOTS"/>
  <arg name="pose_source" default="tf" description="tf, amcl_pose, pose or odom"/>
  <arg name="map_topic" default="map" description="topic of the OccupancyGrid, such as robot1/map"/>
  <arg name="params_file" default="$(dirname)/parameters.yaml" description="the planner's parameters"/>
  <arg name="use_sim_time" default="false" description="take the time from /clock"/>
  <arg name="rviz" default="false" description="also start RViz"/>

  <node pkg="fleetcover" exec="fleetcover_node" name="coverage_planner" output="screen">
    <param from="$(var params_file)"/>
    <param name="robots" value="$(var robots)"/>
    <param name="follow_path" value="$(var follow_path)"/>
    <param name="pose_source" value="$(var pose_source)"/>
    <param name="use_sim_time" value="$(var use_sim_time)"/>
    <remap from="map" to="$(var map_topic)"/>
  </node>

  <include file="$(dirname)/rviz.launch.xml" if="$(var rviz)"/>
</launch>

<?xml version="1.0"?>
<!-- The planner alone: map and robot_poses in, ROBOT/coverage_path out. -->
<launch>
  <arg name="params_file" default="$(dirname)/parameters.yaml" description="the planner's parameters"/>
  <arg name="map_topic" default="map" description="topic of the OccupancyGrid"/>
  <arg name="use_sim_time" default="false" description="take the time from /clock"/>
  <arg name="rviz" default="false" description="also start RViz"/>

  <node pkg="fleetcover" exec="fleetcover_node" name="coverage_planner" output="screen">
    <param from="$(var params_file)"/>
    <param name="use_sim_time" value="$(var use_sim_time)"/>
    <remap from="map" to="$(var map_topic)"/>
  </node>

  <include file="$(dirname)/rviz.launch.xml" if="$(var rviz)"/>
</launch>

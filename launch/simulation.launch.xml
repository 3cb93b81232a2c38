<?xml version="1.0"?>
<!-- The planner driving the simulated fleet. -->
<launch>
  <arg name="map" default="$(dirname)/../maps/office.yaml" description="map file"/>
  <arg name="fleet" default="$(dirname)/../maps/office-fleet.yaml" description="fleet file"/>
  <arg name="robots" default="[r1, r2, r3, r4]" description="the names in the fleet file"/>
  <arg name="fail" default="" description="robots that break down, as in r2@0.3"/>
  <arg name="time_scale" default="5.0" description="simulated seconds a real second"/>
  <arg name="params_file" default="$(dirname)/parameters.yaml" description="the planner's parameters"/>
  <arg name="rviz" default="false" description="also start RViz"/>

  <node pkg="fleetcover" exec="fleetcover_sim" name="simulated_fleet" output="screen">
    <param name="map" value="$(var map)" type="str"/>
    <param name="fleet" value="$(var fleet)" type="str"/>
    <param name="fail" value="$(var fail)" type="str"/>
    <param name="time_scale" value="$(var time_scale)"/>
  </node>

  <!-- The simulated robots answer to real robots' topic names: use a ROS_DOMAIN_ID that has none. -->
  <include file="$(dirname)/nav2_fleet.launch.xml">
    <arg name="robots" value="$(var robots)"/>
    <arg name="pose_source" value="pose"/>
    <arg name="follow_path" value="true"/>
    <arg name="use_sim_time" value="true"/>
  </include>
</launch>

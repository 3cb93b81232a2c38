<?xml version="1.0"?>
<!-- RViz with the map, the plan and the swept floor. -->
<launch>
  <arg name="map_topic" default="map" description="topic of the OccupancyGrid"/>
  <arg name="use_sim_time" default="false" description="take the time from /clock"/>

  <node pkg="rviz2" exec="rviz2" args="-d $(dirname)/fleetcover.rviz">
    <param name="use_sim_time" value="$(var use_sim_time)"/>
    <remap from="map" to="$(var map_topic)"/>
  </node>
</launch>

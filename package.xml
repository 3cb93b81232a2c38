<?xml version="1.0"?>
<package format="3">
  <name>fleetcover</name>
  <version>0.2.0</version>
  <description>Multi-robot coverage planning: a map and robot poses in, one region and one path a robot out.</description>
  <maintainer email="maintainers@fleetcover.invalid">The fleetcover project</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>ament_cmake</buildtool_depend>
  <buildtool_depend>rosidl_default_generators</buildtool_depend>
  <!-- The distribution's Go may be older than go.mod asks for: see docs/install.md. -->
  <buildtool_depend>golang-go</buildtool_depend>

  <depend>cyclonedds</depend>
  <depend>fastcdr</depend>
  <!-- Fast DDS changed its package's name with version 3, in Kilted. -->
  <depend condition="$ROS_DISTRO == humble or $ROS_DISTRO == iron or $ROS_DISTRO == jazzy">fastrtps</depend>
  <depend condition="$ROS_DISTRO != humble and $ROS_DISTRO != iron and $ROS_DISTRO != jazzy">fastdds</depend>
  <depend>action_msgs</depend>
  <depend>geometry_msgs</depend>
  <depend>std_msgs</depend>

  <exec_depend>launch_ros</exec_depend>
  <exec_depend>launch_xml</exec_depend>
  <exec_depend>ros2launch</exec_depend>
  <exec_depend>rosidl_default_runtime</exec_depend>
  <exec_depend>rviz2</exec_depend>

  <member_of_group>rosidl_interface_packages</member_of_group>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>

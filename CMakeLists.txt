# The colcon package. Without ROS, use the Makefile.
cmake_minimum_required(VERSION 3.16)
project(fleetcover C CXX)

find_package(ament_cmake REQUIRED)

find_program(GO go HINTS /usr/local/go/bin)
if(NOT GO)
  message(FATAL_ERROR "fleetcover needs Go on the PATH: see docs/install.md")
endif()

# Go tracks its own dependencies, so this runs on every build and is quick when nothing changed.
set(programs_dir "${CMAKE_CURRENT_BINARY_DIR}/bin")
add_custom_target(programs ALL
  COMMAND ${CMAKE_COMMAND} -E env CGO_ENABLED=0 "${GO}" build -o "${programs_dir}/" ./cmd/fleetcover
  COMMAND sh internal/ros/dds/detect.sh "${GO}" build -o "${programs_dir}/" ./cmd/fleetcover_node ./cmd/fleetcover_sim
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  VERBATIM)

install(PROGRAMS "${programs_dir}/fleetcover" "${programs_dir}/fleetcover_node" "${programs_dir}/fleetcover_sim"
  DESTINATION lib/${PROJECT_NAME})
install(PROGRAMS "${programs_dir}/fleetcover" DESTINATION bin)
install(DIRECTORY launch maps DESTINATION share/${PROJECT_NAME} PATTERN "*.go" EXCLUDE)

# Inside ROS 2 a missing generator is an error. Outside it, as with Debian's own ament, none is to be had.
if("$ENV{ROS_VERSION}" STREQUAL "2")
  find_package(rosidl_default_generators REQUIRED)
else()
  find_package(rosidl_default_generators QUIET)
endif()
if(rosidl_default_generators_FOUND)
  find_package(action_msgs REQUIRED)
  find_package(geometry_msgs REQUIRED)
  find_package(std_msgs REQUIRED)
  file(GLOB messages CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/msgs" msgs/msg/*.msg msgs/action/*.action)
  list(TRANSFORM messages PREPEND "${CMAKE_CURRENT_SOURCE_DIR}/msgs:")
  rosidl_generate_interfaces(${PROJECT_NAME} ${messages} DEPENDENCIES action_msgs geometry_msgs std_msgs)
  ament_export_dependencies(rosidl_default_runtime)
else()
  message(NOTICE "No ROS 2 installation is sourced, so the fleetcover/msg and fleetcover/action interfaces are not generated. "
    "The programs work without them.")
endif()

ament_package()

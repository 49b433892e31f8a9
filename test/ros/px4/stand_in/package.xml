<?xml version="1.0"?>
<package format="3">
  <name>px4_stand_in</name>
  <version>0.0.0</version>
  <description>Stands in for px4_msgs in the tests, with only the fields that the link uses.</description>
  <maintainer email="maintainers@example.org">uav_router maintainers</maintainer>
  <license>Apache-2.0</license>
  <buildtool_depend>ament_cmake</buildtool_depend>
  <buildtool_depend>rosidl_default_generators</buildtool_depend>
  <member_of_group>rosidl_interface_packages</member_of_group>
</package>

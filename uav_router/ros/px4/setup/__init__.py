"""Checks and sets PX4's parameters and geofence over MAVLink. Nothing here needs ROS."""

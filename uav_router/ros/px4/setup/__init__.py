"""Checking and setting what PX4 does by itself, over MAVLink. Nothing here needs ROS."""

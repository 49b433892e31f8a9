"""The link to a PX4 autopilot. Only `link` imports ROS, and only this package knows NED."""

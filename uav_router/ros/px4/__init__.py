"""The pilot's link to a PX4 autopilot.

Only the module `link` imports rclpy, and only this package uses PX4's north-east-down frame.
"""

"""DDS security: the keys of a fleet, and what each may do. Nothing here imports ROS."""

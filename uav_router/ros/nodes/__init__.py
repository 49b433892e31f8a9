"""The ROS 2 nodes, one module each: a vehicle's four, and those of the ground and simulation."""

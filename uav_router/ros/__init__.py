"""ROS 2 nodes, the PX4 link and the simulators around them."""

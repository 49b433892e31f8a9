"""One module for each node. Each wires a state machine or a tool to ROS."""

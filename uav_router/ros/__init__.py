"""Flying a mission on ROS 2: the nodes, the PX4 link, ground tools, launching and simulators."""

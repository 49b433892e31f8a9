"""Runs PX4's x500 quadrotor in Gazebo Harmonic: the world, the models and the clock."""

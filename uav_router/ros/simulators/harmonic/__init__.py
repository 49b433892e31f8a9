"""Gazebo Harmonic with PX4's x500."""

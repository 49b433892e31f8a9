"""Paths, trajectories and what they cost."""

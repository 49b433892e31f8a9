"""Simulators that run real PX4: which to take, and the worlds and processes that each needs."""

"""Simulators that run real PX4: choosing one, and the worlds and processes that each needs."""

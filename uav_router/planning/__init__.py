"""Maps, paths round obstacles, trajectories along them, and their cost in time and energy."""

"""What the ground knows of a fleet, shows of it, and asks of it."""

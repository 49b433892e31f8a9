"""Dividing lines, and work for several batteries: one long tour, cut into flights."""

"""One aircraft: its airframe, dynamics, power and wind estimate."""

"""One aircraft: its airframe, dynamics, power, wind estimate and calibration."""

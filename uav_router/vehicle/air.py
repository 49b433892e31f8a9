"""The density of air, in kg/m³. Airframe files are for sea level."""

AIR_DENSITY = 1.225
AIR_DENSITY_RANGE = (0.4, 1.6)  # from the top of Everest to a polar winter

"""Chooses the direction of a survey's lines that has the least modelled cost in a given wind."""

import math

import numpy as np
import shapely

from uav_router.mission.model import Mission
from uav_router.mission.places import Goal
from uav_router.mission.sweeps import edge_bearings, field_of, parallel_lines
from uav_router.vehicle.power import PowerModel

STEP_DEG, SIDES_TRIED = 5, 8
MOST_STRIPS = 100  # a field with more lines is costed at a wider spacing


def best_bearing(mission: Mission, survey: Goal, wind: tuple[float, float]) -> float:
    """The cheapest compass bearing for the survey's lines, from 0 to 180 degrees.

    The cost is the first vehicle's energy, or its time if that is the mission's objective. `wind`
    is the air's velocity east and north, in m/s.
    """
    assert survey.spacing
    field, airframe = field_of(survey), mission.airframe(0)
    field = field.simplify(survey.spacing / 100)
    top = min(mission.max_speed, airframe.max_speed_m_s, survey.speed or math.inf)
    spacing_m = max(survey.spacing, 2 * shapely.minimum_bounding_radius(field) / MOST_STRIPS)
    in_a_hurry, rate = mission.objective == "time", airframe.max_acceleration_m_s2
    # Seconds to turn from one line to the next, for which the vehicle almost stops twice.
    turn = top / rate + max(2 * math.sqrt(survey.spacing / rate), survey.spacing / top)
    power = PowerModel(airframe)
    turn *= 1.0 if in_a_hurry else power.now_w((*wind, 0.0))

    def per_metre(bearing_deg: float) -> float:
        speeds, angle = top * np.linspace(1, 0.2, 17), math.radians(bearing_deg)
        air = np.outer(speeds, (math.sin(angle), math.cos(angle), 0.0)) - (*wind, 0.0)
        watts = 1.0 if in_a_hurry else power.rows_w(air, np.zeros_like(air))
        return float((watts / speeds).min())

    def cost(bearing_deg: float) -> float:
        lines = parallel_lines(field, spacing_m, bearing_deg)
        both_ways = (per_metre(bearing_deg) + per_metre(bearing_deg + 180)) / 2
        total = both_ways * sum(line.length for line in lines) + turn * len(lines)
        return float(f"{total:.6g}")  # rounded, so that every CPU breaks a tie the same way

    sides = (round(bearing, 2) % 180 for bearing in edge_bearings(field, SIDES_TRIED))
    return min(sorted({*map(float, range(0, 180, STEP_DEG)), *sides}), key=cost)

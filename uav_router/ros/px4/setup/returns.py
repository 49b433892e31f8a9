"""The heights of PX4's own Return mode, which flies straight home at one height above the pad."""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely

from uav_router.mission.levels import clear_level, cruise_level, height_over_ground
from uav_router.mission.model import Mission
from uav_router.mission.work import parts_of
from uav_router.mission.zones import obstacle_shape

# The least return height that we choose unless the ceiling is in the way, since a mission may not
# list every tree.
STOCK_M = 30.0


class Returns(NamedTuple):
    heights_m: tuple[float, ...]  # each vehicle's return height, above its own pad
    # The highest that each vehicle may fly, under our control or in a return, above its own pad.
    ceilings_m: tuple[float, ...]
    doubts: tuple[str, ...]  # why such a return is not safe in this mission


def returns_of(mission: Mission) -> Returns:
    """Gives each vehicle its own return height, above the ground, obstacles, goals and lines."""
    area, count = shapely.Polygon(mission.area), len(mission.vehicles)
    lowest_m, highest_m = _surface_range(mission, area.convex_hull)
    in_the_way = [o for o in mission.obstacles if obstacle_shape(o).intersects(area.convex_hull)]
    tops = [clear_level(mission, obstacle) for obstacle in in_the_way]
    # These heights count from the ground at the origin, and are for the first vehicle.
    clear_m = highest_m + max([mission.altitude, *filter(None, tops)])
    gap_m = mission.level_gap_m
    above_work_m = max(clear_m, highest_m + _highest_work(mission)) + gap_m * (count > 1)
    room_m = lowest_m + mission.top_level_m - (count - 1) * gap_m
    first_m = max(clear_m, min(max(above_work_m, highest_m + STOCK_M), room_m))
    pads = [(vehicle.x, vehicle.y) for vehicle in mission.vehicles]
    apart_m = mission.separation + 2 * mission.position_error.level
    doubts = {
        "it may fly into an obstacle that cannot be flown over": None in tops,
        "its straight way may leave the area": area.convex_hull.area > 1.001 * area.area,
        "it may pass the ceiling": first_m > room_m + 1e-6,
        "there is no room for it above the work, so vehicles may meet": (
            count > 1 and first_m < above_work_m - 1e-6
        ),
        "the pads are too close for vehicles to land at once": bool(mission.separation)
        and any(math.dist(*pair) < apart_m for pair in combinations(pads, 2)),
    }
    grounds = [mission.ground_at(*pad) for pad in pads]
    heights = [_rounded_up(first_m + n * gap_m - ground) for n, ground in enumerate(grounds)]
    ceilings = (
        max(height, _rounded_up(highest_m + mission.ceiling - ground))
        for height, ground in zip(heights, grounds, strict=True)
    )
    return Returns(tuple(heights), tuple(ceilings), tuple(filter(doubts.get, doubts)))


def _highest_work(mission: Mission) -> float:
    """The greatest height above the ground of any cruise level, goal or line, in metres.

    Goals and lines above the ceiling are left out, since they are not flown.
    """
    heights = [cruise_level(mission, len(mission.vehicles) - 1)]
    for part in parts_of(mission):
        if part.is_a_point:
            heights.append(height_over_ground(mission, part) or 0.0)
        else:
            from_origin = part.frame == "origin"
            heights += [z - mission.ground_at(x, y) * from_origin for x, y, z in part.line or ()]
    return max(height for height in heights if height <= mission.ceiling or height == heights[0])


def _surface_range(mission: Mission, region: shapely.Polygon) -> tuple[float, float]:
    surface = mission.surface
    if surface.is_level:
        return 0.0, 0.0
    west, south, east, north = region.bounds
    step_m = surface.step_m / 2
    x, y = np.meshgrid(
        np.arange(west, east + step_m, step_m), np.arange(south, north + step_m, step_m)
    )
    inside = shapely.contains_xy(region.buffer(step_m), x, y)
    heights = surface.at(x[inside], y[inside])[0]
    return float(heights.min()), float(heights.max())


def _rounded_up(metres: float) -> float:
    return math.ceil(10 * metres - 1e-6) / 10

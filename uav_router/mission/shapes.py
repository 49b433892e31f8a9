"""Obstacles as polygons, with a margin round them."""

import math
from functools import lru_cache

import numpy as np
import shapely

from uav_router.mission.places import Obstacle, Point

MANY_CORNERS, SMOOTHING_M = 200, 0.1


def disc(centre: Point, radius: float, excess_m: float = 0.25) -> shapely.Polygon:
    """A regular polygon that contains the circle.

    It has 12 to 90 sides: if possible, enough to keep its corners within `excess_m` of the circle.
    """
    sides = min(max(math.ceil(math.pi / math.acos(radius / (radius + excess_m))), 12), 90)
    angles = np.linspace(0, 2 * math.pi, sides, endpoint=False)
    reach = radius / math.cos(math.pi / sides)
    return shapely.Polygon(np.column_stack([np.cos(angles), np.sin(angles)]) * reach + centre)


@lru_cache(maxsize=4096)
def grown(obstacle: Obstacle, by_m: float) -> shapely.Polygon:
    if obstacle.circle:
        return disc((obstacle.circle.x, obstacle.circle.y), obstacle.circle.radius + by_m)
    outline = shapely.Polygon(obstacle.polygon)
    if len(obstacle.polygon or ()) > MANY_CORNERS:
        if not by_m:
            return outline
        # Each corner slows path planning, so slight ones are dropped and the margin grows to match.
        outline, by_m = outline.simplify(SMOOTHING_M), by_m + SMOOTHING_M
    return outline.buffer(by_m, join_style="mitre", mitre_limit=1.1)

"""Estimates the ground from a terrain-following plan, which gives its height under each leg."""

import math

import numpy as np
import shapely

from uav_router.files import limits
from uav_router.mission import polyline
from uav_router.mission.ground import Ground, packed
from uav_router.mission.places import Point

CELL_M = 5.0
MOST_SAMPLES = 50_000


def ground_from_legs(
    file: str, legs: list[np.ndarray], area: tuple[Point, ...], home_elevation_m: float
) -> Ground:
    """A `Ground` for the area, interpolated between the legs.

    Each leg is rows of x, y and the ground's height above home. Outside the legs' convex hull, the
    height is that of the nearest point of the hull.
    """
    from scipy.interpolate import LinearNDInterpolator  # slow to load

    west, south, east, north = shapely.Polygon(area).bounds
    cell_m = max(CELL_M, math.sqrt((east - west) * (north - south) / limits.GROUND_CELLS))
    step_m = max(2 * cell_m, sum(polyline.distances_along(leg)[-1] for leg in legs) / MOST_SAMPLES)
    known = np.concatenate([polyline.sampled(leg, step_m) for leg in legs])
    # Replace each point by a small triangle: points in one straight line cannot be triangulated.
    nudges = np.array([(0.05, 0.0, 0.0), (-0.03, 0.05, 0.0), (-0.02, -0.05, 0.0)])
    known = (known[:, None] + nudges).reshape(-1, 3)
    between = LinearNDInterpolator(known[:, :2], known[:, 2])
    hull = shapely.MultiPoint(known[:, :2]).convex_hull.buffer(-0.005)

    def heights_at(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        nearest = shapely.shortest_line(hull, shapely.points(x.ravel(), y.ravel()))
        return between(shapely.get_coordinates(nearest)[::2]).reshape(x.shape)

    columns, rows = (math.ceil(side / cell_m) + 1 for side in (east - west, north - south))
    heights = heights_at(
        *np.meshgrid(np.linspace(west, east, columns), np.linspace(south, north, rows))
    )
    ground = Ground(
        file=file,
        elevation=home_elevation_m,
        bounds=(west, south, east, north),
        cells=tuple((a * (columns - 1), b * (rows - 1)) for b in (0, 0.5, 1) for a in (0, 0.5, 1)),
        shape=(rows, columns),
        heights=packed(heights),
    )
    origin_m = float(ground.height_at(0.0, 0.0))
    elevation = round(home_elevation_m + origin_m, 2)
    return ground.model_copy(update={"elevation": elevation, "heights": packed(heights - origin_m)})

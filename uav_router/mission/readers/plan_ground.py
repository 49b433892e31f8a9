"""The ground that a terrain-following plan implies: known under its legs, and interpolated."""

import math

import numpy as np
import shapely

from uav_router.files import limits
from uav_router.mission import polyline
from uav_router.mission.ground import Ground, packed
from uav_router.mission.places import Point

CELL_M = 5.0
MOST_SAMPLES = 50_000
EASINGS = 100


def ground_from_legs(
    file: str, legs: list[np.ndarray], area: tuple[Point, ...], home_elevation_m: float
) -> Ground:
    """Each leg is rows of x, y and the ground's height above home. Past them all, it is level."""
    from scipy import ndimage  # slow to load
    from scipy.interpolate import LinearNDInterpolator

    west, south, east, north = shapely.Polygon(area).bounds
    cell_m = max(CELL_M, math.sqrt((east - west) * (north - south) / limits.GROUND_CELLS))
    step_m = max(cell_m / 2, sum(polyline.distances_along(leg)[-1] for leg in legs) / MOST_SAMPLES)
    known = np.concatenate([polyline.sampled(leg, step_m) for leg in legs])
    # A small triangle in place of each point, since those of one straight leg span no area.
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
    # Long thin triangles make cliffs. Away from the legs, each cell is eased towards its neighbours.
    cell = (
        (known[:, 1] - south) / (north - south) * (rows - 1),
        (known[:, 0] - west) / (east - west) * (columns - 1),
    )
    is_known = np.zeros(heights.shape, bool)
    is_known[
        np.rint(cell[0]).astype(int).clip(0, rows - 1),
        np.rint(cell[1]).astype(int).clip(0, columns - 1),
    ] = True
    for _ in range(EASINGS):
        heights = np.where(is_known, heights, ndimage.uniform_filter(heights, 3, mode="nearest"))
    origin = [[-south / (north - south) * (rows - 1)], [-west / (east - west) * (columns - 1)]]
    origin_m = float(ndimage.map_coordinates(heights, origin, order=1, mode="nearest")[0])
    return Ground(
        file=file,
        elevation=round(home_elevation_m + origin_m, 2),
        bounds=(west, south, east, north),
        cells=tuple((a * (columns - 1), b * (rows - 1)) for b in (0, 0.5, 1) for a in (0, 0.5, 1)),
        shape=(rows, columns),
        heights=packed(heights - origin_m),
    )

"""The surface that vehicles follow: never under the ground, and smooth enough to fly along.

A vehicle's level is its height above this surface. Planning in levels makes hills look flat.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from uav_router.mission.ground import Ground
from uav_router.mission.places import Point

Array = NDArray[np.float64]

SHORTEST_STEP_M, LONGEST_STEP_M, MOST_STEPS = 5.0, 10.0, 400
STEEPEST = 1.0  # the greatest slope along x or y; at a cliff the surface runs above the ground
MOST_SAMPLES_A_STEP = 5


class Surface:
    """A quadratic B-spline on a square grid, so that its slope never jumps."""

    def __init__(self, ground: Ground | None, area: tuple[Point, ...] | None) -> None:
        self.is_level = ground is None
        # Within the area: the greatest slope, and the greatest height above the true ground.
        self.steepest = self.greatest_lift_m = 0.0
        self.most_lifted: Point = (0.0, 0.0)
        if ground is None:
            return
        west, south, east, north = ground.bounds
        step = min(max(ground.cell_m, SHORTEST_STEP_M), LONGEST_STEP_M)
        self.step_m = step = max(step, max(east - west, north - south) / MOST_STEPS)
        self._west, self._south = west - 2 * step, south - 2 * step
        xs = self._west + step * np.arange(math.ceil((east - west) / step) + 5)
        ys = self._south + step * np.arange(math.ceil((north - south) / step) + 5)
        self._nodes = ground.height_at(*np.meshgrid(xs, ys))
        # An odd number of samples to a step, centred on each inner node.
        count = min(2 * math.ceil(step / ground.cell_m) + 1, MOST_SAMPLES_A_STEP)
        offsets = step * (np.arange(count) - count // 2) / count
        xs, ys = (xs[1:-1, None] + offsets).ravel(), (ys[1:-1, None] + offsets).ravel()
        heights = np.array([ground.height_at(xs, np.full_like(xs, y)) for y in ys])
        across, to_east = _weights((xs - self._west) / step, self._nodes.shape[1])
        up, to_north = _weights((ys - self._south) / step, self._nodes.shape[0])
        self._cover(lambda: heights + ground.roughness - up @ self._nodes @ across.T, count)
        self._listed = self._nodes.tolist()
        inside = shapely.contains_xy(shapely.Polygon(area).buffer(step), xs, ys[:, None])
        lift = (up @ self._nodes @ across.T - heights) * inside
        slopes = np.hypot(up @ self._nodes @ to_east.T, to_north @ self._nodes @ across.T) / step
        # Rounded up, so that every processor derives the same levels.
        self.steepest = math.ceil(100 * slopes[inside].max() - 0.03) / 100
        self.greatest_lift_m = math.ceil(10 * lift.max() - 0.03) / 10
        row, column = np.unravel_index(lift.argmax(), lift.shape)
        self.most_lifted = float(xs[column]), float(ys[row])

    def at(self, x: Any, y: Any) -> tuple[Any, Any, Any]:
        """The surface's height, and its slopes to the east and north. Takes numbers or arrays."""
        if self.is_level:
            return 0.0 * x, 0.0 * x, 0.0 * x
        nodes = self._listed if isinstance(x, float) else None  # numpy is slow on one number
        rows, columns = self._nodes.shape
        j, across, across_slopes = _basis((x - self._west) / self.step_m, columns)
        i, up, up_slopes = _basis((y - self._south) / self.step_m, rows)
        z = east = north = 0.0
        for row in range(3):
            if nodes:
                a, b, c = nodes[i + row][j : j + 3]
            else:
                a, b, c = (self._nodes[i + row, j + column] for column in range(3))
            along = across[0] * a + across[1] * b + across[2] * c
            slope = across_slopes[0] * a + across_slopes[1] * b + across_slopes[2] * c
            z, east = z + up[row] * along, east + up[row] * slope
            north = north + up_slopes[row] * along
        return z, east / self.step_m, north / self.step_m

    def height_at(self, x: float, y: float) -> float:
        return 0.0 if self.is_level else float(self.at(x, y)[0])

    def roughly_at(self, x: Array, y: Array) -> Array:
        """The height of the nearest grid node: a quick estimate for costing very many legs."""
        if self.is_level:
            return np.zeros(())
        rows, columns = self._nodes.shape
        j = np.rint((x - self._west) / self.step_m).astype(np.intp).clip(0, columns - 1)
        i = np.rint((y - self._south) / self.step_m).astype(np.intp).clip(0, rows - 1)
        return self._nodes[i, j]

    def _cover(self, rise: Callable[[], Array], count: int) -> None:
        """Raises the nodes until the spline is above every sample and nowhere too steep.

        `rise` returns how far each ground sample is above the spline. There are `count` samples per
        grid step along each axis.
        """
        rows, columns = (size - 2 for size in self._nodes.shape)

        def shortfall() -> Array:
            under = np.maximum(rise(), 0)
            return np.pad(under.reshape(rows, count, columns, count).max(axis=(1, 3)), 1)

        self._nodes += shortfall()
        # The spline at a sample is a weighted mean of nine nodes, so raising all nine by the
        # remaining shortfall is sure to clear that sample.
        left = np.lib.stride_tricks.sliding_window_view(np.pad(shortfall(), 1), (3, 3))
        self._nodes += left.max(axis=(2, 3))
        for _ in range(4):  # limit the slope in each of the four directions
            ramp = STEEPEST * self.step_m * np.arange(self._nodes.shape[1])
            self._nodes = np.rot90(np.maximum.accumulate(self._nodes + ramp, axis=1) - ramp)


def _weights(places: Array, count: int) -> tuple[Array, Array]:
    """Two matrices of places by nodes: each node's weight in the height, and in the slope."""
    first, *parts = _basis(places, count)
    matrices = np.zeros((2, len(places), count))
    for node in range(3):
        matrices[:, np.arange(len(places)), first + node] = [part[node] for part in parts]
    return matrices[0], matrices[1]


def _basis(place: Any, count: int) -> tuple[Any, tuple[Any, ...], tuple[Any, ...]]:
    """For the three nodes that affect a place: the first's index, weights, and weights' slopes."""
    if isinstance(place, float):  # numpy is slow on one number
        place = min(max(place, 0.51), count - 1.51)
        nearest: Any = round(place)
    else:
        place = np.clip(place, 0.51, count - 1.51)
        nearest = np.rint(place).astype(np.intp)
    t = place - nearest
    weights = (0.5 - t) ** 2 / 2, 0.75 - t * t, (0.5 + t) ** 2 / 2
    return nearest - 1, weights, (t - 0.5, -2 * t, t + 0.5)


surface_over = lru_cache(maxsize=4)(Surface)

"""Path lengths and headings to every goal, round the obstacles."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from uav_router.mission.model import Goal, Point
from uav_router.planning.obstacle_map import ObstacleMap
from uav_router.planning.performance import heading_of

FAR_M = 1e7  # stands for no path, and keeps the arithmetic finite


class GoalDistances:
    """Rows and columns follow `index`. Columns over pads are small, and left out."""

    def __init__(self, obstacle_map: ObstacleMap, places: tuple[tuple[int, Point], ...]) -> None:
        self._obstacle_map = obstacle_map
        self.index = {number: i for i, (number, _) in enumerate(places)}
        self.points = np.array([self._door(place) for _, place in places]).reshape(-1, 2)
        self._sights = obstacle_map.space.sights(self.points)
        self.between_m = self._lengths(self.points).astype(np.float32)
        self.between_headings = self._headings(self.points).astype(np.uint8)

    def from_points(self, points: Sequence[Point]) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
        starts = np.array([self._door(point) for point in points])
        return self._lengths(starts), self._headings(starts)

    def _door(self, point: Point) -> Point:
        return self._obstacle_map.doorway(point) or point

    def _lengths(self, starts: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.minimum(
            self._obstacle_map.space.distances(starts, self.points, self._sights), FAR_M
        )

    def _headings(self, starts: NDArray[np.float64]) -> NDArray[np.intp]:
        return heading_of(self.points[:, 0] - starts[:, :1], self.points[:, 1] - starts[:, 1:])


_distances = lru_cache(maxsize=2)(GoalDistances)


def goal_distances(obstacle_map: ObstacleMap, goals: dict[int, Goal]) -> GoalDistances:
    return _distances(
        obstacle_map, tuple((number, (goal.x, goal.y)) for number, goal in goals.items())
    )

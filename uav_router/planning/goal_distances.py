"""Path lengths, headings and climbs to every goal, round the obstacles or over them."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from uav_router.mission.places import Goal, Point, Point3
from uav_router.mission.surface import Surface
from uav_router.planning.obstacle_map import ObstacleMap
from uav_router.planning.performance import Performance, heading_of
from uav_router.planning.site_map import Aim, SiteMap

Array = NDArray[np.float64]

FAR_M = 1e7  # stands for no path, and keeps the arithmetic finite
METRES_A_CLIMB = 3.0  # what a metre up and down again is worth in level flight, to choose a way
GROUND_SAMPLES = 12  # along a leg


class Legs(NamedTuple):
    """From each of some places to each goal."""

    metres: Array
    headings: NDArray[np.intp]
    # Metres up and down on the way, and straight up at its start and down at its end.
    # None where all legs are level.
    climbs: Array | None

    def pick(self, index: object) -> "Legs":
        """`index` selects from a table of places by goals."""
        climbs = None if self.climbs is None else np.stack([c[index] for c in self.climbs])
        return Legs(self.metres[index], self.headings[index], climbs)  # type: ignore[call-overload]

    def extras(self, performance: Performance, backwards: bool = False) -> tuple[Array, Array]:
        """The seconds and the joules that the climbs add."""
        if self.climbs is None:
            return np.zeros(()), np.zeros(())
        up, down, lift, drop = self.climbs[[1, 0, 3, 2]] if backwards else self.climbs
        climb, descent = performance.airframe.climb_m_s, performance.airframe.descent_m_s
        on_the_way_s = up / climb + down / descent - self.metres / performance.top_speed(0.0)
        seconds = on_the_way_s.clip(0) + lift / climb + drop / descent
        return seconds, seconds * performance.hover_w + (up + lift) * performance.climb_j_m


class GoalDistances:
    """Rows and columns follow `index`. The air of other vehicles is small, and left out."""

    def __init__(
        self,
        maps: tuple[tuple[float, ObstacleMap], ...],
        surface: Surface,
        places: tuple[tuple[int, Point3], ...],
    ) -> None:
        """`maps` are by level, from the lowest for travelling."""
        self._maps, self._surface = maps, surface
        self.index = {number: i for i, (number, _) in enumerate(places)}
        aims = [place for _, place in places]
        self._levels = np.array([aim[2] for aim in aims])
        self._is_level = len(maps) == 1 and surface.is_level and (self._levels == maps[0][0]).all()
        self._doors = [_doors(obstacles, aims) for _, obstacles in maps]
        self._sights = [
            obstacles.space.sights(doors[0])
            for (_, obstacles), doors in zip(maps, self._doors, strict=True)
        ]
        self.points = self._doors[-1][0]
        metres, headings, climbs = self.from_points(aims)
        self.between = Legs(metres.astype(np.float32), headings.astype(np.uint8), climbs)

    def from_points(self, points: Sequence[Point3]) -> Legs:
        lowest = self._maps[0][0]
        start_levels = np.array([point[2] for point in points]).reshape(-1, 1)
        start, end = start_levels.clip(lowest), self._levels.clip(lowest)
        best = metres = peaks = np.full((), np.inf)
        for (level, obstacles), (doors, shut), sights in zip(
            self._maps, self._doors, self._sights, strict=True
        ):
            starts, walled_in = _doors(obstacles, points)
            lengths = np.minimum(obstacles.space.distances(starts, doors, sights), FAR_M)
            if self._is_level:
                return Legs(lengths, self._headings(starts), None)
            if level < self._maps[-1][0]:
                lengths[walled_in], lengths[:, shut] = FAR_M, FAR_M
            peak = np.maximum(np.maximum(start, end), level)
            cost = lengths + METRES_A_CLIMB * peak
            metres, peaks = (
                np.where(cost < best, lengths, metres),
                np.where(cost < best, peak, peaks),
            )
            best = np.minimum(cost, best)
        up, down = self._relief(starts)
        climbs = (peaks - start + up, peaks - end + down, start - start_levels, end - self._levels)
        return Legs(metres, self._headings(starts), np.array(np.broadcast_arrays(*climbs), "f4"))

    def _relief(self, starts: Array) -> tuple[Array, Array]:
        """How far the ground rises and falls along the straight lines."""
        up = down = np.zeros(())
        before = self._surface.roughly_at(starts[:, :1], starts[:, 1:])
        for share in np.linspace(0, 1, GROUND_SAMPLES)[1:] if not self._surface.is_level else ():
            x, y = (starts[:, [i]] * (1 - share) + self.points[:, i] * share for i in (0, 1))
            heights = self._surface.roughly_at(x, y)
            rise, before = heights - before, heights
            up, down = up + rise.clip(0), down - rise.clip(None, 0)
        return up, down

    def _headings(self, starts: Array) -> NDArray[np.intp]:
        return heading_of(self.points[:, 0] - starts[:, :1], self.points[:, 1] - starts[:, 1:])


def _doors(obstacles: ObstacleMap, points: Sequence[Point3]) -> tuple[Array, NDArray[np.bool_]]:
    """Where the paths of each point begin, and which points lie in an obstacle."""
    places: list[Point] = [point[:2] for point in points]
    doors = np.array([obstacles.doorway(place) or place for place in places]).reshape(-1, 2)
    return doors, np.array([not obstacles.is_open(place) for place in places], bool)


_distances = lru_cache(maxsize=2)(GoalDistances)


def goal_distances(site: SiteMap, goals: dict[int, Goal]) -> GoalDistances:
    places = []
    for number, goal in goals.items():
        aim = site.aim(goal)
        places.append(
            (number, (goal.x, goal.y, aim.level if isinstance(aim, Aim) else site.levels[0]))
        )
    return place_distances(site, places)


def place_distances(site: SiteMap, places: Sequence[tuple[int, Point3]]) -> GoalDistances:
    maps = tuple((level, site.at(level)) for level in site.levels)
    return _distances(maps, site.mission.surface, tuple(places))

"""The two ends of each part of the work (a stretch or a point), and the legs between all ends.

A point's two ends are the same.
"""

import math
from functools import lru_cache

import numpy as np

from uav_router.mission.places import Goal, Point3, Stretch
from uav_router.planning.goal_distances import Legs, Sliced, distances_to, finished, place_of
from uav_router.planning.performance import Performance, heading_of
from uav_router.planning.site_map import SiteMap


class Ends:
    """Parts are named by their row. `of[row]` has a part's start and end, as rows of `points`."""

    def __init__(self, site: SiteMap, goals: dict[int, Goal]) -> None:
        self.row = {number: row for row, number in enumerate(goals)}
        self.numbers = list(goals)
        self.parts = parts = list(goals.values())
        self.paths = paths = [_path(site, part) for part in parts]
        places: dict[Point3, int] = {}
        self.of = np.array(
            [[places.setdefault(end, len(places)) for end in (p[0], p[-1])] for p in paths], np.intp
        )
        self.points = np.array(list(places))[:, :2]
        self.site, self._places = site, list(places)
        self.is_line = np.array([isinstance(part, Stretch) for part in parts])
        # Ends at which an arriving vehicle stops, or nearly.
        self.stops = np.zeros(len(places), bool)
        self.stops[self.of[self.is_line | [part.is_a_stop for part in parts]].ravel()] = True
        self.dwell_s = np.array([part.dwell for part in parts])
        self.speeds = np.array([part.speed or math.inf for part in parts])
        steps = [np.diff(path, axis=0) for path in paths]
        self.owners = np.repeat(np.arange(len(parts)), [len(step) for step in steps])
        east, north, _ = np.concatenate(steps).T  # of each straight piece of the lines
        self.metres, self.headings = np.hypot(east, north), heading_of(east, north)
        self.corners = np.array([_corners(step) for step in steps])
        self.climbs = lru_cache(maxsize=None)(self._climbs)

    def measure(self) -> Sliced[None]:
        """Measures the legs. It must have run once before `between` or `from_point` is used."""
        self._distances = yield from distances_to(self.site, self._places)
        yield from self._distances.prepare()
        self.between = yield from self._distances.among(np.arange(len(self.points)))

    def from_point(self, point: Point3) -> Legs:
        return finished(self._distances.from_point(point, np.arange(len(self.points))))

    def _climbs(self, performance: Performance) -> np.ndarray:
        """The seconds and joules that heights add along each part, forwards and backwards."""
        costs = [
            [performance.no_faster_than(part.speed).heights_cost(way) for way in (path, path[::-1])]
            for part, path in zip(self.parts, self.paths, strict=True)
        ]
        return np.moveaxis(np.array(costs, float), 2, 0)


def _path(site: SiteMap, part: Goal) -> list[Point3]:
    return site.path_of(part) if isinstance(part, Stretch) else [place_of(site, part)]


def _corners(steps: np.ndarray) -> float:
    """How many full stops the corners of a line amount to."""
    units = steps / np.maximum(np.linalg.norm(steps, axis=1, keepdims=True), 1e-9)
    return float(np.linalg.norm(np.diff(units, axis=0), axis=1).clip(0, 1).sum())

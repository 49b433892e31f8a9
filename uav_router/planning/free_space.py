"""Shortest any-angle paths inside a polygonal region.

A shortest path bends only at corners that jut into the region, and only grazes them. So the
work depends on the number of such corners, not on the region's size.
"""

import heapq
import math
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from uav_router.mission.places import Point

Array = NDArray[np.float64]
GRAZE_M = 1e-3  # lines along the boundary count as inside


class FreeSpace:
    def __init__(self, region: shapely.Geometry) -> None:
        self.parts = [
            shapely.geometry.polygon.orient(part)
            for part in shapely.get_parts(region)
            if isinstance(part, shapely.Polygon) and part.area > 0
        ]
        self.region = shapely.MultiPolygon(self.parts)
        self._roomy = [part.buffer(GRAZE_M, join_style="mitre") for part in self.parts]
        self._walls = shapely.MultiLineString(
            [ring.coords for part in self._roomy for ring in shapely.get_rings(part)]
        )
        shapely.prepare([self._walls, *self._roomy])
        self._corners, self._before, self._after = _jutting_corners(self.parts)
        self._onward: dict[int, list[tuple[int, float]]] = {}

    def part_of(self, point: Point) -> int | None:
        """Which connected part holds the point."""
        for index, part in enumerate(self._roomy):
            if shapely.contains_xy(part, *point):
                return index
        return None

    def clear(self, a: Point, b: Point) -> bool:
        """Whether the straight line from a point inside stays inside."""
        return not shapely.intersects(self._walls, shapely.linestrings([a, b]))

    def clear_lines(self, starts: Array, ends: Array) -> NDArray[np.bool_]:
        lines = np.empty((len(ends), 2, 2))
        lines[:, 0], lines[:, 1] = starts, ends
        return ~shapely.intersects(self._walls, shapely.linestrings(lines))

    def room(self, points: Sequence[Point]) -> list[float]:
        """How far each segment of a polyline is from the boundary."""
        segments = shapely.linestrings(list(pairwise(points)))
        distances = shapely.distance(self._walls, segments)
        return np.where(shapely.intersects_xy(self.region, points[1:]), distances, 0.0).tolist()

    def path(self, a: Point, b: Point) -> list[Point] | None:
        """A* between two points inside. Edges are found as they are needed, and remembered."""
        if self.clear(a, b):
            return [a, b]
        if self.part_of(a) != self.part_of(b):
            return None
        last_hop = dict(zip(*(found.tolist() for found in self._seen_from(b)), strict=True))
        to_go = np.hypot(*(self._corners - b).T).tolist()
        first_hops = zip(*(found.tolist() for found in self._seen_from(a)), strict=True)
        frontier = [(flown + to_go[corner], flown, corner, -1) for corner, flown in first_hops]
        heapq.heapify(frontier)
        parent: dict[int, int] = {}
        while frontier:
            _, flown, corner, previous = heapq.heappop(frontier)
            if corner in parent:
                continue
            parent[corner] = previous
            if corner in last_hop:
                points = [b]
                while corner != -1:
                    points.append(tuple(self._corners[corner].tolist()))
                    corner = parent[corner]
                return [a, *reversed(points)]
            for onward, length in self._edges(corner):
                if onward not in parent:
                    total = flown + length
                    heapq.heappush(frontier, (total + to_go[onward], total, onward, corner))
        return None

    def sights(self, points: Array) -> list[tuple[NDArray[np.intp], Array]]:
        """What `distances` needs to know of its destinations. Worth keeping."""
        return [self._seen_from(point) for point in points.tolist()]

    def distances(
        self, starts: Array, ends: Array, sights: list[tuple[NDArray[np.intp], Array]]
    ) -> Array:
        """Path lengths from every start to every end; infinite between parts."""
        lengths = np.hypot(starts[:, :1] - ends[:, 0], starts[:, 1:] - ends[:, 1])
        if not len(self._corners) and len(self.parts) == 1:
            return lengths
        to_corners = np.full((len(self._corners), len(starts)), math.inf, np.float32)
        for row, start in enumerate(starts):
            seen, hops = self._seen_from(start)
            if len(seen):
                to_corners[:, row] = (self._between_corners[seen] + hops[:, None]).min(axis=0)
            lengths[row, ~self.clear_lines(start, ends)] = math.inf
        for column, (seen, hops) in enumerate(sights):
            if len(seen):
                round_corners = (to_corners[seen] + hops[:, None]).min(axis=0)
                lengths[:, column] = np.minimum(lengths[:, column], round_corners)
        return lengths

    @cached_property
    def _between_corners(self) -> NDArray[np.float32]:
        count = len(self._corners)
        lengths = np.full((count, count), math.inf, np.float32)
        for corner in range(count):
            lengths[corner, corner] = 0
            for onward, length in self._edges(corner):
                lengths[corner, onward] = length
        for via in range(count):  # Floyd and Warshall
            np.minimum(lengths, lengths[:, via, None] + lengths[via], out=lengths)
        return lengths

    def _edges(self, corner: int) -> list[tuple[int, float]]:
        if corner not in self._onward:
            offsets = self._corners - self._corners[corner]
            grazing = _grazes(offsets, self._before[corner], self._after[corner])
            seen, lengths = self._seen_from(self._corners[corner], grazing)
            self._onward[corner] = list(zip(seen.tolist(), lengths.tolist(), strict=True))
        return self._onward[corner]

    def _seen_from(
        self, point: Point | Array, wanted: NDArray[np.bool_] | bool = True
    ) -> tuple[NDArray[np.intp], Array]:
        offsets = self._corners - point
        seen = np.flatnonzero(_grazes(offsets, self._before, self._after) & wanted)
        seen = seen[self.clear_lines(np.asarray(point), self._corners[seen])]
        return seen, np.hypot(*offsets[seen].T)


def _cross(a: Array, b: Array) -> Array:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def _grazes(lines: Array, before: Array, after: Array) -> NDArray[np.bool_]:
    """Whether both walls of a corner lie on one side of a line through it."""
    one, other = _cross(lines, before), _cross(lines, after)
    return (one * other >= 0) | (np.minimum(abs(one), abs(other)) < 2 * GRAZE_M)


def _jutting_corners(parts: list[shapely.Polygon]) -> tuple[Array, Array, Array]:
    """The reflex corners, and the unit vectors from each along its two walls."""
    found = [np.empty((3, 0, 2))]
    for ring in shapely.get_rings(parts) if parts else ():
        points = shapely.get_coordinates(shapely.remove_repeated_points(ring))[:-1]
        before, after = (np.roll(points, shift, axis=0) - points for shift in (1, -1))
        before, after = (wall / np.hypot(*wall.T)[:, None] for wall in (before, after))
        found.append(np.stack([points, before, after])[:, _cross(before, after) > 1e-9])
    corners, before, after = np.concatenate(found, axis=1)
    return corners, before, after

"""Shortest any-angle paths inside a polygonal region.

A shortest path bends only at corners that jut into the region, and is tangent to them. So the work
depends on the number of such corners, not on the region's size.
"""

import heapq
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from uav_router.mission.places import Point

Array = NDArray[np.float64]
GRAZE_M = 1e-3  # lines along the boundary count as inside
REMEMBERED_SIGHTS = 20_000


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
        self.corners, self._before, self._after = _jutting_corners(self.parts)
        self._onward: dict[int, list[tuple[int, float]]] = {}
        self._sights: dict[Point, tuple[NDArray[np.int32], NDArray[np.float32]]] = {}

    def part_of(self, point: Point) -> int | None:
        """The index of the connected part that contains the point; None if the point is outside."""
        for index, part in enumerate(self._roomy):
            if shapely.contains_xy(part, *point):
                return index
        return None

    def holds(self, line: shapely.Geometry) -> bool:
        return any(part.covers(line) for part in self._roomy)

    def clear(self, a: Point, b: Point) -> bool:
        """Whether the straight line from `a`, which must be inside, to `b` stays inside."""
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
        to_go = np.hypot(*(self.corners - b).T).tolist()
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
                    points.append(tuple(self.corners[corner].tolist()))
                    corner = parent[corner]
                return [a, *reversed(points)]
            for onward, length in self.edges(corner):
                if onward not in parent:
                    total = flown + length
                    heapq.heappush(frontier, (total + to_go[onward], total, onward, corner))
        return None

    def sight(self, point: Point) -> tuple[NDArray[np.int32], NDArray[np.float32]]:
        """The corners where a shortest path from the point may first bend, and their distances."""
        if point not in self._sights:
            if len(self._sights) >= REMEMBERED_SIGHTS:
                self._sights.clear()
            corners, metres = self._seen_from(point)
            self._sights[point] = corners.astype(np.int32), metres.astype(np.float32)
        return self._sights[point]

    def edges(self, corner: int) -> list[tuple[int, float]]:
        """The corners where a shortest path may bend next after this one, and their distances."""
        if corner not in self._onward:
            offsets = self.corners - self.corners[corner]
            grazing = _grazes(offsets, self._before[corner], self._after[corner])
            seen, lengths = self._seen_from(self.corners[corner], grazing)
            self._onward[corner] = list(zip(seen.tolist(), lengths.tolist(), strict=True))
        return self._onward[corner]

    def _seen_from(
        self, point: Point | Array, wanted: NDArray[np.bool_] | bool = True
    ) -> tuple[NDArray[np.intp], Array]:
        offsets = self.corners - point
        seen = np.flatnonzero(_grazes(offsets, self._before, self._after) & wanted)
        seen = seen[self.clear_lines(np.asarray(point), self.corners[seen])]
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

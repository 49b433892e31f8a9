"""Shortest any-angle paths inside a polygonal region.

A shortest path bends only at corners that jut into the region, and only grazes them. So the
work depends on the number of such corners, not on the region's size.
"""

import heapq
import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from uav_router.mission.places import Point

Array = NDArray[np.float64]
GRAZE_M = 1e-3  # lines along the boundary count as inside
FEW_CORNERS, NEAR_M = 1000, 500.0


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
        self._tables: dict[tuple[int, ...], NDArray[np.float32]] = {}

    def part_of(self, point: Point) -> int | None:
        """Which connected part holds the point."""
        for index, part in enumerate(self._roomy):
            if shapely.contains_xy(part, *point):
                return index
        return None

    def holds(self, line: shapely.Geometry) -> bool:
        return any(part.covers(line) for part in self._roomy)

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
        for row, start in enumerate(starts):
            lengths[row, ~self.clear_lines(start, ends)] = math.inf
        count, reach_m = len(self._corners), NEAR_M
        if count <= FEW_CORNERS:
            return self._round(tuple(range(count)), starts, sights, lengths)
        # Of very many corners, those near the places are tried first.
        middle = np.concatenate([starts, ends]).mean(axis=0).round(-2)
        away_m = np.hypot(*(self._corners - middle).T) - np.hypot(*(ends - middle).T).max().round(
            -2
        )
        parts = [
            np.array([self.part_of(p) for p in side.tolist()], float) for side in (starts, ends)
        ]
        while (np.isinf(lengths) & (parts[0][:, None] == parts[1])).any():
            near = tuple(np.flatnonzero(away_m < reach_m).tolist())
            lengths, reach_m = self._round(near, starts, sights, lengths), 3 * reach_m
            if len(near) == count:
                break
        return lengths

    def _round(
        self,
        corners: tuple[int, ...],
        starts: Array,
        sights: list[tuple[NDArray[np.intp], Array]],
        lengths: Array,
    ) -> Array:
        """The lengths, shortened by the paths round these corners."""
        between, rows = self._between(corners), np.full(len(self._corners), -1)
        rows[list(corners)] = range(len(corners))
        to_corners = np.full((len(corners), len(starts)), math.inf, np.float32)
        for column, (seen, hops) in enumerate(map(self._seen_from, starts)):
            if (used := rows[seen] >= 0).any():
                to_corners[:, column] = (between[rows[seen[used]]] + hops[used, None]).min(axis=0)
        for column, (seen, hops) in enumerate(sights):
            if (used := rows[seen] >= 0).any():
                round_corners = (to_corners[rows[seen[used]]] + hops[used, None]).min(axis=0)
                lengths[:, column] = np.minimum(lengths[:, column], round_corners)
        return lengths

    def _between(self, corners: tuple[int, ...]) -> NDArray[np.float32]:
        if corners not in self._tables:
            rows = {corner: row for row, corner in enumerate(corners)}
            lengths = np.full((len(corners),) * 2, math.inf, np.float32)
            for corner, row in rows.items():
                lengths[row, row] = 0
                for onward, length in self._edges(corner):
                    if onward in rows:
                        lengths[row, rows[onward]] = length
            for via in range(len(corners)):  # Floyd and Warshall
                np.minimum(lengths, lengths[:, via, None] + lengths[via], out=lengths)
            self._tables = dict(list(self._tables.items())[-3:]) | {corners: lengths}
        return self._tables[corners]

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

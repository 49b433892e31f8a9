"""The lengths of many shortest paths at once, by a table of the paths between corners."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from uav_router.mission.places import Point
from uav_router.planning.free_space import FreeSpace

Array = NDArray[np.float64]

FEW_CORNERS, NEAR_M = 1000, 500.0
TESTS_A_SLICE = 40_000  # of a line against a corner or the walls: about a tenth of a second


class PathLengths:
    """Of very many corners, it uses those near `places`, and more only if those give no path."""

    def __init__(self, space: FreeSpace, places: Array) -> None:
        self._space = space
        self.is_open = not len(space.corners) and len(space.parts) == 1
        self._away_m = np.zeros(len(space.corners))
        if len(space.corners) > FEW_CORNERS:
            middle = places.mean(axis=0).round(-2)
            radius_m = np.hypot(*(places - middle).T).max().round(-2)
            self._away_m = np.hypot(*(space.corners - middle).T) - radius_m

    def prepare(self, places: Array) -> Iterator[None]:
        """Does the slow part of the work ahead of time, and yields between slices of it."""
        if count := len(self._space.corners):
            near, a_slice = self._near(NEAR_M), max(TESTS_A_SLICE // count, 1)
            for start in range(0, len(near), a_slice):
                for corner in near[start : start + a_slice]:
                    self._space.edges(corner)
                yield
            yield from _table(self._space, near).fill()
            for start in range(0, len(places), a_slice):
                for point in places[start : start + a_slice].tolist():
                    self._space.sight(tuple(point))
                yield

    def of(self, starts: Array, ends: Array) -> Array:
        """From each start to the end in the same row; infinite between parts of the space."""
        lengths = np.hypot(*(ends - starts).T)
        if self.is_open or not len(lengths):
            return lengths
        space, reach_m = self._space, NEAR_M
        unknown = np.flatnonzero(~space.clear_lines(starts, ends))
        lengths[unknown] = math.inf
        while len(unknown) and len(space.corners):
            near = self._near(reach_m)
            lengths[unknown] = self._round(near, starts[unknown], ends[unknown])
            if len(near) == len(space.corners):
                break
            unknown = np.flatnonzero(np.isinf(lengths))
            unknown = unknown[self._parts_of(starts[unknown]) == self._parts_of(ends[unknown])]
            reach_m *= 3
        return lengths

    def _near(self, reach_m: float) -> tuple[int, ...]:
        return tuple(np.flatnonzero(self._away_m < reach_m).tolist())

    def _parts_of(self, points: Array) -> Array:
        places, which = _distinct(points)
        return np.array([self._space.part_of(place) for place in places], float)[which]

    def _round(self, corners: tuple[int, ...], starts: Array, ends: Array) -> Array:
        """By way of these corners."""
        table = _table(self._space, corners)
        for _ in table.fill():
            pass
        (sources, source_of), (targets, target_of) = _distinct(starts), _distinct(ends)
        sights = [table.within(*self._space.sight(target)) for target in targets]
        seen = np.zeros((len(targets), max(len(rows) for rows, _ in sights) + 1), np.intp)
        hops = np.full(seen.shape, math.inf, np.float32)
        for target, (rows, metres) in enumerate(sights):
            seen[target, : len(rows)], hops[target, : len(rows)] = rows, metres
        lengths, order = np.full(len(starts), math.inf), np.argsort(source_of, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(source_of[order])) + 1)
        for source, pairs in zip(sources, groups, strict=True):
            rows, metres = table.within(*self._space.sight(source))
            if len(rows):
                to_corners, wanted = (table.metres[rows] + metres[:, None]).min(0), target_of[pairs]
                lengths[pairs] = (to_corners[seen[wanted]] + hops[wanted]).min(axis=1)
        return lengths


class _CornerTable:
    """The paths between some corners that touch no others."""

    def __init__(self, space: FreeSpace, corners: tuple[int, ...]) -> None:
        self._row_of = np.full(len(space.corners), -1)
        self._row_of[list(corners)] = range(len(corners))
        self._edges = _rows_of(space, corners)[:, list(corners)]
        self.metres = np.empty((len(corners),) * 2, np.float32)
        self._filled = 0

    def fill(self) -> Iterator[None]:
        """It pauses as often when it is full, so that a simulation repeats whatever is cached."""
        count = len(self.metres)
        a_slice = max(5 * TESTS_A_SLICE // max(count, 1), 1)
        for start in range(0, count, a_slice):
            end = min(start + a_slice, count)
            if end > self._filled:
                self.metres[start:end] = dijkstra(self._edges, indices=range(start, end))
                self._filled = end
            yield

    def within(self, corners: np.ndarray, metres: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The rows of those corners that it has, and their metres."""
        rows = self._row_of[corners]
        return rows[rows >= 0], metres[rows >= 0]


_table = lru_cache(maxsize=12)(_CornerTable)


def _rows_of(space: FreeSpace, corners: Sequence[int]) -> csr_matrix:
    """The straight lines from these corners to all."""
    edges = [space.edges(corner) for corner in corners]
    onward, metres = np.array([edge for row in edges for edge in row]).reshape(-1, 2).T
    starts = np.cumsum([0, *map(len, edges)])
    return csr_matrix((metres, onward.astype(int), starts), (len(corners), len(space.corners)))


def _distinct(points: Array) -> tuple[list[Point], NDArray[np.intp]]:
    """The different points, and which of them each row is."""
    found, which = np.unique(points[:, 0] + 1j * points[:, 1], return_inverse=True)
    return [(z.real, z.imag) for z in found.tolist()], which

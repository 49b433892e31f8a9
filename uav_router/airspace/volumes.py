"""The geometry of air: a path with times, as prisms, and when two paths come too near."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from uav_router.airspace.messages import Air
from uav_router.mission.levels import BLEND_SHARE, keeps_apart
from uav_router.mission.model import Mission
from uav_router.mission.places import Point3

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

POINT_SIZE = 5
EVER = 1e18
# A segment is cut into prisms that each span at most this much time and, if it slopes, this much
# height. The third number caps their count.
TALLEST_SLOPE_M, LONGEST_PRISM_S, MOST_PRISMS_A_LINE = 2.0, 0.25, 200
TOUCH_M = 1e-3  # volumes that only touch do not conflict


class Prisms(NamedTuple):
    """Parallel arrays. A prism is a segment or a point on the map (its footprint), with a range of
    levels and a span of time."""

    footprints: NDArray[np.object_]
    low: Array
    high: Array
    start: Array
    end: Array
    boxes: Array  # west, south, east and north of each footprint


def air_along(path: Iterable[Point3], start: float = -EVER, end: float = EVER) -> Air:
    """The air in which a vehicle may be anywhere on the path, throughout the span."""
    return tuple(chain.from_iterable((*point, start, end) for point in path))


def delayed(air: Air, by_s: float) -> Air:
    return tuple(value + by_s * (index % POINT_SIZE > 2) for index, value in enumerate(air))


def end_of(air: Air) -> float:
    return max(air[4::POINT_SIZE])


def is_timed(air: Air) -> bool:
    """Whether the air is held from a set time. If not, its holder may stop in it and hover."""
    return air[3] > -EVER


def path_of(air: Air) -> list[Point3]:
    return list(zip(air[::POINT_SIZE], air[1::POINT_SIZE], air[2::POINT_SIZE], strict=True))


@lru_cache(maxsize=512)
def prisms_of(air: Air) -> Prisms:
    points = [air[index : index + POINT_SIZE] for index in range(0, len(air), POINT_SIZE)]
    rows = []
    for one, other in pairwise(points * 2 if len(points) == 1 else points):
        count = max(abs(other[3] - one[3]), abs(other[4] - one[4])) / LONGEST_PRISM_S
        if one[:2] != other[:2]:
            count = max(count, abs(other[2] - one[2]) / TALLEST_SLOPE_M)
        count = min(max(math.ceil(count), 1), MOST_PRISMS_A_LINE)
        cuts = [
            tuple(a + (b - a) * n / count for a, b in zip(one, other, strict=True))
            for n in range(1, count)
        ]
        for a, b in pairwise([one, *cuts, other]):
            levels, span = sorted((a[2], b[2])), (min(a[3], b[3]), max(a[4], b[4]))
            rows.append((*a[:2], *b[:2], *levels, *span))
    table = np.array(rows)
    upright = np.hypot(*(table[:, :2] - table[:, 2:4]).T) < 1e-9
    lines = shapely.linestrings(table[:, :4].reshape(-1, 2, 2))
    boxes = np.hstack([pick(table[:, :2], table[:, 2:4]) for pick in (np.minimum, np.maximum)])
    low, high, start, end = table[:, 4:].T
    footprints = np.where(upright, shapely.points(table[:, :2]), lines)
    return Prisms(footprints, low, high, start, end, boxes)


def joined(several: Sequence[Prisms]) -> Prisms:
    if not several:
        return Prisms._make([np.empty(0, object), *np.empty((4, 0)), np.empty((0, 4))])
    return Prisms(*map(np.concatenate, zip(*several, strict=True)))


class Spacing(NamedTuple):
    """Two setpoints that differ by any one of these keep their vehicles `separation` apart."""

    level_m: float  # sideways; 0 where vehicles need not keep apart
    height_m: float
    time_s: float

    def soonest_delay(self, one: Prisms, other: Prisms, least_s: float) -> float:
        """The least delay, from `least_s` up, with which `one` has no conflict with `other`."""
        i, j = self._near(one, other, np.ones((len(one.low), len(other.low)), bool))
        since = other.start[j] - one.end[i] - self.time_s
        until = other.end[j] - one.start[i] + self.time_s
        while (barred := (since < least_s) & (least_s < until)).any():
            least_s = float(until[barred].max())
        return least_s

    def meet(self, one: Prisms, other: Prisms) -> bool:
        gap_s = self.time_s - 1e-4
        at_once = (one.start[:, None] < other.end + gap_s) & (
            other.start < one.end[:, None] + gap_s
        )
        return len(self._near(one, other, at_once)[0]) > 0

    def _near(
        self, one: Prisms, other: Prisms, pairs: NDArray[np.bool_]
    ) -> tuple[Indices, Indices]:
        """Of the pairs that `pairs` marks, those too near in space, as indices into each side."""
        gap_m = self.height_m - TOUCH_M
        i, j = np.nonzero(
            pairs
            & (one.low[:, None] < other.high + gap_m)
            & (other.low < one.high[:, None] + gap_m)
        )
        a, b = one.boxes[i], other.boxes[j]
        may_be = (np.maximum(a[:, :2] - b[:, 2:], b[:, :2] - a[:, 2:]) < self.level_m).all(axis=1)
        i, j = i[may_be], j[may_be]
        close = shapely.distance(one.footprints[i], other.footprints[j]) < self.level_m - TOUCH_M
        return i[close], j[close]


@lru_cache(maxsize=4096)
def conflict(spacing: Spacing, one: Air, other: Air) -> bool:
    return spacing.meet(prisms_of(one), prisms_of(other))


def spacing_of(mission: Mission) -> Spacing:
    if not keeps_apart(mission):
        return Spacing(0.0, 0.0, 0.0)
    strays_m = 2 * (mission.tracking_m + mission.position_error.level)
    level_m = mission.separation + strays_m + BLEND_SHARE * mission.tracking_m
    return Spacing(level_m, mission.level_gap_m, mission.tuning.clock_tolerance)

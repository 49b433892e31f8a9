"""Ways that keep out of the air that other vehicles hold."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial

import numpy as np
import shapely

from uav_router.airspace.aprons import GATE_ROOM, Aprons
from uav_router.airspace.messages import Air
from uav_router.airspace.volumes import (
    TOUCH_M,
    Prisms,
    Spacing,
    air_along,
    joined,
    path_of,
    prisms_of,
)
from uav_router.mission.places import Point, Point3
from uav_router.planning.free_space import FreeSpace
from uav_router.planning.height_profile import lifted, marks_of
from uav_router.planning.performance import Performance
from uav_router.planning.site_map import SiteMap
from uav_router.planning.site_ways import Narrowing, cheapest_way, path_at
from uav_router.planning.steering import without_repeats

LANES_WITH_DETOURS = 3  # on further lanes (see `_lanes`), only the direct path is tried
LONGEST_DETOUR_S = 8.0  # if a detour adds more than this, other lanes are tried first
RAMP = 6.0  # metres along for each metre up or down, to reach a lane


class Detours:
    """Finds ways round the air that others hold at one moment. Make a new one when that changes."""

    def __init__(
        self,
        site: SiteMap,
        performance: Performance,
        spacing: Spacing,
        aprons: Aprons,
        taken: Sequence[Air],
    ) -> None:
        self._site, self._performance, self._aprons = site, performance, aprons
        self._spacing, self._at_gates = (
            spacing,
            spacing._replace(level_m=GATE_ROOM * spacing.level_m),
        )
        self._taken = joined([prisms_of(air) for air in taken])
        ways_down = (path_of(air)[-2:] for air in taken)
        gates = [way for way in ways_down if aprons.has_on_edge(way[-1][:2])]
        self._gates = joined([prisms_of(air_along(way)) for way in gates])
        self._spaces = lru_cache(maxsize=None)(self._space_between)

    def is_free(self, path: Sequence[Point3]) -> bool:
        return not len(self._taken.low) or not self._spacing.meet(_always(path), self._taken)

    def footprints(self, below: float) -> list[shapely.Geometry]:
        """The map outlines of the others' air that a descent from level `below` must avoid."""
        return list(self._taken.footprints[self._taken.low < below + self._spacing.height_m])

    def way(self, a: Point3, b: Point3) -> list[Point3] | None:
        """The cheapest way if its air is free; otherwise one round that air or at another level.

        None if no free way is found.
        """
        ends = self._site.travel_level(a[2]), self._site.travel_level(b[2])
        if not self.is_free([b, (*b[:2], ends[1])]) and math.dist(a[:2], b[:2]) > 1e-3:
            return None
        within = not (self._aprons.covers(a[:2]) or self._aprons.covers(b[:2]))
        for narrowed in (self._aprons.outside, None) if within else (None,):
            if best := cheapest_way(self._site, a, b, self._performance, narrowed):
                found = (way for way in self._others(best, narrowed) if self.is_open(way))
                return best if self.is_open(best) else next(found, None)
        return None

    def is_open(self, way: Sequence[Point3]) -> bool:
        """Whether the way is free, and leaves others room to fly from their gates to their pads."""
        if not self.is_free(way):
            return False
        return not len(self._gates.low) or not self._at_gates.meet(_always(way), self._gates)

    def _others(self, best: list[Point3], narrowed: Narrowing | None) -> Iterator[list[Point3]]:
        site, a, b = self._site, best[0], best[-1]
        if math.dist(a[:2], b[:2]) < 1e-3:
            return
        levels = [site.travel_level(point[2]) for point in best]
        around = partial(self._spaces, narrowed, min(levels), max(levels))
        detour = cheapest_way(site, a, b, self._performance, around)
        if detour and self._seconds(detour) < self._seconds(best) + LONGEST_DETOUR_S:
            yield detour
        for count, lane in enumerate(self._lanes(min(levels), max(levels))):
            level = max(level for level in site.levels if level <= lane)
            around = partial(self._spaces, narrowed, lane, lane)
            for space in (narrowed, around) if count < LANES_WITH_DETOURS else (narrowed,):
                if path := path_at(site, level, a[:2], b[:2], space):
                    yield from self._on_lane(path, a, b, lane, may_ramp=level == site.levels[0])
            if detour and count == LANES_WITH_DETOURS:
                yield detour
        if detour:
            yield detour

    def _lanes(self, low: float, high: float) -> list[float]:
        """The lanes to try: levels one vertical spacing apart, nearest to `low`..`high` first.

        Of two that are equally near, the lower comes first, since it costs less.
        """
        mission, gap_m = self._site.mission, self._spacing.height_m
        steps = np.arange(
            -math.floor((low - mission.altitude) / gap_m),
            (mission.top_level_m - low) / gap_m + 1e-9,
        )
        lanes = (low + gap_m * steps).clip(mission.altitude, mission.top_level_m).tolist()
        return sorted(lanes, key=lambda lane: max(low - lane, 1.01 * (lane - high), 0))

    def _on_lane(
        self, path: list[Point], a: Point3, b: Point3, lane: float, may_ramp: bool
    ) -> Iterator[list[Point3]]:
        """The path at level `lane`: first with sloping ramps to and from it, if allowed, then with
        a vertical climb or descent at each end."""
        length_m = marks_of(path)[-1]
        start, end = self._site.travel_level(a[2]), self._site.travel_level(b[2])
        for ramp in (RAMP, 0.0) if may_ramp else (0.0,):
            on, off = (min(ramp * abs(lane - level), length_m / 2) for level in (start, end))
            profile = [(0.0, start), (on, lane), (length_m - off, lane), (length_m, end)]
            yield _without_turnbacks(without_repeats([a, *lifted(path, profile), b]))

    def _space_between(
        self, narrowed: Narrowing | None, low: float, high: float, space: FreeSpace
    ) -> FreeSpace:
        walls = []
        for prisms, spacing in ((self._taken, self._spacing), (self._gates, self._at_gates)):
            gap_m = spacing.height_m - TOUCH_M
            near = prisms.footprints[(prisms.low < high + gap_m) & (prisms.high > low - gap_m)]
            # A buffer's round end is a polygon whose sides lie 3.5% inside the true circle.
            walls += list(shapely.buffer(near, 1.04 * spacing.level_m, quad_segs=3))
        space = narrowed(space) if narrowed else space
        return FreeSpace(space.region.difference(shapely.union_all(walls).simplify(0.01)))

    def _seconds(self, way: list[Point3]) -> float:
        return self._performance.path_cost(way, 0.0)[0]


def _always(path: Sequence[Point3]) -> Prisms:
    return prisms_of(air_along(path))


def _without_turnbacks(way: list[Point3]) -> list[Point3]:
    """The way without the middle one of any three consecutive points on one vertical line."""
    kept = way[:1]
    for point in way[1:]:
        if (
            len(kept) > 1
            and math.dist(kept[-2][:2], point[:2]) + math.dist(kept[-1][:2], point[:2]) < 1e-6
        ):
            kept.pop()
        kept.append(point)
    return without_repeats(kept)

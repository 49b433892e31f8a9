"""Path lengths, headings and climbs between goals, round the obstacles or over them.

A leg is the flight from one place to another, and is measured only when it is asked for. A function
that can take long is a generator (`Sliced`), which yields between slices of its work and then
returns its result.
"""

from collections.abc import Generator, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from uav_router.mission.places import Goal, Point, Point3
from uav_router.planning.path_lengths import TESTS_A_SLICE, PathLengths
from uav_router.planning.performance import HEADINGS, Performance, heading_of
from uav_router.planning.site_map import Aim, SiteMap

Array = NDArray[np.float64]
Rows = NDArray[np.intp]
T = TypeVar("T")
Sliced = Generator[None, object, T]

FAR_M = 1e7  # stands for no path, and keeps the arithmetic finite
METRES_A_CLIMB = 3.0  # metres of level flight that cost as much as a metre up and down again
GROUND_SAMPLES = 12  # along a leg
PLACES_A_SLICE, OPEN_LEGS_A_SLICE = 1000, 500_000


class Legs(NamedTuple):
    """The lengths, headings and climbs of legs, as arrays of any one shape."""

    metres: Array
    headings: Rows
    # Four rows, in metres: the climb and the descent on the way, the vertical climb at the start,
    # and the vertical descent at the end. None if all legs are level.
    climbs: Array | None

    def pick(self, index: Any) -> "Legs":
        climbs = None if self.climbs is None else np.stack([c[index] for c in self.climbs])
        return Legs(self.metres[index], self.headings[index], climbs)

    def backwards(self) -> "Legs":
        climbs = None if self.climbs is None else self.climbs[[1, 0, 3, 2]]
        return Legs(self.metres, (self.headings + HEADINGS // 2) % HEADINGS, climbs)

    def extras(self, performance: Performance) -> tuple[Array, Array]:
        """The seconds and the joules that the climbs add."""
        if self.climbs is None:
            return np.zeros(()), np.zeros(())
        up, down, lift, drop = self.climbs
        climb, descent = performance.airframe.climb_m_s, performance.airframe.descent_m_s
        on_the_way_s = up / climb + down / descent - self.metres / performance.top_speed(0.0)
        seconds = on_the_way_s.clip(0) + lift / climb + drop / descent
        return seconds, seconds * performance.hover_w + (up + lift) * performance.climb_j_m


class Places(NamedTuple):
    """An array of places. `doors` and `shut` have an extra first axis, for each level's map."""

    levels: Array
    doors: Array  # the nearest point of free space, where the place's paths begin
    shut: NDArray[np.bool_]  # the place lies in an obstacle, or outside the area

    def pick(self, rows: Rows) -> "Places":
        return Places(self.levels[rows], self.doors[:, rows], self.shut[:, rows])


class GoalDistances:
    """Measures legs between goals, which are named by their row in `goals`.

    Air that other vehicles hold is ignored, since it is small.
    """

    def __init__(self, site: SiteMap, goals: Places) -> None:
        self.site, self._goals, self.points = site, goals, goals.doors[-1]
        self._lengths = [PathLengths(site.at(level).space, self.points) for level in site.levels]
        self._surface = site.mission.surface
        at_one_level = len(site.levels) == 1 and (goals.levels == site.levels[0]).all()
        self._is_level = at_one_level and self._surface.is_level
        is_open = self._is_level and self._lengths[0].is_open
        self._a_slice = OPEN_LEGS_A_SLICE if is_open else TESTS_A_SLICE // 2 // len(site.levels)
        self._homes: dict[Point3, Legs] = {}
        # The last leg that was measured from each goal.
        self._next = np.full(len(self.points), -1)
        self._onward = self._blank(self._next.shape)

    def prepare(self) -> Iterator[None]:
        """Precomputes what the legs of this map share. Without it, the first legs take long."""
        for lengths, doors in zip(self._lengths, self._goals.doors, strict=True):
            yield from lengths.prepare(doors)

    def along(self, starts: Rows, ends: Rows) -> Sliced[Legs]:
        """The leg from `starts[i]` to `ends[i]`, for each i. No start may repeat.

        The last leg from each start is cached.
        """
        new = self._next[starts] != ends
        if new.any():
            legs = yield from self._measured(self._goals, starts[new], ends[new])
            _put(self._onward, starts[new], legs)
            self._next[starts[new]] = ends[new]
        return self._onward.pick(starts)

    def among(self, rows: Rows) -> Sliced[Legs]:
        """The square table of legs from each of these goals to each other one."""
        table, (a, b) = self._blank((len(rows),) * 2), np.triu_indices(len(rows))
        legs = yield from self._measured(self._goals, rows[a], rows[b])
        _put(table, (b, a), legs.backwards())
        _put(table, (a, b), legs)
        return table

    def from_point(self, point: Point3, rows: Rows) -> Sliced[Legs]:
        start = places_at(self.site, [point])
        return (yield from self._measured(start, np.zeros_like(rows), rows))

    def from_home(self, home: Point3) -> Sliced[Legs]:
        """The legs from `home` to every goal. They are cached."""
        if home not in self._homes:
            self._homes[home] = yield from self.from_point(home, np.arange(len(self.points)))
            if len(self._homes) % max(self._a_slice // len(self.points), 1) == 0:
                yield
        return self._homes[home]

    def _blank(self, shape: tuple[int, ...]) -> Legs:
        climbs = None if self._is_level else np.zeros((4, *shape), "f4")
        return Legs(np.zeros(shape, "f4"), np.zeros(shape, np.uint8), climbs)

    def _measured(self, places: Places, starts: Rows, ends: Rows) -> Sliced[Legs]:
        legs = self._blank(starts.shape)
        for at in range(0, len(starts), self._a_slice):
            if at:
                yield
            part = slice(at, at + self._a_slice)
            _put(legs, part, self._legs(places.pick(starts[part]), self._goals.pick(ends[part])))
        return legs

    def _legs(self, starts: Places, ends: Places) -> Legs:
        levels = self.site.levels
        start, end = starts.levels.clip(levels[0]), ends.levels.clip(levels[0])
        headings = heading_of(*(ends.doors[-1] - starts.doors[-1]).T)
        best = metres = peaks = np.full((), np.inf)
        for index, level in enumerate(levels):
            lengths = self._lengths[index].of(starts.doors[index], ends.doors[index]).clip(0, FAR_M)
            if self._is_level:
                return Legs(lengths, headings, None)
            if level < levels[-1]:
                lengths[starts.shut[index] | ends.shut[index]] = FAR_M
            peak = np.maximum(np.maximum(start, end), level)
            cost = lengths + METRES_A_CLIMB * peak
            metres = np.where(cost < best, lengths, metres)
            peaks = np.where(cost < best, peak, peaks)
            best = np.minimum(cost, best)
        up, down = self._relief(starts.doors[-1], ends.doors[-1])
        climbs = (peaks - start + up, peaks - end + down, start - starts.levels, end - ends.levels)
        return Legs(metres, headings, np.array(climbs))

    def _relief(self, starts: Array, ends: Array) -> tuple[Array, Array]:
        """How far the ground rises and falls along the straight lines."""
        up = down = np.zeros(())
        before = self._surface.roughly_at(*starts.T)
        for share in np.linspace(0, 1, GROUND_SAMPLES)[1:] if not self._surface.is_level else ():
            heights = self._surface.roughly_at(*(starts * (1 - share) + ends * share).T)
            rise, before = heights - before, heights
            up, down = up + rise.clip(0), down - rise.clip(None, 0)
        return up, down


def _put(legs: Legs, index: Any, new: Legs) -> None:
    for array, values in zip(_arrays(legs), _arrays(new), strict=True):
        array[index] = values


def _arrays(legs: Legs) -> list[np.ndarray]:
    return [legs.metres, legs.headings, *(() if legs.climbs is None else legs.climbs)]


def places_at(site: SiteMap, points: Sequence[Point3]) -> Places:
    spots: list[Point] = [point[:2] for point in points]
    maps = [site.at(level) for level in site.levels]
    return Places(
        np.array([point[2] for point in points]),
        np.array([[obstacles.doorway(spot) or spot for spot in spots] for obstacles in maps]),
        np.array([[not obstacles.is_open(spot) for spot in spots] for obstacles in maps], bool),
    )


def place_of(site: SiteMap, goal: Goal) -> Point3:
    aim = site.aim(goal)
    return goal.x, goal.y, aim.level if isinstance(aim, Aim) else site.levels[0]


def distances_to(site: SiteMap, goals: Sequence[Goal | Point3]) -> Sliced[GoalDistances]:
    """Builds the `GoalDistances` of these goals, of which there must be at least one."""
    parts = []
    for at in range(0, len(goals), PLACES_A_SLICE):
        if at:
            yield
        some = goals[at : at + PLACES_A_SLICE]
        parts += [places_at(site, [g if isinstance(g, tuple) else place_of(site, g) for g in some])]
    levels, doors, shut = zip(*parts, strict=True)
    return GoalDistances(site, Places(np.hstack(levels), np.hstack(doors), np.hstack(shut)))


def finished(work: Sliced[T]) -> T:
    """Runs a sliced computation to its end, and returns its result."""
    while True:
        try:
            next(work)
        except StopIteration as end:
            return end.value

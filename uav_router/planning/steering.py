"""Steers a vehicle to new targets on its level, with no jump in its setpoint, within free space."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeVar

from uav_router.mission.places import Point, Point3
from uav_router.planning.free_space import FreeSpace
from uav_router.planning.slopes import Slopes
from uav_router.planning.trajectory import Trajectory, Waypoint, through

RETRY_S = 0.25
# Shares of the stopping distance to carry straight on for before turning, shortest first.
RUN_ONS = (0.2, 0.5, 1.001)

AnyPoint = TypeVar("AnyPoint", Point, Point3)
Pace = Callable[[Point, Point], float]
Search = Callable[[Point, Point], list[Point] | None]
PathFinder = Callable[[Point, Point, Search | None], list[Point] | None]


class Target(NamedTuple):
    point: Point
    tolerance: float = 0.0  # how near the vehicle must pass, in metres; 0 means that it stops there
    pass_speed: float = math.inf


class Steering:
    def __init__(
        self,
        space: FreeSpace,
        path: PathFinder,
        level: float,
        slopes: Slopes,
        blend_m: float,
        acceleration: float,
    ) -> None:
        """`blend_m` is how far the vehicle may cut a corner of a path."""
        self._space, self._path, self._level, self._slopes = space, path, level, slopes
        self._blend_m, self._acceleration = blend_m, acceleration

    def towards(
        self,
        trajectory: Trajectory,
        earliest: float,
        targets: Sequence[Target],
        pace: Pace,
        search: Search | None = None,
    ) -> tuple[Trajectory, list[float]] | None:
        """A trajectory to the targets, and the time at which it reaches each; None if none is
        found.

        It follows `trajectory`, and leaves that as soon after `earliest` as is safe.
        """
        onward = []
        for a, b in pairwise(targets):
            path = self._path(a.point, b.point, search)
            if path is None:
                return None
            onward.append(path)
        for time, here, speed, heading in self._departures(trajectory, earliest):
            for share in (0.0, *RUN_ONS) if speed else (0.0,):
                turn = self._ahead(here, speed, heading, share)
                if share and not self._clear_run(here, turn):
                    break
                if speed and not share and search:
                    continue  # a grid path from here will not happen to lie dead ahead
                path = self._path(turn, targets[0].point, search)
                if path is None:
                    return None
                if speed and not share and not _leads_along(path, heading):
                    continue
                first = without_repeats([here, *path])
                found = self.via(time, speed, [first, *onward], targets, pace)
                if found:
                    return trajectory.then(found[0]), found[1]
        return None

    def stop(self, trajectory: Trajectory, earliest: float) -> Trajectory:
        """`trajectory`, brought to rest as soon as a straight stop is clear."""
        for time, here, speed, heading in self._departures(trajectory, earliest):
            end = self._ahead(here, speed, heading, RUN_ONS[-1])
            start = (*here, self._level)
            if not speed:
                return trajectory.then(Trajectory.resting(time, start))
            if self._clear_run(here, end):
                run_out = Waypoint((*end, self._level), speed, 0.0)
                found = through(time, start, speed, [run_out], self._acceleration)
                if found:
                    return trajectory.then(found[0])
        return trajectory

    def via(
        self,
        time: float,
        speed: float,
        paths: list[list[Point]],
        targets: Sequence[Target],
        pace: Pace,
    ) -> tuple[Trajectory, list[float]] | None:
        """A trajectory along the paths, of which there is one to each target, starting at `speed`.

        Also returns the time at which it reaches each target.
        """
        points, reached = paths[0][:1], []
        for path in paths:
            points += path[1:]
            reached.append(len(points) - 1)
        start = (*points[0], self._level)
        if len(points) == 1:
            return None if speed else (Trajectory.resting(time, start), [time] * len(targets))
        room = [*self._space.room(points), 0.0]
        waypoints: list[Waypoint] = []
        counts = [0]  # of the waypoints up to each point
        for i, (a, b) in enumerate(pairwise(points)):
            tolerance = self._blend_m + min(room[i], room[i + 1])
            stretches = self._slopes.stretches((*a, self._level), (*b, self._level), pace(a, b))
            waypoints += [Waypoint(end, limit, tolerance) for end, limit in stretches]
            counts.append(len(waypoints))
        reached = [counts[index] for index in reached]
        for index, target in zip(reached, targets, strict=True):
            if index:
                point, cruise, tolerance, pass_speed = waypoints[index - 1]
                pass_speed = min(pass_speed, target.pass_speed) if target.tolerance else 0.0
                tolerance = min(tolerance, target.tolerance)
                waypoints[index - 1] = Waypoint(point, cruise, tolerance, pass_speed)
        found = through(time, start, speed, waypoints, self._acceleration)
        return found and (found[0], [[time, *found[1]][index] for index in reached])

    def _departures(
        self, trajectory: Trajectory, time: float
    ) -> Iterator[tuple[float, Point, float, Point]]:
        """The time, position, speed and direction at each moment at which to try leaving the
        trajectory. The last is at rest, where leaving always works."""
        while True:
            x, y, vx, vy = trajectory.at(time)[:4]
            speed = math.hypot(vx, vy)
            if speed < 1e-3:
                yield time, (x, y), 0.0, (0.0, 0.0)
            else:
                yield time, (x, y), speed, (vx / speed, vy / speed)
            if time >= trajectory.end_time:
                return
            time = min(time + RETRY_S, trajectory.end_time)

    def _ahead(self, here: Point, speed: float, heading: Point, share: float) -> Point:
        distance = share * max(speed**2 / (2 * self._acceleration), 1e-4)
        return here[0] + heading[0] * distance, here[1] + heading[1] * distance

    def _clear_run(self, here: Point, end: Point) -> bool:
        space = self._space
        return space.part_of(here) is not None and space.clear(here, end)


def _leads_along(path: list[Point], heading: Point) -> bool:
    if len(path) < 2:
        return False
    (x, y), length = path[0], math.dist(path[0], path[1])
    return math.dist((x + heading[0] * length, y + heading[1] * length), path[1]) < 1e-5 * length


def without_repeats(points: Sequence[AnyPoint]) -> list[AnyPoint]:
    kept = [points[0]]
    for point in points[1:]:
        if math.dist(point, kept[-1]) > 1e-6:
            kept.append(point)
    return kept

"""Trajectories: straight runs joined by parabolic blends, always ending at rest."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from uav_router.mission.places import Point, Point3

# t, x, y, vx, vy, ax, ay, and the level h, vh, ah. From time t on, x is x + vx dt + ax dt² / 2.
Piece = tuple[float, float, float, float, float, float, float, float, float, float]
Motion = tuple[float, float, float, float, float, float, float, float, float]
PIECE_SIZE = 10


def are_whole_pieces(values: Sequence[float]) -> bool:
    """Whether numbers from another node can be read as a trajectory."""
    return bool(values) and not len(values) % PIECE_SIZE and math.isfinite(sum(values))


class Trajectory:
    """A piecewise quadratic polynomial in time, with continuous position and velocity."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self.pieces = list(pieces)
        self._times = [piece[0] for piece in pieces]
        self.end_time = self._times[-1]
        self.end: Point = (pieces[-1][1], pieces[-1][2])
        self.end_level = pieces[-1][7]

    @classmethod
    def resting(cls, time: float, point: Point3) -> "Trajectory":
        return cls([(time, point[0], point[1], 0.0, 0.0, 0.0, 0.0, point[2], 0.0, 0.0)])

    @classmethod
    def from_flat(cls, values: Sequence[float]) -> "Trajectory":
        return cls(list(zip(*[iter(values)] * PIECE_SIZE, strict=True)))

    def flat(self) -> tuple[float, ...]:
        return tuple(chain.from_iterable(self.pieces))

    def at(self, time: float) -> Motion:
        """x, y, vx, vy, ax, ay, h, vh, ah."""
        piece = self.pieces[max(bisect_right(self._times, time) - 1, 0)]
        start, x, y, vx, vy, ax, ay, h, vh, ah = piece
        t = max(time - start, 0.0)
        return (
            x + (vx + ax * t / 2) * t,
            y + (vy + ay * t / 2) * t,
            vx + ax * t,
            vy + ay * t,
            ax,
            ay,
            h + (vh + ah * t / 2) * t,
            vh + ah * t,
            ah,
        )

    def point_at(self, time: float) -> Point3:
        motion = self.at(time)
        return motion[0], motion[1], motion[6]

    def velocity_at(self, time: float) -> Point3:
        motion = self.at(time)
        return motion[2], motion[3], motion[7]

    def since(self, time: float) -> "Trajectory":
        return Trajectory([(time, *self.at(time)), *self.pieces[bisect_right(self._times, time) :]])

    def then(self, other: "Trajectory") -> "Trajectory":
        """This trajectory until `other` starts, followed by `other`."""
        start = other.pieces[0][0]
        return Trajectory([piece for piece in self.pieces if piece[0] < start] + other.pieces)

    def straight_from(self, time: float) -> float:
        """The first moment from `time` on at which the trajectory is not turning."""
        for start in [time, *self._times[bisect_right(self._times, time) :]]:
            vx, vy, ax, ay = self.at(start)[2:6]
            if abs(vx * ay - vy * ax) < 1e-9:
                return start
        return max(time, self.end_time)

    def points(self) -> list[Point3]:
        """A polyline along the trajectory, with a point at every quarter of each turn."""
        points = []
        for (start, x, y, vx, vy, ax, ay, level, _, _), following in pairwise(self.pieces):
            points.append((x, y, level))
            if abs(vx * ay - vy * ax) > 1e-9:
                span = following[0] - start
                points += [self.point_at(start + span * share) for share in (0.25, 0.5, 0.75)]
        return [*points, (*self.end, self.end_level)]

    def outline(self) -> list[Point]:
        """The x and y of `points`."""
        return [point[:2] for point in self.points()]


class Waypoint(NamedTuple):
    point: Point3
    speed: float  # the speed limit on the segment that leads here
    tolerance: float  # how far inside this corner the blend may pass
    pass_speed: float = math.inf


def through(
    time: float, start: Point3, speed: float, waypoints: Sequence[Waypoint], acceleration: float
) -> tuple[Trajectory, list[float]] | None:
    """The quickest trajectory along the waypoints, and the time at which it passes each.

    It starts at `speed` towards the first waypoint. None if that is too fast to stay on the path.
    Consecutive points must differ.
    """
    points = [start, *(waypoint.point for waypoint in waypoints)]
    lengths = [math.dist(a, b) for a, b in pairwise(points)]
    headings = [
        ((b[0] - a[0]) / length, (b[1] - a[1]) / length, (b[2] - a[2]) / length)
        for (a, b), length in zip(pairwise(points), lengths, strict=True)
    ]
    turns = [0.0, *(math.dist(a, b) for a, b in pairwise(headings)), 0.0]
    squares = _squared_speeds(speed, waypoints, lengths, turns, acceleration)
    if squares is None:
        return None

    pieces: list[Piece] = []
    passes = []
    x, y, h = start

    def add(before: Point3, after: Point3, span: float) -> None:
        """A piece in which the velocity changes evenly."""
        nonlocal time, x, y, h
        if span > 1e-9:
            (vx, vy, vh), (wx, wy, wh) = before, after
            ax, ay, ah = (wx - vx) / span, (wy - vy) / span, (wh - vh) / span
            pieces.append((time, x, y, vx, vy, ax, ay, h, vh, ah))
            time += span
            x, y, h = x + (vx + wx) * span / 2, y + (vy + wy) * span / 2, h + (vh + wh) * span / 2

    for i, heading in enumerate(headings):
        entry, leave = math.sqrt(squares[i]), math.sqrt(squares[i + 1])
        blends = (squares[i] * turns[i] + squares[i + 1] * turns[i + 1]) / (2 * acceleration)
        run = max(lengths[i] - blends, 0.0)
        peak = math.sqrt(acceleration * run + (squares[i] + squares[i + 1]) / 2)
        peak = max(min(peak, waypoints[i].speed), leave)
        ramps = (abs(peak**2 - squares[i]) + peak**2 - squares[i + 1]) / (2 * acceleration)
        cruising, leaving = _scaled(heading, peak), _scaled(heading, leave)
        add(_scaled(heading, entry), cruising, abs(peak - entry) / acceleration)
        add(cruising, cruising, (run - ramps) / peak)
        add(cruising, leaving, (peak - leave) / acceleration)
        span = leave * turns[i + 1] / acceleration
        passes.append(time + span / 2)
        if span:
            add(leaving, _scaled(headings[i + 1], leave), span)
    return Trajectory(pieces + Trajectory.resting(time, points[-1]).pieces), passes


def _scaled(vector: Point3, by: float) -> Point3:
    return vector[0] * by, vector[1] * by, vector[2] * by


def _squared_speeds(
    speed: float,
    waypoints: Sequence[Waypoint],
    lengths: list[float],
    turns: list[float],
    acceleration: float,
) -> list[float] | None:
    """The squared speed at each point.

    At speed v, a corner that changes the unit heading by k takes v² k / 2a of each adjoining
    segment, and passes v² k² / 8a inside the corner.
    """
    squares = [speed**2]
    for i, (here, onward) in enumerate(pairwise(waypoints), 1):
        square = min(here.speed, onward.speed, here.pass_speed) ** 2
        if turns[i] > 1e-9:
            shortest = min(lengths[i - 1] * (2 if i == 1 else 1), lengths[i])
            square = min(
                square,
                8 * acceleration * here.tolerance / turns[i] ** 2,
                acceleration * shortest / turns[i],
            )
        squares.append(square)
    squares.append(0.0)

    def reach(source: int, target: int) -> float:
        room = 2 * acceleration * lengths[min(source, target)]
        return (room + squares[source] * (1 - turns[source])) / (1 + turns[target])

    if turns[1] > 1:  # past 60 degrees, a slower corner leaves more room to brake in
        spare = max(2 * acceleration * lengths[0] - squares[0], 0.0)
        squares[1] = min(squares[1], spare / (turns[1] - 1))
    for i in range(len(lengths) - 1, 0, -1):
        squares[i] = min(squares[i], reach(i + 1, i))
    if squares[0] > reach(1, 0) + 1e-7:
        return None
    for i in range(1, len(lengths)):
        squares[i] = min(squares[i], reach(i - 1, i))
    return squares

"""How fast one vehicle should fly in a wind, and what cruising, climbing and landing cost it."""

import math
from collections.abc import Sequence
from copy import copy
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from uav_router.mission.levels import cruise_level, why_no_own_levels
from uav_router.mission.model import Mission
from uav_router.mission.places import Point, Point3
from uav_router.planning.slopes import Slopes
from uav_router.planning.trajectory import Trajectory
from uav_router.vehicle.power import PowerModel

Array = NDArray[np.float64]
Wind = tuple[float, float]

HEADINGS = 36
HURRY = 1e9  # a price of time, in W, so high that only time counts and energy does not
MIN_SPEED_M_S = 0.5
AIRSPEED_IN_HAND = 0.95  # the share of the top airspeed that a plan may use
TOUCHDOWN_S = 5.0  # for the slow last metres, and until the rotors stop
SLOW_METRES_S = 2.4  # the part of TOUCHDOWN_S in the air: easing into the descent, and the slow 2 m
SLOW_DESCENT_M_S = 0.7
TURN_SHARE = 0.7  # the time lost in a typical turn at a goal, as a share of that of a full stop
GAUSS_POINTS = (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3))  # as shares of a span
DEADLINE_SHARE, DEADLINE_SPARE_S = 0.97, 2.0  # plans aim to finish a little early

_ANGLES = np.arange(HEADINGS) * (math.tau / HEADINGS)


def time_left_s(deadline: float | None, elapsed_s: float) -> float:
    return (
        math.inf if deadline is None else DEADLINE_SHARE * deadline - DEADLINE_SPARE_S - elapsed_s
    )


class Table(NamedTuple):
    """The ground speed in m/s and the joules a metre, indexed by heading; see `heading_of`."""

    speed: Array
    per_metre_j: Array


def heading_of(east: Array | float, north: Array | float) -> NDArray[np.intp]:
    """The index of the nearest of `HEADINGS` directions, counted anticlockwise from east."""
    return np.rint(np.arctan2(north, east) * (HEADINGS / math.tau)).astype(np.intp) % HEADINGS


def heading_between(a: Point, b: Point) -> int:
    return round(math.atan2(b[1] - a[1], b[0] - a[0]) * HEADINGS / math.tau) % HEADINGS


class Performance:
    """One vehicle's speeds and costs. All energies are modelled from its airframe file."""

    def __init__(self, mission: Mission, vehicle: int) -> None:
        self.airframe = airframe = mission.airframe(vehicle)
        self._max_speed = min(mission.max_speed, airframe.max_speed_m_s)
        self._allowed_wind = min(mission.max_wind, airframe.max_wind_m_s)
        self._tables: dict[tuple[float, float, float], Table] = {}
        self._slower: dict[float, Performance] = {}
        self._worst_j_m: dict[float, float] = {}
        self._power = power = PowerModel(airframe)
        # If a tailwind drops, the vehicle lags and cuts corners. The air held along a way has no
        # room for that, so only a vehicle with its own level adds a tailwind to its speed.
        self._rides_tailwinds = not why_no_own_levels(mission)
        self._knows_wind = mission.tuning.wind_source != "none"
        self._may_hurry = (
            mission.objective == "time" or bool(mission.deadline) or mission.strategy != "tour"
        )
        still_w = power.now_w((0.0, 0.0, 0.0))
        self.hover_w = max(still_w, power.now_w((self._allowed_wind, 0.0, 0.0)))
        self.turn_s = TURN_SHARE * self.top_speed(0.0) / airframe.max_acceleration_m_s2
        self.level = cruise_level(mission, vehicle)
        self.slopes = Slopes(mission.surface, airframe)
        self._surface = mission.surface
        climb_w = power.now_w((0.0, 0.0, airframe.climb_m_s))
        self.climb_j_m = max(climb_w - still_w, 0) / airframe.climb_m_s
        self.launch_s = self.launch_j = self.landing_s = self.landing_j = 0.0
        # A landing's likely energy. `landing_j` is an allowance, with the time on the ground too.
        self.expected_landing_j = 0.0
        if mission.finish != "stop":
            self.launch_s = self.level / airframe.climb_m_s + 2.0
            self.launch_j = self.launch_s * climb_w
            self.landing_s = self.level / airframe.descent_m_s + TOUCHDOWN_S
            self.landing_s += 2 * mission.height_error_m / SLOW_DESCENT_M_S
            self.landing_j = self.landing_s * self.hover_w
            self.expected_landing_j = self.landing_j - (TOUCHDOWN_S - SLOW_METRES_S) * self.hover_w

    def top_speed(self, wind_speed: float, tailwind: float = 0.0) -> float:
        """The highest ground speed that the vehicle could hold if the wind suddenly changed by the
        worst wind."""
        worst = max(self._allowed_wind, wind_speed) - max(tailwind, 0.0)
        holdable = AIRSPEED_IN_HAND * self.airframe.top_airspeed_m_s - worst
        return min(self._max_speed, max(holdable, MIN_SPEED_M_S))

    def hover_share(self, wind: Wind) -> float:
        """The power to hover in this wind, as a share of `hover_w`, which allows for the worst."""
        return self._power.now_w((*wind, 0.0)) / self.hover_w

    def stop_s(self, metres: Array) -> Array:
        """The seconds that starting from rest and stopping again add to legs of these lengths."""
        speed, rate = self.top_speed(0.0), self.airframe.max_acceleration_m_s2
        short_m = np.minimum(metres, speed**2 / rate)  # a shorter leg never reaches top speed
        return 2 * np.sqrt(short_m / rate) - short_m / speed

    def slower_s(self, metres: Array, limits: Array) -> Array:
        """The time that these speed limits add to legs of these lengths."""
        return metres * (1 / limits - 1 / self.top_speed(0.0)).clip(0)

    def no_faster_than(self, speed: float | None) -> "Performance":
        if speed is None or speed >= self._max_speed:
            return self
        if speed not in self._slower:
            slower = self._slower[speed] = copy(self)
            slower._max_speed = speed
            slower._tables, slower._slower, slower._worst_j_m = {}, {}, {}
        return self._slower[speed]

    def table(self, wind: Wind, time_price_w: float = 0.0) -> Table:
        """For each heading, the speed that costs least when a second costs `time_price_w`."""
        wind_speed = round(2 * math.hypot(*wind)) / 2
        key = (wind_speed, heading_between((0.0, 0.0), wind) if wind_speed else 0, time_price_w)
        if key not in self._tables:
            if key[1]:
                eastward = self.table((wind_speed, 0.0), time_price_w)
                turned = np.arange(HEADINGS) - key[1]
                self._tables[key] = Table(eastward.speed[turned], eastward.per_metre_j[turned])
            else:
                self._tables[key] = self._tabulate(wind_speed, time_price_w)
        return self._tables[key]

    def speed(self, a: Point, b: Point, wind: Wind, time_price_w: float = 0.0) -> float:
        return float(self.table(wind, time_price_w).speed[heading_between(a, b)])

    def worst_per_metre_j(self, wind_speed: float) -> float:
        """The most joules a metre in the worst wind allowed for, or in `wind_speed` if stronger.

        It covers any heading, any pace that the vehicle may fly, and the power model's uncertainty.
        """
        worst = max(self._allowed_wind, math.ceil(2 * wind_speed) / 2)
        if worst not in self._worst_j_m:
            costs = []
            for blowing in (0.0, worst):
                believed = (blowing * self._knows_wind, 0.0)
                for price_w in (0.0, HURRY * self._may_hurry):
                    speeds = self.table(believed, price_w).speed
                    airspeeds = _airspeeds(speeds[:, None], blowing)[:, 0]
                    costs.append(float((self._power.at_most_w(airspeeds) / speeds).max()))
            self._worst_j_m[worst] = max(costs)
        return self._worst_j_m[worst]

    @cached_property
    def least_w(self) -> float:
        """The least power on which the vehicle can stay in the air, at any airspeed."""
        airspeeds = np.linspace(0, self._allowed_wind + self.top_speed(0.0), 20)
        return float(self._power.level_w(airspeeds).min())

    def heights_cost(self, points: Sequence[Point3]) -> tuple[float, float]:
        """The seconds and joules that climbs and descents add to flying a path as if level."""
        speed, extra_s, climbed_m = self.top_speed(0.0), 0.0, 0.0
        for a, b in pairwise(points):
            extra_s -= math.dist(a[:2], b[:2]) / speed
            for end, limit in self.slopes.stretches(a, b, speed):
                extra_s += math.dist(a, end) / limit
                ground_m = self._surface.height_at(*end[:2]) - self._surface.height_at(*a[:2])
                climbed_m, a = climbed_m + max(end[2] - a[2] + ground_m, 0.0), end
        return extra_s, extra_s * self.hover_w + climbed_m * self.climb_j_m

    def path_cost(self, points: Sequence[Point3], per_metre_j: float) -> tuple[float, float]:
        """Roughly, the seconds and joules of flying a path at top speed."""
        level_m = sum(math.dist(a[:2], b[:2]) for a, b in pairwise(points))
        extra_s, extra_j = self.heights_cost(points)
        corners_s = self.turn_s / 2 * (len(points) - 1)
        return (
            level_m / self.top_speed(0.0) + extra_s + corners_s,
            level_m * per_metre_j + extra_j + corners_s * self.hover_w,
        )

    def trajectory_j(self, trajectory: Trajectory, wind: Wind) -> float:
        pieces = np.array(trajectory.pieces)
        spans = np.diff(pieces[:, 0])
        air, acceleration = np.zeros((2, len(spans), 3))
        acceleration[:, :2] = pieces[:-1, 5:7]
        joules = 0.0
        for share in GAUSS_POINTS:
            air[:, :2] = pieces[:-1, 3:5] + acceleration[:, :2] * share * spans[:, None] - wind
            joules += float(self._power.rows_w(air, acceleration) @ spans) / len(GAUSS_POINTS)
        heights = pieces[:, 7] + self._surface.at(pieces[:, 1], pieces[:, 2])[0]
        return joules + self.climb_j_m * float(np.diff(heights).clip(0).sum())

    def _tabulate(self, eastward_wind: float, time_price_w: float) -> Table:
        tailwinds = eastward_wind * np.cos(_ANGLES) * self._rides_tailwinds
        tops = [self.top_speed(eastward_wind, tailwind) for tailwind in tailwinds.tolist()]
        speeds = np.outer(tops, np.linspace(1, 0.05, 39))
        power = self._power.level_w(_airspeeds(speeds, eastward_wind))
        best = np.arange(HEADINGS), ((power + time_price_w) / speeds).argmin(axis=1)
        return Table(speeds[best], power[best] / speeds[best])


def _airspeeds(speeds: Array, eastward_wind: float) -> Array:
    """`speeds` are over the ground, with a row for each heading."""
    angles = _ANGLES[:, None]
    return np.hypot(speeds * np.cos(angles) - eastward_wind, speeds * np.sin(angles))

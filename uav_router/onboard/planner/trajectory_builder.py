"""The trajectory through a vehicle's next few goals, as the mission's strategy flies them."""

import math
from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import pairwise
from typing import NamedTuple

from uav_router.airspace.vehicle_map import VehicleMap
from uav_router.mission.levels import sure_radius_m
from uav_router.mission.model import Mission
from uav_router.mission.places import Point
from uav_router.planning.hexagon_a_star import HexagonGrid, default_side_m
from uav_router.planning.performance import HURRY, Performance, Wind, heading_between
from uav_router.planning.steering import Target, without_repeats
from uav_router.planning.trajectory import Trajectory
from uav_router.vehicle.power import FullThrust

REMEMBERED_PATHS = 4096
HORIZON = 5  # goals in one trajectory
PASS_WITHIN = 0.25  # of the goal radius
PASS_RADII_A_SECOND = 8.0  # slow enough that positions at 10 Hz show the visit
TIME_PRICES = (0.0, 0.25, 0.5, 1.0, 2.0, 4.0)  # as multiples of the power to hover


class Stops(NamedTuple):
    goals: tuple[int, ...]
    targets: tuple[Target, ...]  # one more than goals if it goes on home


class TrajectoryBuilder:
    def __init__(self, mission: Mission, vehicle_map: VehicleMap, performance: Performance) -> None:
        self._mission, self._map, self._performance = mission, vehicle_map, performance
        self.steering = vehicle_map.steering(performance)
        self.full_thrust = FullThrust(performance.airframe)
        self._path = lru_cache(maxsize=REMEMBERED_PATHS)(self._find_path)
        self._grid = None
        if mission.strategy != "tour" and mission.area:
            side_m = mission.tuning.cell_side or default_side_m(mission.area)
            self._grid = HexagonGrid(vehicle_map.space, side_m, self.full_thrust)

    def stops(self, route: Sequence[int], home: Point | None, careful: set[int]) -> Stops:
        """The targets of the next trajectory: the route's first goals, then `home` if all fit.

        They end at the first goal where the vehicle must stop: to dwell, to wait for air, or
        because it missed that goal before (`careful`). The paper's strategies stop at every goal,
        since they do not know which comes next.
        """
        targets: list[Target] = []
        for goal in route[:HORIZON]:
            target = self._target(goal, goal in careful)
            if target is None:
                break
            targets.append(target)
            if not target.tolerance:
                return Stops(tuple(route[: len(targets)]), tuple(targets))
        goals = tuple(route[: len(targets)])
        if len(goals) == len(route) and (approach := self._map.approach(home)):
            targets.append(Target(approach[0]))
        return Stops(goals, tuple(targets))

    def fly(
        self, trajectory: Trajectory, earliest: float, stops: Stops, wind: Wind, time_price_w: float
    ) -> tuple[Trajectory, list[float]] | None:
        if not stops.targets:
            return self.steering.stop(trajectory, earliest), []
        pace = partial(self._performance.speed, wind=wind, time_price_w=time_price_w)
        search = partial(self._grid.path, wind=wind) if self._grid and stops.goals else None
        return self.steering.towards(trajectory, earliest, stops.targets, pace, search)

    def time_price_w(self, points: Sequence[Point], wind: Wind, time_left_s: float) -> float:
        """The lowest price of time at which the vehicle flies the points in the time left."""
        if self._grid or self._mission.objective == "time":
            return HURRY
        if time_left_s == math.inf:
            return 0.0
        for share in TIME_PRICES:
            price = share * self._performance.hover_w
            if 1.1 * self.straight_s(points, wind, price) <= time_left_s:  # it is optimistic
                return price
        return HURRY

    def straight_s(self, points: Sequence[Point], wind: Wind, price_w: float) -> float:
        """Roughly, the time of flying straight from point to point."""
        seconds = self._performance.turn_s * (len(points) - 1)
        speeds = self._performance.table(wind, price_w).speed.tolist()
        for a, b in pairwise(points):
            seconds += math.dist(a, b) / speeds[heading_between(a, b)]
        return seconds

    def expected_j(
        self, start: Point, route: Sequence[int], home: Point | None, wind: Wind, price_w: float
    ) -> float:
        """The modelled energy of level flight along the route from rest, without the dwells."""
        targets = [target for goal in route if (target := self._target(goal))]
        targets += [Target(home)] if home else []
        if not targets:
            return 0.0
        paths = [self._path(a, b) for a, b in pairwise([start, *(t.point for t in targets)])]
        pace = partial(self._performance.speed, wind=wind, time_price_w=price_w)
        found = self.steering.via(0.0, 0.0, paths, targets, pace)
        return self._performance.trajectory_j(found[0], wind) if found else 0.0

    def _target(self, goal: int, careful: bool = False) -> Target | None:
        way, place = self._map.way_to_goal(goal), self._map.goals[goal]
        if way is None:
            return None
        leaves_level = len(way) > 1 and self._map.standing.exists
        if self._grid or leaves_level or place.is_a_stop or careful:
            return Target(way[0][:2])
        radius = sure_radius_m(self._mission, place)
        return Target(way[0][:2], PASS_WITHIN * radius, PASS_RADII_A_SECOND * radius)

    def _find_path(self, a: Point, b: Point) -> list[Point]:
        return self._map.path(a, b) or without_repeats([a, b])

"""Keeping the battery's reserve: what may be spent, and when to turn back or come down."""

import math
from collections.abc import Sequence

from uav_router.airspace.columns import lands_anywhere
from uav_router.airspace.vehicle_map import VehicleMap
from uav_router.mission.model import Mission
from uav_router.mission.places import Point, Point3
from uav_router.onboard.messages import Estimate, FlightState
from uav_router.planning.performance import Performance
from uav_router.planning.site_ways import cheapest_way

WALL_PATIENCE_S = 90.0  # for air that blocks the way home to be given back
# The wait allowed for landing on close pads, if the vehicle has another way down: a base, and more
# for each neighbour.
QUEUE_S, QUEUE_S_A_VEHICLE = 20.0, 8.0
# Seconds of hover held back, each on top of the one before.
TO_LAND_OUT_S = 10.0  # to brake, move to clear ground and warn the others
TO_TURN_BACK_S = 8.0  # in case a node dies just then, and the pilot waits for it
TO_PLAN_S = 4.0  # so that a plan that just fits does not trigger `must_turn_back`
PLAN_SHARE = 0.96


def usable_j(mission: Mission, vehicle: int, battery: float, drain: float) -> float:
    """The modelled energy that the charge above the reserve is good for."""
    return (battery - mission.reserve) * mission.battery_j(vehicle) / drain


def landing_out_j(performance: Performance) -> float:
    """The energy to land on clear ground nearby. With less above its reserve, the pilot lands."""
    return performance.landing_j + TO_LAND_OUT_S * performance.hover_w


def to_spare_column_j(vehicle_map: VehicleMap, performance: Performance) -> float:
    """The energy to fly from the gate to the vehicle's spare column, with a margin; 0 if none."""
    spare = vehicle_map.columns.spares.get(vehicle_map.vehicle)
    if spare is None:
        return 0.0
    flight_s = 1.5 * math.dist(spare, vehicle_map.pad) / performance.top_speed(0.0)
    return (flight_s + 2 * performance.turn_s) * performance.hover_w


def _waits_j(vehicle_map: VehicleMap, performance: Performance) -> float:
    """The energy to hold back for waiting for the air over the vehicle's pad.

    If the vehicle has no other way down, the wait may last until its slot.
    """
    standing, vehicle, pad = vehicle_map.standing, vehicle_map.vehicle, vehicle_map.pad
    reach_m = 4 * standing.spacing.level_m
    neighbours = sum(math.dist(pad, other) < reach_m for other in standing.columns.pads) - 1
    queue_s = QUEUE_S + QUEUE_S_A_VEHICLE * neighbours if neighbours > 0 else 0.0
    if not standing.exists:
        return queue_s * performance.hover_w
    wait_s = standing.timetable.longest_wait_s(vehicle)
    if standing.has_other_way_down(vehicle):
        wait_s = min(wait_s, queue_s)
    wait_s += standing.timetable.longest_visit_s(vehicle)
    return wait_s * performance.hover_w + to_spare_column_j(vehicle_map, performance)


class ReserveGuard:
    def __init__(
        self, mission: Mission, vehicle: int, vehicle_map: VehicleMap, performance: Performance
    ) -> None:
        self._mission, self._vehicle = mission, vehicle
        self._map, self._performance = vehicle_map, performance
        self._held_back_j = (TO_LAND_OUT_S + TO_TURN_BACK_S) * performance.hover_w
        self._held_back_j += _waits_j(vehicle_map, performance)
        self._returns = not lands_anywhere(mission, vehicle)
        self._bound_j, self._bound_from, self._bound_j_m = math.inf, (0.0, 0.0, 0.0), 0.0

    def budget_j(self, flight: FlightState, estimate: Estimate) -> float:
        """The energy for planning. The route to any goal, plus the way home from it, must fit."""
        return self._budget_j(flight.battery, estimate.drain)

    def fresh_budget_j(self, estimate: Estimate) -> float:
        """What `budget_j` would be with a full battery."""
        return self._budget_j(1.0, estimate.drain)

    def _budget_j(self, battery: float, drain: float) -> float:
        usable = usable_j(self._mission, self._vehicle, battery, drain)
        return PLAN_SHARE * (usable - self._held_back_j) - TO_PLAN_S * self._performance.hover_w

    def must_turn_back(
        self, flight: FlightState, estimate: Estimate, only_way: Sequence[Point3] = ()
    ) -> bool:
        """Whether the way home in the worst wind would take all the energy that may be spent.

        `only_way` is the way that the vehicle holds, given only while it can be granted no other.
        """
        performance, (x, y, z) = self._performance, flight.position
        here = x, y, z - self._mission.surface.height_at(x, y)
        spare_j = usable_j(self._mission, self._vehicle, flight.battery, estimate.drain)
        spare_j -= self._held_back_j + performance.landing_j
        if not self._returns:
            return spare_j <= max(here[2] - performance.level, 0) * self._vertical_j_m
        per_metre_j = performance.worst_per_metre_j(math.hypot(*estimate.wind))
        if only_way:
            return performance.path_cost([here, *only_way], per_metre_j)[1] >= spare_j
        # The way home grows by little more than the distance flown. So an upper bound on its cost
        # is kept, which saves most path searches.
        before = self._bound_from
        self._bound_j += 1.5 * per_metre_j * math.dist((x, y), before[:2])
        self._bound_j += 1.5 * self._vertical_j_m * abs(z - before[2])
        self._bound_from = x, y, z
        if self._bound_j >= spare_j or per_metre_j > self._bound_j_m:
            self._bound_j, self._bound_j_m = (
                self._way_home_j(here, flight.home, per_metre_j),
                per_metre_j,
            )
        return self._bound_j >= spare_j

    @property
    def _vertical_j_m(self) -> float:
        performance = self._performance
        return performance.hover_w / performance.airframe.descent_m_s + performance.climb_j_m

    def _way_home_j(self, here: Point3, home: Point, per_metre_j: float) -> float:
        vehicle_map, performance, level = self._map, self._performance, self._map.level
        if vehicle_map.standing.exists:
            approach = vehicle_map.approach(home) or [home]
            path = vehicle_map.path(here[:2], approach[0]) or [here[:2]]
            way = [(*point, level) for point in (*path, *approach[1:])]
            # In its own column it is below its level, and need not climb to get home.
            way = way if math.dist(here[:2], home) < 2 or abs(here[2] - level) < 2 else [here, *way]
        else:
            way = cheapest_way(vehicle_map.site, here, (*home, level), performance) or [here]
        return performance.path_cost(way, per_metre_j)[1]

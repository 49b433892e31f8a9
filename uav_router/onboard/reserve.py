"""Keeping the battery's reserve: what may be spent, and when to turn back or come down."""

import math
from itertools import pairwise

from uav_router.airspace.columns import lands_anywhere
from uav_router.airspace.turn_schedule import TurnSchedule
from uav_router.airspace.vehicle_map import VehicleMap
from uav_router.mission.edit import pads_after
from uav_router.mission.model import Mission, Point
from uav_router.onboard.messages import Estimate, FlightState
from uav_router.planning.performance import Performance

# Seconds of hover held back, each on top of the one before.
TO_LAND_OUT_S = 10.0  # to brake, move to clear ground and warn the others
TO_TURN_BACK_S = 8.0  # for a node to die first, and the pilot to wait for it
TO_PLAN_S = 4.0  # so that a plan that just fits does not trip the guard
PLAN_SHARE = 0.96


def usable_j(mission: Mission, vehicle: int, battery: float, drain: float) -> float:
    """The modelled energy that the charge above the reserve is good for."""
    return (battery - mission.reserve) * mission.battery_j(vehicle) / drain


def landing_out_j(performance: Performance) -> float:
    """With less than this, the pilot lands where it is."""
    return performance.landing_j + TO_LAND_OUT_S * performance.hover_w


class ReserveGuard:
    def __init__(
        self, mission: Mission, vehicle: int, vehicle_map: VehicleMap, performance: Performance
    ) -> None:
        self._mission, self._vehicle = mission, vehicle
        self._map, self._performance = vehicle_map, performance
        schedule = TurnSchedule(
            mission, vehicle_map.columns, pads_after(mission, vehicle_map.edits)
        )
        wait_s = schedule.longest_wait_s(vehicle) + schedule.longest_visit_s(vehicle)
        self._held_back_j = (TO_LAND_OUT_S + TO_TURN_BACK_S + wait_s) * performance.hover_w
        self._returns = not lands_anywhere(mission, vehicle)
        self._bound_m, self._bound_from = math.inf, (0.0, 0.0)

    def budget_j(self, flight: FlightState, estimate: Estimate) -> float:
        """For planning: the route and the way home from any goal on it must fit in this."""
        usable = usable_j(self._mission, self._vehicle, flight.battery, estimate.drain)
        return PLAN_SHARE * (usable - self._held_back_j) - TO_PLAN_S * self._performance.hover_w

    def must_turn_back(self, flight: FlightState, estimate: Estimate) -> bool:
        """Whether the way home in the worst wind now takes all that may be spent."""
        performance, here = self._performance, flight.position[:2]
        spare_j = usable_j(self._mission, self._vehicle, flight.battery, estimate.drain)
        spare_j -= self._held_back_j + performance.landing_j
        if not self._returns:
            return spare_j <= 0
        range_m = spare_j / performance.worst_per_metre_j(math.hypot(*estimate.wind))
        # The way home grows by no more than the distance flown, which saves most path searches.
        self._bound_m += 1.5 * math.dist(here, self._bound_from)
        self._bound_from = here
        if self._bound_m >= range_m:
            self._bound_m = self._way_home_m(here, flight.home)
        return self._bound_m >= range_m

    def _way_home_m(self, here: Point, home: Point) -> float:
        approach = self._map.approach(home) or [home]
        path = self._map.path(here, approach[0]) or [here]
        corner_m = self._performance.turn_s * self._performance.top_speed(0.0) / 2
        return sum(math.dist(a, b) + corner_m for a, b in pairwise([*path, *approach[1:]]))

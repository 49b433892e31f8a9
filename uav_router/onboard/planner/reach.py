"""Where the vehicle can go on its present map. Sets of goals are bit masks."""

from collections.abc import Collection, Sequence

from uav_router.airspace.columns import lands_anywhere
from uav_router.airspace.vehicle_map import Ceded, VehicleMap
from uav_router.airspace.volumes import air_along
from uav_router.mission.edit import Edit, declared_down
from uav_router.mission.model import Mission
from uav_router.mission.places import Point
from uav_router.onboard.messages import FlightState
from uav_router.onboard.reserve import WALL_PATIENCE_S, ReserveGuard
from uav_router.planning.performance import Performance
from uav_router.team.goal_set import mask_of


class Reach:
    """What the vehicle can reach on one map. The planner makes a new one when the map changes."""

    def __init__(
        self,
        mission: Mission,
        vehicle: int,
        performance: Performance,
        edits: Sequence[Edit],
        ceded: Ceded,
        made_at: float,
    ) -> None:
        self.map = VehicleMap(mission, vehicle, edits, ceded)
        self._down = declared_down(mission, edits)
        self.reserve = ReserveGuard(mission, vehicle, self.map, performance)
        self.lands_anywhere = lands_anywhere(mission, vehicle)
        self._made_at = made_at
        self._searched: tuple[Point, bool] | None = None
        self.blocked = 0  # the goals that no path reaches, or that it has given up
        self._given_up = 0
        self.cut_off = False  # no path leads from the vehicle to its home

    def update(self, flight: FlightState) -> None:
        """Recomputes `blocked` and `cut_off`, but only on the first call, when the vehicle's home
        has moved, and when it has landed while cut off."""
        if self._searched == (flight.home, flight.airborne or not self.cut_off):
            return
        self._searched, here, base = (flight.home, True), flight.position[:2], flight.home
        self.cut_off = False
        if self.lands_anywhere and flight.airborne:
            base = (self.map.way_in(here) or [here])[-1]
        elif flight.airborne:
            self.cut_off = not self.map.leads_home(here, base)
        self.blocked = mask_of(self.map.blocked_from(base)) | self._given_up

    def refused(self, partners: Collection[int]) -> int:
        """The goals outside the vehicle's standing grants, in air that `partners` cannot grant."""
        vehicle_map, mask = self.map, 0
        if not vehicle_map.standing.exists:
            everywhere = vehicle_map.standing.can_grant(
                vehicle_map.vehicle, (), partners, self._down
            )
            return 0 if everywhere else mask_of(vehicle_map.goals)
        for edit in vehicle_map.edits:
            goal = vehicle_map.goals.get(edit.key)
            if goal and goal.height is not None and (way := vehicle_map.way_to_goal(edit.key)):
                granted = vehicle_map.standing.can_grant(
                    vehicle_map.vehicle, air_along(way), partners, self._down
                )
                mask |= (not granted) << edit.key
        return mask

    def give_up(self, goal: int) -> None:
        """Marks the goal as blocked for this vehicle, so that it goes back to the team."""
        self._given_up |= 1 << goal
        self.blocked |= self._given_up

    def may_reopen(self, now: float) -> bool:
        """Whether to wait for a closed way home. A peer's air is soon released; a zone stays."""
        return bool(self.map.ceded) and now < self._made_at + WALL_PATIENCE_S

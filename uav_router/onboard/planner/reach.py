"""Where the vehicle can go on its present map. Sets of goals are bit masks."""

from collections.abc import Sequence

from uav_router.airspace.columns import COLUMN_PATIENCE_S, lands_anywhere
from uav_router.airspace.vehicle_map import VehicleMap
from uav_router.mission.edit import Edit
from uav_router.mission.model import Mission, Point
from uav_router.onboard.messages import FlightState
from uav_router.onboard.reserve import ReserveGuard
from uav_router.planning.performance import Performance
from uav_router.team.goal_set import mask_of


class Reach:
    """An edit of the mission changes the map, so the planner then makes a new one of these."""

    def __init__(
        self,
        mission: Mission,
        vehicle: int,
        performance: Performance,
        edits: Sequence[Edit],
        made_at: float,
    ) -> None:
        self.map = VehicleMap(mission, vehicle, edits)
        self.reserve = ReserveGuard(mission, vehicle, self.map, performance)
        self.lands_anywhere = lands_anywhere(mission, vehicle)
        self._made_at = made_at
        self._home: Point | None = None
        self.blocked = 0  # the goals that no path reaches, or that it has given up
        self._given_up = 0
        self.cut_off = False  # from its home

    def update(self, flight: FlightState) -> None:
        """Searches the map the first time, and whenever its home has moved."""
        if self._home == flight.home:
            return
        self._home, here, base = flight.home, flight.position[:2], flight.home
        self.cut_off = False
        if self.lands_anywhere and flight.airborne:
            base = self.map.doorway(here) or here
        elif flight.airborne:
            self.cut_off = not self.map.leads_home(here, base)
        self.blocked = mask_of(self.map.blocked_from(base)) | self._given_up

    def give_up(self, goal: int) -> None:
        """The goal goes back to the team."""
        self._given_up |= 1 << goal
        self.blocked |= self._given_up

    def may_reopen(self, now: float) -> bool:
        """Whether to wait for the way home. A peer's landing column soon goes; a zone stays."""
        return bool(self.map.landings_above) and now < self._made_at + COLUMN_PATIENCE_S

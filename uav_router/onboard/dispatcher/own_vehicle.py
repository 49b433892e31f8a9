"""What the dispatcher has heard from the other three nodes of its own vehicle."""

import math

from uav_router.mission.model import Mission
from uav_router.onboard.messages import (
    AWAITS_BATTERY,
    FRESHER,
    NO_ESTIMATE,
    NODE_TIMEOUT_S,
    NOT_FLYING,
    SILENT_PILOT,
    Estimate,
    FlightState,
    PilotStatus,
    PlannerStatus,
)
from uav_router.team.goal_set import unpacked
from uav_router.team.membership import Membership

EVERY_GOAL = -1  # as a bit mask


class OwnVehicle:
    def __init__(self, mission: Mission, vehicle: int) -> None:
        self._starts_in_the_air = mission.finish == "stop"
        self._wind_limit = mission.airframe(vehicle).max_wind_m_s
        self.flight: FlightState | None = None
        self.planner: PlannerStatus | None = None
        self.estimate = NO_ESTIMATE
        self._flight_at = self._planner_at = -math.inf
        self._pilot_standby = ""
        self.standby = "has only begun"  # why it can take no goals; empty if it can
        self.has_flown = False
        self.asked_for_battery_at = -math.inf

    def hear(
        self, now: float, message: FlightState | PilotStatus | PlannerStatus | Estimate
    ) -> None:
        if isinstance(message, FlightState):
            self.flight, self._flight_at = message, now
        elif isinstance(message, PlannerStatus):
            self.planner, self._planner_at = message, now
        elif isinstance(message, PilotStatus):
            self._pilot_standby = message.standby
        else:
            self.estimate = message

    def update(self, now: float, team: Membership) -> None:
        assert self.flight
        self.has_flown |= self.flight.airborne
        self.standby = self._why_not(now, self.flight, team)

    @property
    def available(self) -> bool:
        return not self.standby

    @property
    def blocked(self) -> int:
        """The goals that it cannot take now, as a bit mask."""
        return unpacked(self.planner.blocked) if self.available and self.planner else EVERY_GOAL

    @property
    def fresh_budget_j(self) -> float:
        """The energy budget after a change of battery.

        A nearly full battery is not changed, so on the ground with one this is the present budget.
        """
        if not (self.planner and self.flight):
            return 0.0
        is_full = self.flight.battery > 1 - FRESHER and not self.flight.airborne
        return self.planner.budget_j if is_full else self.planner.fresh_budget_j

    def has_stopped_flying(self, now: float) -> bool:
        """Whether the pilot is not flying the vehicle. That includes a pilot that is silent."""
        assert self.flight
        return self.flight.phase in NOT_FLYING or now - self._flight_at > NODE_TIMEOUT_S

    def _why_not(self, now: float, flight: FlightState, team: Membership) -> str:
        if now - self._flight_at > NODE_TIMEOUT_S:
            return SILENT_PILOT
        if now - self.asked_for_battery_at < NODE_TIMEOUT_S:  # until its pilot says so too
            return AWAITS_BATTERY
        if not flight.available:
            return self._pilot_standby or "is not ready"
        if self.planner is None or now - self._planner_at > NODE_TIMEOUT_S:
            return "has a silent planner"
        if self.planner.standby or flight.airborne or self._starts_in_the_air:
            return self.planner.standby
        # A vehicle on the ground cannot estimate the wind, so it uses its peers' estimates.
        winds = (peer.beat.wind for peer in team.peers.values() if peer.beat.wind_known)
        stormy = any(math.hypot(*wind) > self._wind_limit for wind in winds)
        return "waits for a wind that is beyond its limit to drop" if stormy else ""

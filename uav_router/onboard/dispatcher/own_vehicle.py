"""What the dispatcher has heard from the other three nodes of its own vehicle."""

import math

from uav_router.mission.model import Mission
from uav_router.onboard.messages import (
    NO_ESTIMATE,
    NODE_TIMEOUT_S,
    NOT_FLYING,
    Estimate,
    FlightState,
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
        self.available = False  # it can take goals
        self.has_flown = False

    def hear(self, now: float, message: FlightState | PlannerStatus | Estimate) -> None:
        if isinstance(message, FlightState):
            self.flight, self._flight_at = message, now
        elif isinstance(message, PlannerStatus):
            self.planner, self._planner_at = message, now
        else:
            self.estimate = message

    def update(self, now: float, team: Membership) -> None:
        assert self.flight
        self.has_flown |= self.flight.airborne
        self.available = self._can_work(now, self.flight, team)

    @property
    def blocked(self) -> int:
        """The goals that it cannot take now, as a bit mask."""
        return unpacked(self.planner.blocked) if self.available and self.planner else EVERY_GOAL

    def has_stopped_flying(self, now: float) -> bool:
        """True too if its pilot is silent, since we then no longer fly it."""
        assert self.flight
        return self.flight.phase in NOT_FLYING or now - self._flight_at > NODE_TIMEOUT_S

    def _can_work(self, now: float, flight: FlightState, team: Membership) -> bool:
        if not (flight.available and self.planner and self.planner.available):
            return False
        if now - min(self._flight_at, self._planner_at) > NODE_TIMEOUT_S:
            return False
        if flight.airborne or self._starts_in_the_air:
            return True
        # On the ground it cannot feel the wind, so it goes by its peers' estimates.
        winds = (peer.beat.wind for peer in team.peers.values() if peer.beat.wind_known)
        return not any(math.hypot(*wind) > self._wind_limit for wind in winds)

"""When a vehicle opens the next round."""

import math

from uav_router.mission.model import Mission
from uav_router.team.goal_set import unpacked
from uav_router.team.ledger import Ledger
from uav_router.team.membership import Membership
from uav_router.team.messages import Heartbeat
from uav_router.team.pace import pace_of

SHORTEST_GAP_S = 0.5
WIND_CHANGE_M_S, WIND_GAP_S = 2.0, 4.0  # of the mean wind


class Redivision:
    def __init__(self, mission: Mission) -> None:
        pace = pace_of(mission)
        self._period_s, self._wind_gap_s = pace.redivision_s, pace.slowdown * WIND_GAP_S
        self._news_s = max(mission.tuning.round_deadline, 2 * pace.heartbeat_s)
        self._eager = mission.strategy == "tour" and mission.redivision > 0
        self._ended_at: float | None = None
        self._number = self._edits = 0
        self._vehicle = -1
        self._available: set[int] = set()
        self._blocked, self._wind = 0, (0.0, 0.0)

    def note(self, now: float, number: int, vehicle: int, states: dict[int, Heartbeat]) -> None:
        """Records that a round has ended, and the states of the vehicles that took part."""
        self._ended_at, self._number, self._vehicle = now, number, vehicle
        self._available = {v for v, state in states.items() if state.available}
        self._edits, self._wind = len(states[vehicle].edits), states[vehicle].mean_wind
        self._blocked = unpacked(states[vehicle].blocked)

    def is_due(
        self,
        now: float,
        ledger: Ledger,
        team: Membership,
        held: int,
        left: int,
        available: bool,
        blocked: int,
        wind: tuple[float, float],
    ) -> bool:
        if self._ended_at is None:
            return True
        since, wanted = now - self._ended_at, ledger.open
        if not wanted or since < SHORTEST_GAP_S:
            return False
        partners = [team.peers[vehicle] for vehicle in team.partners()]
        if since < self._news_s and any(peer.beat.round < self._number for peer in partners):
            return False  # their new routes are not known yet
        if wanted & ~(held | left | team.covered() | team.covered_beyond()):
            return True  # a goal that nobody holds
        if wanted & left & self._blocked & ~blocked:
            # This vehicle can reach a left goal that it could not reach in the last round.
            return True
        joined = any(p.beat.available and p.beat.sender not in self._available for p in partners)
        joined |= available and self._vehicle not in self._available
        if joined or len(ledger.edits) != self._edits:
            return self._eager or bool(wanted & left) or self._is_time(since)
        if any(peer.route & held for peer in partners):
            return True
        if (
            self._eager
            and since > self._wind_gap_s
            and math.dist(wind, self._wind) > WIND_CHANGE_M_S
        ):
            return bool(held)
        return self._is_time(since)

    def _is_time(self, since: float) -> bool:
        return 0 < self._period_s <= since

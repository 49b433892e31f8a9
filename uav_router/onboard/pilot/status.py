"""The pilot's status: whether it would fly, and the air as it knows it."""

import math

from uav_router.onboard.messages import NO_WAY, PilotStatus
from uav_router.onboard.pilot.held_way import HeldWay
from uav_router.onboard.pilot.sortie import Cruising
from uav_router.onboard.pilot.state import PilotState

STATUS_PERIOD_S = 1.0


class StatusReport:
    def __init__(self, state: PilotState, cruising: Cruising) -> None:
        self._state, self._held = state, cruising if isinstance(cruising, HeldWay) else None
        self._told: tuple[object, ...] = ()
        self._told_at = -math.inf
        self._clocks_told: set[int] = set()

    def step(self) -> list[PilotStatus]:
        """The status, if it has changed or its period is over."""
        state, held, standby = self._state, self._held, self._state.standby
        self._tell_of_clocks()
        news: tuple[object, ...] = (standby, state.stands_at, state.map.ceded)
        if held:
            news += (held.way.id, held.asked.id, held.answered_id, len(state.follower.nodes))
            news += (state.air.protocol.record.peers,)
        if news == self._told and 0 <= state.now - self._told_at < STATUS_PERIOD_S - 0.01:
            return []
        self._told, self._told_at = news, state.now
        taken = tuple(state.air.taken(state.clock, held.asked_ticket if held else 0))
        if held is None:
            return [PilotStatus(standby, state.stands_at, taken, NO_WAY, 0.0, 0, 0)]
        return [
            PilotStatus(
                standby,
                state.stands_at,
                taken,
                held.remaining,
                held.left_s,
                held.asked.id,
                held.answered_id,
            )
        ]

    def _tell_of_clocks(self) -> None:
        state = self._state
        for peer in state.air.clocks_ahead.keys() - self._clocks_told:
            self._clocks_told.add(peer)
            state.say(
                "air",
                f"can agree no air with {state.mission.vehicles[peer].id}, whose clock is at "
                f"least {state.air.clocks_ahead[peer]:.1f} s ahead of its own; set both by "
                "GNSS or NTP",
            )

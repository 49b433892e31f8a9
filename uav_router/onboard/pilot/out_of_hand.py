"""Telling the team where the vehicle is, while the pilot does not control it or cannot trust its
position."""

import math

from uav_router.mission.places import Point3
from uav_router.onboard.messages import FlightPhase
from uav_router.onboard.pilot.state import PilotState

LOOK_AHEAD_S = 4.0
MOVED_M, AGAIN_S, RENEW_S = 1.0, 0.5, 20.0
WIDEST_M = 30.0  # the largest position error that the claim allows for
NOT_OURS = (FlightPhase.WAITING, FlightPhase.MANUAL, FlightPhase.SILENT)


class OutOfHand:
    """Takes the air where the vehicle is heading, and beneath it, without consent.

    The air that the vehicle held before is kept too.
    """

    def __init__(self, state: PilotState) -> None:
        self._state = state
        self._ticket, self._told_at = 0, -math.inf
        self._is_ours = False
        self._told: Point3 = (math.inf, math.inf, math.inf)

    def announce(self) -> None:
        state, telemetry = self._state, self._state.telemetry
        was_ours, self._is_ours = self._is_ours, state.phase not in NOT_OURS
        if (self._is_ours and not telemetry.doubt) or state.mission.finish == "stop":
            if self._ticket and was_ours:  # after a hand-back, it is needed until the rejoin
                state.air.release(self._ticket)
            self._ticket = 0
            return
        if not telemetry.armed:
            if state.phase != FlightPhase.SILENT:
                state.air.release_all()
            self._ticket = 0
            return
        (x, y, level), (vx, vy, vz) = state.point, telemetry.velocity
        ahead = (x + LOOK_AHEAD_S * vx, y + LOOK_AHEAD_S * vy, level + LOOK_AHEAD_S * max(vz, 0))
        since_s = state.now - self._told_at
        moved = math.dist(ahead, self._told) > MOVED_M and since_s >= AGAIN_S
        if self._ticket and not moved and (since_s < RENEW_S or state.phase == FlightPhase.SILENT):
            return
        if not self._ticket and state.air.standing.spacing.level_m:
            why = "cannot trust its position" if self._is_ours else "is not under our control"
            state.say("forced", f"{why}, so the others keep out of its way")
        path = [*state.way_down((x, y, level))[::-1], *state.way_down(ahead)]
        if telemetry.doubt:
            off_m = min(WIDEST_M, telemetry.error_m)
            for east, north in ((off_m, 0), (0, off_m), (-off_m, 0), (0, -off_m)):
                path += state.way_down((x + east, y + north, level))[::-1]
        held = self._ticket if state.air.holds(self._ticket) else 0
        self._ticket = state.air.ask(state.hovering_air(path), held, forced=True)
        self._told, self._told_at = ahead, state.now

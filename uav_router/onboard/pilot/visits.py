"""Noticing that the vehicle has reached a goal on its trajectory, and stayed for its dwell."""

import math

from uav_router.onboard.messages import Visit
from uav_router.onboard.pilot.state import PilotState

# In goal radii, which leaves room for error in the position: a stay begins, and is broken off.
SURELY_WITHIN, SURELY_OUTSIDE = 0.75, 0.9


class VisitWatch:
    def __init__(self) -> None:
        self._since: dict[int, float] = {}

    def check(self, state: PilotState) -> None:
        position, radius = state.telemetry.position, state.mission.goal_radius
        within_m = min(SURELY_WITHIN * radius, max(radius - state.telemetry.error_m, radius / 2))
        for number in state.setpoint.goals:
            if state.done >> number & 1:
                continue
            goal = state.map.goals[number]
            distance = math.hypot(position[0] - goal.x, position[1] - goal.y)
            if distance <= within_m:
                self._since.setdefault(number, state.now)
            elif distance > SURELY_OUTSIDE * radius:
                self._since.pop(number, None)
            if state.now - self._since.get(number, math.inf) >= goal.dwell:
                state.done |= 1 << number
                state.outbox.append(Visit(state.now, state.vehicle, number, goal.id, position))
        if self._since:  # a goal that left the trajectory starts its dwell anew
            self._since = {n: t for n, t in self._since.items() if n in state.setpoint.goals}

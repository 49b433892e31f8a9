"""Noticing that the vehicle has reached a goal on its course, and stayed for its dwell."""

import math

from uav_router.onboard.cockpit import Cockpit
from uav_router.onboard.messages import Visit

# In goal radii, which leaves room for error in the position: a stay begins, and is broken off.
SURELY_WITHIN, SURELY_OUTSIDE = 0.75, 0.9


class VisitWatch:
    def __init__(self) -> None:
        self._since: dict[int, float] = {}

    def check(self, c: Cockpit) -> None:
        position, radius = c.telemetry.position, c.mission.goal_radius
        within_m = min(SURELY_WITHIN * radius, max(radius - c.telemetry.error_m, radius / 2))
        for number in c.setpoint.goals:
            if c.done >> number & 1:
                continue
            goal = c.chart.goals[number]
            distance = math.hypot(position[0] - goal.x, position[1] - goal.y)
            if distance <= within_m:
                self._since.setdefault(number, c.now)
            elif distance > SURELY_OUTSIDE * radius:
                self._since.pop(number, None)
            if c.now - self._since.get(number, math.inf) >= goal.dwell:
                c.done |= 1 << number
                c.outbox.append(Visit(c.now, c.vehicle, number, goal.id, position))
        if self._since:  # a goal that left the course starts its dwell anew
            self._since = {n: t for n, t in self._since.items() if n in c.setpoint.goals}

"""Noticing that the vehicle has reached a goal on its trajectory, and stayed for its dwell."""

import math

from uav_router.mission.levels import sure_radius_m
from uav_router.mission.places import Goal
from uav_router.onboard.pilot.setpoint import angle_between
from uav_router.onboard.pilot.state import PilotState

# A dwell begins within the first distance, and is broken off beyond the second. Both are in goal
# radii, and below 1 to leave room for error in the position.
SURELY_WITHIN, SURELY_OUTSIDE = 0.75, 0.9
HEADING_DEG = 5.0  # a dwell begins within this heading error, and is broken off at twice as much


class VisitWatch:
    def __init__(self) -> None:
        self._since: dict[int, float] = {}

    def check(self, state: PilotState) -> None:
        telemetry, position = state.telemetry, state.telemetry.position
        turning = False
        for number in state.setpoint.goals:
            if state.done >> number & 1:
                continue
            goal = state.map.goals[number]
            if goal.line:
                turning = True  # the line sets the heading until it has been flown
                continue
            distance = math.hypot(position[0] - goal.x, position[1] - goal.y)
            if goal.heading is not None and not turning:
                state.setpoint.turn(state.now, goal.heading, telemetry.heading)
                turning = True
            radius = state.mission.goal_radius
            if distance <= radius:
                radius = sure_radius_m(state.mission, goal)
                distance = math.hypot(distance, _height_gap_m(state, goal))
            within_m = min(
                SURELY_WITHIN * radius,
                max(state.mission.goal_radius - telemetry.error_m, radius / 2),
            )
            if goal.heading is not None and not abs(
                angle_between(telemetry.heading, goal.heading)
            ) <= HEADING_DEG * (1 + (number in self._since)):
                distance = math.inf
            if distance <= within_m:
                self._since.setdefault(number, state.now)
            elif distance > SURELY_OUTSIDE * radius:
                self._since.pop(number, None)
            has_stayed = state.now - self._since.get(number, math.inf) >= goal.dwell
            if has_stayed and (not goal.photo or state.take_photo(number, goal.id)):
                state.note_visit(number, goal.id)
        if self._since:  # a goal that left the trajectory starts its dwell anew
            self._since = {n: t for n, t in self._since.items() if n in state.setpoint.goals}


def _height_gap_m(state: PilotState, goal: Goal) -> float:
    if goal.height is None:
        return 0.0
    ground_m = 0.0 if goal.frame == "origin" else state.mission.ground_at(goal.x, goal.y)
    return state.telemetry.position[2] - ground_m - goal.height

"""The operator's orders to one vehicle, and the checks before a start."""

import math

from uav_router.onboard.messages import NODE_TIMEOUT_S, FlightPhase, Task
from uav_router.onboard.pilot.state import NODES, PilotState

OFF_PAD_M = 0.5  # further than this from its pad, the pad moves to where it stands
DAMAGED = "it has tumbled or crashed; inspect it, then restart its nodes"


def objection(state: PilotState, team_objection: str, team_started: bool) -> str:
    """Why the vehicle should not start now; empty if it may."""
    if state.phase == FlightPhase.SILENT:
        return state.telemetry.problem or "the autopilot gives no valid position"
    if state.telemetry.problem:
        return state.telemetry.problem
    if state.telemetry.armed and state.mission.finish != "stop":
        return "it is armed already; disarm it first"
    for node, heard_at in zip(NODES, state.heard_at, strict=True):
        if state.now - heard_at > NODE_TIMEOUT_S:
            return f"its {node} is silent"
    x, y, _ = state.telemetry.position
    if not state.map.obstacles.is_open((x, y)):
        return (
            f"it stands at x = {x:.0f} m, y = {y:.0f} m, outside the area or in an obstacle; "
            "move it, or correct the mission's origin"
        )
    if math.dist((x, y), state.home) > 2 * OFF_PAD_M:
        if team_started:
            return "it has moved since the others started; put it back on its pad"
        return "its new pad is not known to the team yet; try again"
    if state.map.obstacles.doorway(state.home) is None:
        return "no clear way leads from where it stands; move it into the open"
    return team_objection


def obey(state: PilotState, order: str) -> tuple[bool, str]:
    """Every order but the start."""
    if order not in ("pause", "resume", "return", "land"):
        return False, f"there is no order {order!r}; use start, pause, resume, return or land"
    if not state.started:
        return False, "the mission has not started"
    if state.crashed or (state.tumbled and not state.telemetry.armed):
        return order != "resume" and not state.telemetry.armed, DAMAGED
    if state.tumbled and order in ("pause", "return"):
        return False, "it has tumbled, and only lands"
    if state.phase == FlightPhase.SILENT:
        return False, "the autopilot gives no valid position"
    if order == "resume":
        if not state.at_home and not state.telemetry.armed and state.mission.finish != "stop":
            return False, "it is on the ground away from its pad; carry it back first"
        if state.estimate.too_windy and state.telemetry.armed:
            return False, "the wind is beyond its limit"
        if state.tumbled:
            return True, "it has tumbled, and only lands"
        state.paused, state.recalled = False, None
        state.say("order", "resumes")
        landing = state.phase == FlightPhase.LANDING or state.landing_at
        return True, "resuming, once it has finished its landing" if landing else "resuming"
    if state.phase == FlightPhase.MANUAL:
        return False, "a person or a failsafe has the vehicle; resume it first"
    if order == "pause":
        state.paused = True
        state.say("order", "pauses")
        if state.phase == FlightPhase.LANDING:
            return True, "it finishes its landing, and stays on the ground"
        shared = state.turns.holding
        return True, "it holds once it has left the shared air" if shared else "holding"
    if order == "return":
        state.recall(Task.RETURN, "order", "is ordered home")
        return True, "returning"
    state.recall(Task.LAND, "order", "is ordered to land")
    return True, "landing"

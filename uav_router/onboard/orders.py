"""The operator's orders to one vehicle, and the checks before a start."""

import math

from uav_router.onboard.cockpit import NODES, Cockpit, Wish
from uav_router.onboard.messages import NODE_TIMEOUT_S, Phase

OFF_PAD_M = 0.5  # further than this from its pad, the pad moves to where it stands


def objection(c: Cockpit, team_objection: str, team_started: bool) -> str:
    """Why the vehicle should not start now; empty if it may."""
    if c.phase == Phase.SILENT:
        return c.telemetry.problem or "the autopilot gives no valid position"
    if c.telemetry.problem:
        return c.telemetry.problem
    if c.telemetry.armed and c.mission.finish != "stop":
        return "it is armed already; disarm it first"
    for node, heard_at in zip(NODES, c.heard_at, strict=True):
        if c.now - heard_at > NODE_TIMEOUT_S:
            return f"its {node} is silent"
    x, y, _ = c.telemetry.position
    if not c.chart.terrain.is_open((x, y)):
        return (
            f"it stands at x = {x:.0f} m, y = {y:.0f} m, outside the area or in an obstacle; "
            "move it, or correct the mission's origin"
        )
    if math.dist((x, y), c.home) > 2 * OFF_PAD_M:
        if team_started:
            return "it has moved since the others started; put it back on its pad"
        return "its new pad is not known to the team yet; try again"
    if c.chart.terrain.doorway(c.home) is None:
        return "no clear way leads from where it stands; move it into the open"
    return team_objection


def obey(c: Cockpit, order: str) -> tuple[bool, str]:
    """Every order but the start."""
    if order not in ("pause", "resume", "return", "land"):
        return False, f"there is no order {order!r}; use start, pause, resume, return or land"
    if not c.started:
        return False, "the mission has not started"
    if c.phase == Phase.SILENT:
        return False, "the autopilot gives no valid position"
    if order == "resume":
        if not c.at_home and not c.telemetry.armed and c.mission.finish != "stop":
            return False, "it is on the ground away from its pad; carry it back first"
        if c.estimate.too_windy and c.telemetry.armed:
            return False, "the wind is beyond its limit"
        c.paused, c.recalled = False, None
        c.say("order", "resumes")
        landing = c.phase == Phase.LANDING or c.landing_at
        return True, "resuming, once it has finished its landing" if landing else "resuming"
    if c.phase == Phase.MANUAL:
        return False, "a person or a failsafe has the vehicle; resume it first"
    if order == "pause":
        c.paused = True
        c.say("order", "pauses")
        if c.phase == Phase.LANDING:
            return True, "it finishes its landing, and stays on the ground"
        return True, "it holds once it has left the shared air" if c.turns.holding else "holding"
    if order == "return":
        c.recall(Wish.HOME, "order", "is ordered home")
        return True, "returning"
    c.recall(Wish.LAND_NOW, "order", "is ordered to land")
    return True, "landing"

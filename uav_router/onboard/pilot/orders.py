"""The operator's orders to one vehicle, and the checks before a start."""

import math

from uav_router.onboard.messages import FRESHER, NODE_TIMEOUT_S, FlightPhase, Task
from uav_router.onboard.pilot.custody import NO_POSITION_GIVEN, is_low, why_not_back
from uav_router.onboard.pilot.state import NODES, PilotState

OFF_PAD_M = 0.5  # if the vehicle stands further than this from its pad, the pad is moved there
DAMAGED = "it has tumbled or crashed; inspect it, then restart its nodes"
ONCE_SURE = " once it can trust its position"
DOWN = "it has been declared down; to fly it again, launch the nodes of all vehicles afresh"


def objection(state: PilotState, team_objection: str, team_started: bool) -> str:
    """Why the vehicle should not start now; empty if it may."""
    if state.phase == FlightPhase.SILENT:
        return state.telemetry.problem or NO_POSITION_GIVEN
    if state.telemetry.armed and state.mission.finish != "stop":
        return "it is armed already; " + ("disarm it first" if is_low(state) else "`land` it first")
    if state.telemetry.problem:
        return state.telemetry.problem
    for node, heard_at in zip(NODES, state.heard_at, strict=True):
        if state.now - heard_at > NODE_TIMEOUT_S:
            return f"its {node} is silent"
    x, y, _ = state.telemetry.position
    if not state.map.site.ground.is_open((x, y)):
        return (
            f"it stands at x = {x:.0f} m, y = {y:.0f} m, outside the area or in an obstacle; "
            "move it, or correct the mission's origin"
        )
    if state.is_down:
        return DOWN
    if math.dist((x, y), state.home) > 2 * OFF_PAD_M + state.sideways_error_m:
        if team_started:
            return "it has moved since the others started; put it back on its pad"
        return "its new pad is not known to the team yet; try again"
    if state.map.obstacles.doorway(state.home) is None:
        return "no clear way leads from where it stands; move it into the open"
    if not (team_objection or state.air.informed):
        return "it has not heard from every peer's pilot which air they hold; try again"
    return team_objection


def trouble(state: PilotState) -> str:
    """What the operator should know of a vehicle that has started; empty if all is well."""
    telemetry = state.telemetry
    if state.damaged:
        return DAMAGED
    if state.phase != FlightPhase.MANUAL:
        return telemetry.doubt or telemetry.battery_warning
    why = telemetry.problem or "a person or a failsafe has had it"
    if not telemetry.armed:
        return f"{why}; it is on the ground, and stays there until `resume`"
    return f"{why}; " + (why_not_back(state) or "`resume`, `return` or `land` takes it back")


def start_again(state: PilotState) -> tuple[bool, str]:
    """The answer to a second start, which changes nothing."""
    if state.damaged or state.is_down:
        return False, DAMAGED if state.damaged else DOWN
    if state.phase == FlightPhase.SILENT:
        return False, f"it has started already, and {NO_POSITION_GIVEN}"
    is_held = state.recalled is not None or state.spent_battery is not None
    if is_held or state.paused_at is not None or state.phase == FlightPhase.MANUAL:
        why = state.standby or "is paused"
        return False, f"it has started already, and {why}; `resume` sends it on"
    if state.phase in (FlightPhase.GROUNDED, FlightPhase.PARKED) and not state.route:
        return False, (
            "it has started already, and has no goals left. To fly the mission again, stop the "
            "nodes of all vehicles, then launch them"
        )
    return True, "it has started already"


def obey(state: PilotState, order: str) -> tuple[bool, str]:
    """Carries out an order. Returns whether it was accepted, and the answer for the operator.

    `start`, and a `land` that is left to the autopilot, are handled by the caller.
    """
    armed = state.telemetry.armed
    if order not in ("pause", "resume", "return", "land"):
        return False, f"there is no order {order!r}; use start, pause, resume, return or land"
    if state.phase == FlightPhase.SILENT:
        if state.started and order != "resume":  # pause, or it takes off once it has a position
            state.paused_at = state.now if state.paused_at is None else state.paused_at
            return False, f"{NO_POSITION_GIVEN}. It waits for `resume`; `land` needs no position"
        return False, f"{NO_POSITION_GIVEN}; only `land` needs none"
    if not state.started and order in ("return", "land") and not armed:
        return True, "it is on the ground, and has not been started"
    if not state.started:
        return False, "the mission has not started" + "; `land` brings it down" * armed
    if state.crashed or (state.tumbled and not armed):
        return order != "resume" and not armed, DAMAGED
    if state.tumbled and order in ("pause", "return"):
        return False, "it has tumbled, and only lands"
    if state.phase == FlightPhase.MANUAL and armed and (refusal := _why_not_taken(state, order)):
        return False, refusal
    if order == "resume":
        return _resume(state)
    if order == "pause":
        state.paused_at = state.now if state.paused_at is None else state.paused_at
        state.say("order", "pauses")
        if state.phase == FlightPhase.LANDING:
            return True, "it finishes its landing, and stays on the ground"
        shared = state.air.is_in_timed_air(state.clock)
        return True, "it holds once it has left the shared air" if shared else "holding"
    order_down(state, Task.RETURN if order == "return" else Task.LAND)
    if state.phase == FlightPhase.GROUNDED or (state.phase == FlightPhase.MANUAL and not armed):
        return True, "it is on the ground, and stays there until `resume`"
    if state.task() is Task.LAND:
        return True, "landing" if order == "land" else f"landing, since it {state.recalled_for}"
    return True, "returning" + ONCE_SURE * bool(state.telemetry.doubt)


def order_down(state: PilotState, task: Task) -> None:
    state.is_ordered_down = True
    state.recall(task, "order", "is ordered to land" if task is Task.LAND else "is ordered home")


def _why_not_taken(state: PilotState, order: str) -> str:
    """Why the order is refused while a person or a failsafe is flying; empty if it is not."""
    if order == "pause":
        return "a person or a failsafe has it; `resume`, `return` or `land` takes it back"
    if why := why_not_back(state):
        return f"it is not taken back, since {why}; `land` has the autopilot land it"
    if order == "return" and is_low(state):
        return "it is on or near the ground; `land` disarms it, and `resume` sends it up"
    if order == "return" and state.telemetry.chosen:
        return f"{state.telemetry.chosen}; switch it to Hold first, or give `resume` or `land`"
    return ""


def _resume(state: PilotState) -> tuple[bool, str]:
    on_ground = not state.telemetry.armed and state.mission.finish != "stop"
    if state.is_down:
        return False, DOWN
    if state.estimate.too_windy and state.telemetry.armed:
        return False, "the wind is beyond its limit"
    if state.tumbled:
        return True, "it has tumbled, and only lands"
    if state.telemetry.battery_warning:
        return False, f"{state.telemetry.battery_warning}; it flies again after a change"
    if on_ground and (refusal := _why_not_changed(state) or _stand_here(state)):
        return False, refusal
    if state.spent_battery is not None and state.battery >= state.spent_battery + FRESHER:
        state.spent_battery = None
    state.paused_at, state.recalled, state.braves_wind = None, None, state.estimate.too_windy
    state.is_ordered_down = False
    state.say("order", "resumes")
    if state.phase == FlightPhase.LANDING:
        return True, "resuming once it has landed, if that is on its pad"
    return True, "resuming" + ONCE_SURE * bool(state.telemetry.doubt)


def _why_not_changed(state: PilotState) -> str:
    """Why `resume` is refused while the vehicle waits for a fresh battery; empty if it is not.

    A `resume` that was meant for other vehicles must not send this one up on its spent battery.
    """
    if state.spent_battery is None or state.recalled or state.paused_at is not None:
        return ""
    if math.isnan(state.telemetry.battery):
        return (
            "it waits for a fresh battery, and has no sensor to tell that it has one; after the "
            "change, restart its nodes and give `start`"
        )
    if state.battery < state.spent_battery + FRESHER:
        return f"it waits for a fresh battery, and this one shows {state.battery:.0%}; change it"
    return ""


def _stand_here(state: PilotState) -> str:
    """Makes the vehicle's present place its take-off point. Returns why not, or an empty string.

    Its home stays its pad, if a way leads there.
    """
    pad, (x, y, _) = state.map.pad, state.telemetry.position
    here = pad if state.is_at(pad) else (round(x, 2), round(y, 2))
    if here != pad and not (
        state.map.site.ground.is_open(here) and state.map.approach(here) == [here]
    ):
        return "it stands where it may not climb; carry it back to its pad"
    state.stands_at, state.home = (
        here,
        pad if here == pad or state.map.leads_home(here, pad) else here,
    )
    return ""

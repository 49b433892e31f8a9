"""Landing away from the pad: finding clear ground, and asking for the column over it."""

import math
from collections.abc import Generator

from uav_router.mission.edit import Edit, EditKind
from uav_router.mission.model import Point
from uav_router.onboard.messages import FlightPhase, Task
from uav_router.onboard.pilot.state import PilotState

CONSENT_S = 7.0  # for the vehicles below to clear the column
HURRIED_CONSENT_S = 2.0  # out of battery, or blown off its trajectory
ASK_AGAIN_S = 0.5
DETOUR_S, DETOUR_M = 4.0, 20.0  # how far it goes for a better spot


def reach_clear_ground(state: PilotState, urgent: bool) -> Generator[None, None, bool]:
    """True once it may descend. Unless it is urgent, that takes the consent of all below."""
    state.phase = FlightPhase.HOLDING
    state.brake()
    radius = state.map.columns.radius_m
    near_home = math.dist(state.setpoint.trajectory.end, state.home) < 2 * radius
    if near_home and not urgent:
        return False
    if (
        near_home
        and not state.needs_turn
        and state.map.approach(state.home)
        and state.steer_to(state.home)
    ):
        while state.now < state.setpoint.trajectory.end_time:
            yield
        return True
    consent, spot = not radius, None
    give_up_at = state.now + (
        HURRIED_CONSENT_S if state.exhausted or state.astray_since else CONSENT_S
    )
    ask_at, vehicle_map = state.now, None
    while (
        spot is None
        or state.now < state.setpoint.trajectory.end_time
        or not (consent or state.now > give_up_at)
    ):
        if spot is None or (
            state.map is not vehicle_map and not consent and _is_taken(state, spot)
        ):
            spot = _find_spot(state, urgent)
            if spot is None or not state.steer_to(spot):
                if not urgent:
                    break
                spot = state.setpoint.trajectory.end
        state.landing_at, vehicle_map = spot, state.map
        if not consent and state.now >= ask_at:
            ask_at = state.now + ASK_AGAIN_S
            state.outbox.append(Edit(EditKind.COLUMN, values=spot))
        consent |= any(
            edit.key in state.granted and edit.values == spot for edit in state.map.claims
        )
        if not urgent and state.task() is not Task.FINISH:
            break
        yield
    if spot and consent and state.setpoint.rests_at(state.now, spot):
        state.home = spot
        return True
    if urgent:
        state.say("landing", "descends without the consent of the vehicles below it")
        state.recall(Task.LAND, "landing", "lands away from its pad")
    else:
        state.landing_at = None
    return urgent


def _find_spot(state: PilotState, urgent: bool) -> Point | None:
    """Clear of the goals too if it can, since others may be bound for them."""
    if state.astray_since:
        return None
    here, within_m = (
        state.setpoint.trajectory.end,
        min(DETOUR_M, DETOUR_S * state.performance.top_speed(0.0)),
    )
    goals = [(g.x, g.y) for n, g in state.map.goals.items() if urgent or not state.done >> n & 1]
    spot = state.map.landing_spot(here, goals, within_m if urgent else DETOUR_M)
    if urgent:
        return spot or state.map.landing_spot(here, (), within_m)
    return spot if spot and not state.map.divides(spot) else None


def _is_taken(state: PilotState, spot: Point) -> bool:
    """A vehicle below asked for nearly the same spot at the same time."""
    below = [edit.values for edit in state.map.claims if edit.author < state.vehicle]
    return any(math.dist(spot, other) < state.map.columns.radius_m for other in below)

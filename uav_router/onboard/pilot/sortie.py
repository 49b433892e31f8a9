"""A flight from the ground to the ground, as a script. Each `yield` waits for the next tick."""

import math
from collections.abc import Generator, Iterator

from uav_router.airspace import turn_schedule
from uav_router.airspace.columns import COLUMN_PATIENCE_S
from uav_router.mission.model import Point
from uav_router.onboard.link import LinkMode
from uav_router.onboard.messages import FlightPhase, Task
from uav_router.onboard.pilot.landing_out import reach_clear_ground
from uav_router.onboard.pilot.state import PilotState
from uav_router.planning.performance import TOUCHDOWN_S

Script = Iterator[None]
Question = Generator[None, None, bool]

ARMING_PATIENCE_S = 70.0  # longer than the link to the autopilot tries
CLIMB_PATIENCE_S = 10.0  # beyond the time that the climb should take
AT_HEIGHT_M = 0.35
HAND_OVER_M = 0.5  # from here down the autopilot lands it
PLANNER_PATIENCE_S = 1.5  # then the pilot finds its own way home


def sorties(state: PilotState) -> Script:
    """The whole mission. It may begin in the air, when an operator hands the vehicle back."""
    if state.mission.finish == "stop":
        yield from _fly_and_park(state)
    while not state.started:  # a person may be flying it, and it is not ours to take
        state.phase = FlightPhase.WAITING
        yield
    while True:
        if state.telemetry.armed:
            aloft = yield from _climb(state)
            if aloft:
                state.turns.release()
        else:
            aloft = yield from _take_off(state)
        if aloft:
            yield from _cruise(state)
        yield from _descend(state)


def _fly_and_park(state: PilotState) -> Script:
    """`finish: stop`: it starts in the air, and hangs there at no cost whenever it is idle."""
    state.setpoint.anchor(state.now, (*state.home, state.height_m))
    while True:
        state.setpoint.mode = LinkMode.PARK
        while not (state.task() is Task.WORK and state.setpoint.goals):
            idle = (
                FlightPhase.HOLDING if state.paused and not state.recalled else FlightPhase.PARKED
            )
            state.phase = idle if state.started else FlightPhase.WAITING
            yield
        state.phase, state.setpoint.mode = FlightPhase.CRUISE, LinkMode.FLY
        while (task := state.task()) is Task.WORK or state.now < state.setpoint.trajectory.end_time:
            if task is not Task.WORK:
                state.brake()
            yield
        state.setpoint.follow(state.setpoint.trajectory)


def _take_off(state: PilotState) -> Question:
    state.setpoint.mode = LinkMode.IDLE
    in_turn = False
    while True:
        state.phase = FlightPhase.GROUNDED
        yield
        passage = state.available and state.task() is Task.WORK and state.map.approach(state.home)
        if passage:
            in_turn = state.needs_turn
            need_s = turn_schedule.takeoff_s(state.performance, passage)
            if not in_turn or state.turns.take(state.clock, need_s, airborne=False):
                break
    state.phase, state.setpoint.mode = FlightPhase.TAKEOFF, LinkMode.FLY
    state.setpoint.anchor(state.now, state.telemetry.position)
    give_up_at = state.now + (turn_schedule.ARMING_S if in_turn else ARMING_PATIENCE_S)
    while not state.telemetry.engaged:
        if state.recalled or state.now > give_up_at:
            if not in_turn:
                why = state.telemetry.problem or "the autopilot did not answer"
                state.recall(Task.RETURN, "refused", f"could not take off: {why}")
            return False
        yield
    # A real autopilot lifts off by itself, and hands over a vehicle that already climbs.
    state.setpoint.anchor(
        state.now,
        (*state.setpoint.trajectory.end, state.telemetry.position[2]),
        state.telemetry.velocity[2],
    )
    state.say("takeoff", "takes off")
    if not (yield from _climb(state)):
        return False
    if len(passage) > 1:
        yield from _pass(state, passage[::-1])
    state.turns.release()
    return True


def _climb(state: PilotState) -> Question:
    """Straight up to its own height. False if it should come down again instead."""
    setpoint = state.setpoint
    state.phase, setpoint.mode = FlightPhase.TAKEOFF, LinkMode.FLY
    give_up_at = state.now + state.performance.launch_s + CLIMB_PATIENCE_S
    while (
        max(abs(z - state.height_m) for z in (setpoint.height, state.telemetry.position[2]))
        > AT_HEIGHT_M
    ):
        pausing = state.paused and not state.turns.holding
        if pausing:
            give_up_at = state.now + state.performance.launch_s + CLIMB_PATIENCE_S
        elif state.now > give_up_at:
            state.recall(Task.LAND, "tracking", "cannot reach its height, and lands")
        if state.task() is Task.LAND or (state.at_home and state.task() is Task.RETURN):
            descent_s = setpoint.height / state.performance.airframe.descent_m_s + TOUCHDOWN_S
            # In shared air it comes down only within its turn. Otherwise it climbs on, and leaves.
            in_time = not state.turns.holding or state.clock + descent_s < state.turns.ends_at
            if in_time or state.astray_since or state.now > give_up_at:
                return False
        if not pausing:
            setpoint.target_height = state.height_m
        elif setpoint.target_height == state.height_m:
            setpoint.target_height = setpoint.height
        yield
    setpoint.target_height = state.height_m
    return True


def _cruise(state: PilotState) -> Script:
    """At its own height, until it hovers where it is to descend."""
    homeward_since = math.inf
    refused = False  # the lower vehicles did not consent to its landing here
    while True:
        task = state.task()
        refused &= task is not Task.WORK
        if task is Task.LAND:
            yield from reach_clear_ground(state, urgent=True)
            return
        if task is Task.FINISH and not refused:
            if (yield from reach_clear_ground(state, urgent=False)):
                return
            refused = True
        elif task is Task.RETURN or task is Task.FINISH:
            state.phase, homeward_since = FlightPhase.RETURNING, min(homeward_since, state.now)
            if (yield from _head_home(state, state.now - homeward_since)):
                return
        elif task is Task.HOLD:
            state.phase, homeward_since = FlightPhase.HOLDING, math.inf
            state.hold()
        else:
            state.phase, homeward_since = FlightPhase.CRUISE, math.inf
            if state.setpoint.goals and state.now >= state.setpoint.trajectory.end_time:
                yield from _visit_in_shared_air(state, state.setpoint.goals[-1])
        yield


def _head_home(state: PilotState, waited_s: float) -> Question:
    """One tick of the way home. True once it is over its pad."""
    passage = state.map.approach(state.home)
    if passage and state.setpoint.rests_at(state.now, passage[0]):
        need_s = turn_schedule.landing_s(state.performance, passage)
        if state.needs_turn and not state.turns.take(state.clock, need_s, airborne=True):
            return False
        state.phase = FlightPhase.LANDING
        yield from _pass(state, passage)
        return True
    on_its_way = passage and state.setpoint.ends_at(passage[0]) and not _has_goals_ahead(state)
    if (
        on_its_way
        or not (waited_s > PLANNER_PATIENCE_S or state.silent_s > 0)
        or (passage and state.steer_to(passage[0]))
    ):
        return False
    if state.map.landings_above and waited_s < COLUMN_PATIENCE_S:
        state.hold()
    else:
        state.recall(Task.LAND, "landing", "has no way home, and lands on clear ground")
    return False


def _visit_in_shared_air(state: PilotState, goal: int) -> Script:
    passage = state.map.approach(state.map.aim(goal))
    if (
        not passage
        or len(passage) == 1
        or state.done >> goal & 1
        or not state.setpoint.ends_at(passage[0])
    ):
        return
    dwell_s = state.map.goals[goal].dwell
    if state.turns.take(
        state.clock, turn_schedule.visit_s(state.performance, passage, dwell_s), airborne=True
    ):
        state.phase = FlightPhase.SHARED_AIR
        yield from _pass(state, passage, (goal,))
        leave_at = state.now + dwell_s + turn_schedule.SPARE_S / 2
        while not state.done >> goal & 1 and state.now < leave_at and not state.recalled:
            yield
        yield from _pass(state, passage[::-1])
        state.turns.release()


def _descend(state: PilotState) -> Script:
    setpoint, flew = state.setpoint, state.telemetry.armed
    state.phase = FlightPhase.LANDING
    while (
        state.telemetry.engaged
        and min(state.telemetry.position[2], setpoint.height + 0.5) > HAND_OVER_M
    ):
        setpoint.target_height = -2.0  # below the ground, so that it does not ease off above it
        yield
    setpoint.mode = LinkMode.LAND if state.telemetry.armed else LinkMode.IDLE
    while state.telemetry.armed:
        yield
    state.turns.release()
    setpoint.follow(setpoint.trajectory)
    state.landing_at = None
    if state.recalled and state.map.columns.radius_m:
        state.home = state.map.pad  # it will not leave from here, so it gives up its column
    if flew and state.tumbled:
        state.say("crash", "has come down after its tumble; inspect it before it flies again")
    elif flew:
        state.say("landed", f"has landed with {state.battery:.0%} of its battery")


def _pass(state: PilotState, passage: list[Point], goals: tuple[int, ...] = ()) -> Script:
    path = [state.setpoint.trajectory.end, *passage[1:]]
    state.setpoint.follow(
        state.steering.along(state.now, path, turn_schedule.passage_speed(state.performance)),
        0,
        goals,
    )
    while state.now < state.setpoint.trajectory.end_time:
        yield


def _has_goals_ahead(state: PilotState) -> bool:
    return any(not state.done >> goal & 1 for goal in state.setpoint.goals)

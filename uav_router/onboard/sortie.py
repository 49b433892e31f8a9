"""A flight from the ground to the ground, as a script. Each `yield` waits for the next tick."""

import math
from collections.abc import Generator, Iterator

from uav_router.mission.model import Point
from uav_router.onboard.cockpit import Cockpit, Wish
from uav_router.onboard.landing_out import reach_clear_ground
from uav_router.onboard.link import Mode
from uav_router.onboard.messages import Phase
from uav_router.planning import turn_schedule
from uav_router.planning.columns import COLUMN_PATIENCE_S
from uav_router.planning.performance import TOUCHDOWN_S

Script = Iterator[None]
Question = Generator[None, None, bool]

ARMING_PATIENCE_S = 70.0  # longer than the link to the autopilot tries
CLIMB_PATIENCE_S = 10.0  # beyond the time that the climb should take
AT_HEIGHT_M = 0.35
HAND_OVER_M = 0.5  # from here down the autopilot lands it
PLANNER_PATIENCE_S = 1.5  # then the pilot finds its own way home


def sorties(cockpit: Cockpit) -> Script:
    """The whole mission. It may begin in the air, when an operator hands the vehicle back."""
    if cockpit.mission.finish == "stop":
        yield from _fly_and_park(cockpit)
    while not cockpit.started:  # a person may be flying it, and it is not ours to take
        cockpit.phase = Phase.WAITING
        yield
    while True:
        if cockpit.telemetry.armed:
            aloft = yield from _climb(cockpit)
            if aloft:
                cockpit.turns.release()
        else:
            aloft = yield from _take_off(cockpit)
        if aloft:
            yield from _cruise(cockpit)
        yield from _descend(cockpit)


def _fly_and_park(c: Cockpit) -> Script:
    """`finish: stop`: it starts in the air, and hangs there at no cost whenever it is idle."""
    c.setpoint.anchor(c.now, (*c.home, c.height_m))
    while True:
        c.setpoint.mode = Mode.PARK
        while not (c.wish() is Wish.WORK and c.setpoint.goals):
            idle = Phase.HOLDING if c.paused and not c.recalled else Phase.PARKED
            c.phase = idle if c.started else Phase.WAITING
            yield
        c.phase, c.setpoint.mode = Phase.CRUISE, Mode.FLY
        while (wish := c.wish()) is Wish.WORK or c.now < c.setpoint.course.end_time:
            if wish is not Wish.WORK:
                c.brake()
            yield
        c.setpoint.follow(c.setpoint.course)


def _take_off(c: Cockpit) -> Question:
    c.setpoint.mode = Mode.IDLE
    in_turn = False
    while True:
        c.phase = Phase.GROUNDED
        yield
        passage = c.available and c.wish() is Wish.WORK and c.chart.approach(c.home)
        if passage:
            in_turn = c.needs_turn
            need_s = turn_schedule.takeoff_s(c.craft, passage)
            if not in_turn or c.turns.take(c.clock, need_s, airborne=False):
                break
    c.phase, c.setpoint.mode = Phase.TAKEOFF, Mode.FLY
    c.setpoint.anchor(c.now, c.telemetry.position)
    give_up_at = c.now + (turn_schedule.ARMING_S if in_turn else ARMING_PATIENCE_S)
    while not c.telemetry.engaged:
        if c.recalled or c.now > give_up_at:
            if not in_turn:
                why = c.telemetry.problem or "the autopilot did not answer"
                c.recall(Wish.HOME, "refused", f"could not take off: {why}")
            return False
        yield
    # A real autopilot lifts off by itself, and hands over a vehicle that already climbs.
    c.setpoint.anchor(
        c.now, (*c.setpoint.course.end, c.telemetry.position[2]), c.telemetry.velocity[2]
    )
    c.say("takeoff", "takes off")
    if not (yield from _climb(c)):
        return False
    if len(passage) > 1:
        yield from _pass(c, passage[::-1])
    c.turns.release()
    return True


def _climb(c: Cockpit) -> Question:
    """Straight up to its own height. False if it should come down again instead."""
    setpoint = c.setpoint
    c.phase, setpoint.mode = Phase.TAKEOFF, Mode.FLY
    give_up_at = c.now + c.craft.launch_s + CLIMB_PATIENCE_S
    while (
        max(abs(z - c.height_m) for z in (setpoint.height, c.telemetry.position[2])) > AT_HEIGHT_M
    ):
        pausing = c.paused and not c.turns.holding
        if pausing:
            give_up_at = c.now + c.craft.launch_s + CLIMB_PATIENCE_S
        elif c.now > give_up_at:
            c.recall(Wish.LAND_NOW, "tracking", "cannot reach its height, and lands")
        if c.wish() is Wish.LAND_NOW or (c.at_home and c.wish() is Wish.HOME):
            descent_s = setpoint.height / c.craft.airframe.descent_m_s + TOUCHDOWN_S
            # In shared air it comes down only within its turn. Otherwise it climbs on, and leaves.
            in_time = not c.turns.holding or c.clock + descent_s < c.turns.ends_at
            if in_time or c.astray_since or c.now > give_up_at:
                return False
        if not pausing:
            setpoint.target_height = c.height_m
        elif setpoint.target_height == c.height_m:
            setpoint.target_height = setpoint.height
        yield
    setpoint.target_height = c.height_m
    return True


def _cruise(c: Cockpit) -> Script:
    """At its own height, until it hovers where it is to descend."""
    homeward_since = math.inf
    refused = False  # the lower vehicles did not consent to its landing here
    while True:
        wish = c.wish()
        refused &= wish is not Wish.WORK
        if wish is Wish.LAND_NOW:
            yield from reach_clear_ground(c, urgent=True)
            return
        if wish is Wish.FINISH and not refused:
            if (yield from reach_clear_ground(c, urgent=False)):
                return
            refused = True
        elif wish is Wish.HOME or wish is Wish.FINISH:
            c.phase, homeward_since = Phase.RETURNING, min(homeward_since, c.now)
            if (yield from _head_home(c, c.now - homeward_since)):
                return
        elif wish is Wish.HOLD:
            c.phase, homeward_since = Phase.HOLDING, math.inf
            c.hold()
        else:
            c.phase, homeward_since = Phase.CRUISE, math.inf
            if c.setpoint.goals and c.now >= c.setpoint.course.end_time:
                yield from _visit_in_shared_air(c, c.setpoint.goals[-1])
        yield


def _head_home(c: Cockpit, waited_s: float) -> Question:
    """One tick of the way home. True once it is over its pad."""
    passage = c.chart.approach(c.home)
    if passage and c.setpoint.rests_at(c.now, passage[0]):
        need_s = turn_schedule.landing_s(c.craft, passage)
        if c.needs_turn and not c.turns.take(c.clock, need_s, airborne=True):
            return False
        c.phase = Phase.LANDING
        yield from _pass(c, passage)
        return True
    on_its_way = passage and c.setpoint.ends_at(passage[0]) and not _has_goals_ahead(c)
    if (
        on_its_way
        or not (waited_s > PLANNER_PATIENCE_S or c.silent_s > 0)
        or (passage and c.steer_to(passage[0]))
    ):
        return False
    if c.chart.landings_above and waited_s < COLUMN_PATIENCE_S:
        c.hold()
    else:
        c.recall(Wish.LAND_NOW, "landing", "has no way home, and lands on clear ground")
    return False


def _visit_in_shared_air(c: Cockpit, goal: int) -> Script:
    passage = c.chart.approach(c.chart.aim(goal))
    if not passage or len(passage) == 1 or c.done >> goal & 1 or not c.setpoint.ends_at(passage[0]):
        return
    dwell_s = c.chart.goals[goal].dwell
    if c.turns.take(c.clock, turn_schedule.visit_s(c.craft, passage, dwell_s), airborne=True):
        c.phase = Phase.SHARED_AIR
        yield from _pass(c, passage, (goal,))
        leave_at = c.now + dwell_s + turn_schedule.SPARE_S / 2
        while not c.done >> goal & 1 and c.now < leave_at and not c.recalled:
            yield
        yield from _pass(c, passage[::-1])
        c.turns.release()


def _descend(c: Cockpit) -> Script:
    setpoint, flew = c.setpoint, c.telemetry.armed
    c.phase = Phase.LANDING
    while c.telemetry.engaged and min(c.telemetry.position[2], setpoint.height + 0.5) > HAND_OVER_M:
        setpoint.target_height = -2.0  # below the ground, so that it does not ease off above it
        yield
    setpoint.mode = Mode.LAND if c.telemetry.armed else Mode.IDLE
    while c.telemetry.armed:
        yield
    c.turns.release()
    setpoint.follow(setpoint.course)
    c.landing_at = None
    if c.recalled and c.chart.columns.radius_m:
        c.home = c.chart.pad  # it will not leave from here, so it gives up its column
    if flew:
        c.say("landed", f"has landed with {c.battery:.0%} of its battery")


def _pass(c: Cockpit, passage: list[Point], goals: tuple[int, ...] = ()) -> Script:
    path = [c.setpoint.course.end, *passage[1:]]
    c.setpoint.follow(c.steering.along(c.now, path, turn_schedule.passage_speed(c.craft)), 0, goals)
    while c.now < c.setpoint.course.end_time:
        yield


def _has_goals_ahead(c: Cockpit) -> bool:
    return any(not c.done >> goal & 1 for goal in c.setpoint.goals)

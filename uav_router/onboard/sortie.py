"""A flight from the ground to the ground, as a script. Each `yield` waits for the next tick."""

import math
from collections.abc import Generator, Iterator
from functools import partial

from uav_router.mission.edit import Edit, EditKind
from uav_router.mission.model import Point
from uav_router.onboard.cockpit import Cockpit, Wish
from uav_router.onboard.link import Mode
from uav_router.onboard.messages import Phase
from uav_router.planning import turn_schedule
from uav_router.planning.steering import Target

Script = Iterator[None]
Question = Generator[None, None, bool]

LEAD_S = 0.1
ARMING_PATIENCE_S = 70.0  # longer than the link to the autopilot tries
CLIMB_PATIENCE_S = 10.0  # beyond the time that the climb should take
AT_HEIGHT_M = 0.35
HAND_OVER_M = 0.5  # from here down the autopilot lands it
PLANNER_PATIENCE_S = 1.5  # then the pilot finds its own way home
CONSENT_S, URGENT_CONSENT_S = 6.0, 2.0  # for lower vehicles to clear a landing column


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
            c.phase = Phase.PARKED if c.started else Phase.WAITING
            yield
        c.phase, c.setpoint.mode = Phase.CRUISE, Mode.FLY
        while (wish := c.wish()) is Wish.WORK or c.now < c.setpoint.course.end_time:
            if wish is not Wish.WORK:
                brake(c)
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
            in_turn = _needs_turn(c)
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
    over_home = math.dist(setpoint.course.end, c.home) < 2
    give_up_at = c.now + c.craft.launch_s + CLIMB_PATIENCE_S
    while (
        max(abs(z - c.height_m) for z in (setpoint.height, c.telemetry.position[2])) > AT_HEIGHT_M
    ):
        pausing = c.paused and not c.turns.holding
        if pausing:
            give_up_at = c.now + c.craft.launch_s + CLIMB_PATIENCE_S
        elif c.now > give_up_at:
            c.recall(Wish.LAND_NOW, "tracking", "cannot reach its height, and lands")
        if c.wish() is Wish.LAND_NOW or (over_home and c.wish() is Wish.HOME):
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
            yield from _reach_clear_ground(c, urgent=True)
            return
        if wish is Wish.FINISH and not refused:
            if (yield from _reach_clear_ground(c, urgent=False)):
                return
            refused = True
        elif wish is Wish.HOME or wish is Wish.FINISH:
            c.phase, homeward_since = Phase.RETURNING, min(homeward_since, c.now)
            if (yield from _head_home(c, c.now - homeward_since > PLANNER_PATIENCE_S)):
                return
        elif wish is Wish.HOLD:
            c.phase, homeward_since = Phase.HOLDING, math.inf
            brake(c)
        else:
            c.phase, homeward_since = Phase.CRUISE, math.inf
            if c.setpoint.goals and c.now >= c.setpoint.course.end_time:
                yield from _visit_in_shared_air(c, c.setpoint.goals[-1])
        yield


def _head_home(c: Cockpit, unaided: bool) -> Question:
    """One tick of the way home. True once it is over its pad."""
    passage = c.chart.approach(c.home)
    if passage and c.setpoint.rests_at(c.now, passage[0]):
        need_s = turn_schedule.landing_s(c.craft, passage)
        if _needs_turn(c) and not c.turns.take(c.clock, need_s, airborne=True):
            return False
        c.phase = Phase.LANDING
        yield from _pass(c, passage)
        return True
    on_its_way = passage and c.setpoint.ends_at(passage[0]) and not _has_goals_ahead(c)
    if (
        not on_its_way
        and (unaided or c.silent_s > 0)
        and not (passage and _steer_to(c, passage[0]))
    ):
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


def _reach_clear_ground(c: Cockpit, urgent: bool) -> Question:
    """Moves over the nearest free spot, and asks the vehicles below to keep out of that column.

    Unless it is urgent, False if they do not consent, or if there is work again.
    """
    c.phase = Phase.HOLDING
    brake(c)
    # Others may still be bound for any goal, unless they have heard that it is done.
    goals = [(g.x, g.y) for n, g in c.chart.goals.items() if urgent or not c.done >> n & 1]
    spot = None if c.astray_since else c.chart.landing_spot(c.setpoint.course.end, goals)
    near_home = math.dist(c.setpoint.course.end, c.home) < 2 * c.chart.columns.radius_m
    if (near_home and not urgent) or spot is None or not _steer_to(c, spot):
        if not urgent:
            return False
        spot = c.setpoint.course.end
    request = Edit(EditKind.COLUMN, values=spot)
    consent = not c.chart.columns.radius_m
    give_up_at = max(
        c.setpoint.course.end_time, c.now + (URGENT_CONSENT_S if urgent else CONSENT_S)
    )
    asked_at = -math.inf
    while c.now < c.setpoint.course.end_time or (not consent and c.now < give_up_at):
        if not consent and c.now - asked_at > 0.5:
            asked_at = c.now
            c.outbox.append(request)
        consent |= any(e.key in c.granted and e.values == spot for e in c.chart.edits)
        if not urgent and c.wish() is not Wish.FINISH:
            return False
        yield
    if consent and c.setpoint.ends_at(spot):
        c.home = spot
    elif urgent:
        c.say("landing", "descends without the consent of the vehicles below it")
        c.recall(Wish.LAND_NOW, "landing", "lands away from its pad")
    return urgent or c.home == spot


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
    if flew:
        c.say("landed", f"has landed with {c.battery:.0%} of its battery")


def brake(c: Cockpit) -> None:
    """Stops as soon as it can on its course. Calling it again changes nothing."""
    if c.setpoint.course is not c.braking or c.setpoint.goals:
        c.braking = c.steering.stop(c.setpoint.course.since(c.now), c.now + LEAD_S)
        c.setpoint.follow(c.braking)


def _steer_to(c: Cockpit, point: Point) -> bool:
    pace = partial(c.craft.speed, wind=c.estimate.wind)
    found = c.steering.towards(
        c.setpoint.course.since(c.now), c.now + LEAD_S, [Target(point)], pace
    )
    if found:
        c.setpoint.follow(found[0])
    return found is not None


def _pass(c: Cockpit, passage: list[Point], goals: tuple[int, ...] = ()) -> Script:
    path = [c.setpoint.course.end, *passage[1:]]
    c.setpoint.follow(c.steering.along(c.now, path, turn_schedule.passage_speed(c.craft)), 0, goals)
    while c.now < c.setpoint.course.end_time:
        yield


def _needs_turn(c: Cockpit) -> bool:
    return c.vehicle in c.chart.columns.shared and c.home == c.chart.pad


def _has_goals_ahead(c: Cockpit) -> bool:
    return any(not c.done >> goal & 1 for goal in c.setpoint.goals)

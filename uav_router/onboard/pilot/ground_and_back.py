"""Taking off and landing, as scripts: generators in which each `yield` waits for the next tick."""

import math
from collections.abc import Generator, Iterator, Sequence

from uav_router.airspace.crossing import ARMING_S, Crossing
from uav_router.airspace.volumes import end_of
from uav_router.mission.levels import LOWEST_M, ground_level
from uav_router.mission.places import Point3
from uav_router.onboard.link import LinkMode
from uav_router.onboard.messages import FlightPhase, Task
from uav_router.onboard.pilot.booking import LATE_S, Booking
from uav_router.onboard.pilot.state import AT_RESERVE, PilotState
from uav_router.planning.way import WayNode

Script = Iterator[None]
Question = Generator[None, None, bool]

ARMING_PATIENCE_S = 70.0  # longer than the link keeps trying to arm the autopilot
MOST_TRIES = 3  # take-offs tried in timed air, where each has only `ARMING_S` to lift off
CLIMB_PATIENCE_S = 10.0  # beyond the time that the climb should take
AT_HEIGHT_M = 0.35
AT_REST_M_S, SETTLING_S = 0.5, 3.0
# By this height, the vehicle has moved from where it lifted off to over its pad.
OVER_PAD_BY_M = 5.0


def take_off(state: PilotState, way: list[Point3], booking: Booking) -> Question:
    """Takes off along a way whose air is held. False if the vehicle should come down instead."""
    state.phase, state.setpoint.mode = FlightPhase.TAKEOFF, LinkMode.FLY
    state.setpoint.anchor(state.now, state.point)
    give_up_at = state.now + (ARMING_S if booking.timed else ARMING_PATIENCE_S)
    while not state.telemetry.engaged:
        is_called_off = state.recalled or state.paused_at is not None
        if is_called_off or not state.map.obstacles.is_open(state.stands_at):
            return False
        if state.now > give_up_at:
            state.failed_take_offs += 1
            if not booking.timed or state.failed_take_offs >= MOST_TRIES:
                why = state.telemetry.problem or "the autopilot did not lift off in time"
                state.recall(Task.RETURN, "refused", f"could not take off: {why}")
            return False
        yield
    state.failed_take_offs = 0
    state.say("takeoff", "takes off")
    crossing = state.crossings.take_off(way, arming_s=0.0)
    booking.narrow(crossing.air)
    # A real autopilot lifts off by itself, and hands over a vehicle that already climbs.
    start = (*state.setpoint.trajectory.end, state.point[2])
    climb = max(state.telemetry.velocity[2], 0.0)
    state.follower.start(state.now, _from(start, crossing), climb)
    return (yield from climb_on(state, booking, end_of(crossing.air)))


def take_over(state: PilotState) -> Script:
    """Takes control from a person or a failsafe: waits until the autopilot follows our setpoints,
    then brings the vehicle to rest."""
    state.phase, state.setpoint.mode = FlightPhase.HOLDING, LinkMode.FLY
    while not state.telemetry.engaged:
        yield
        state.setpoint.anchor(state.now, state.point)
    braking_m_s2 = state.performance.airframe.max_acceleration_m_s2
    give_up_at = state.now + math.hypot(*state.telemetry.velocity) / braking_m_s2 + SETTLING_S
    while math.hypot(*state.telemetry.velocity) > AT_REST_M_S and state.now < give_up_at:
        yield
        state.setpoint.anchor(state.now, state.point)


def climb_on(
    state: PilotState, booking: Booking, planned_s: float, may_descend: bool = True
) -> Question:
    """Flies to the end of the follower's way. False if the vehicle should come down instead."""
    follower, level = state.follower, state.follower.nodes[-1].point[2]
    within_m = AT_HEIGHT_M + state.mission.height_error_m / 2  # the height estimate drifts
    # If the vehicle paused any lower, an error in its height could set it on the ground.
    lowest_hover = ground_level(state.mission, state.point[:2]) + LOWEST_M
    lowest_hover += state.mission.height_error_m
    give_up_at = state.now + planned_s + CLIMB_PATIENCE_S
    while not (follower.has_arrived(state.now) and abs(state.point[2] - level) <= within_m):
        is_clear = state.setpoint.trajectory.point_at(state.now)[2] >= lowest_hover
        pausing, task = state.paused_at is not None and is_clear and not booking.timed, state.task()
        pausing |= bool(state.telemetry.doubt) and is_clear
        if pausing or (follower.braked and not state.astray_since):
            give_up_at = state.now + planned_s + CLIMB_PATIENCE_S
        elif state.now > give_up_at:
            state.recall(Task.LAND, "tracking", "cannot reach its height, and lands")
        called_off = task is Task.LAND or (task is Task.RETURN and state.is_at(state.home))
        # A vehicle must not stop in timed air, so it finishes the climb unless it cannot.
        goes_on = (booking.timed or not may_descend) and not state.must_stop
        if called_off and (not goes_on or state.now > give_up_at):
            return False
        stop = pausing or bool(state.astray_since)
        if stop or follower.braked or not follower.is_at_rest(state.now + LATE_S):
            keep_to_way(state, booking, stop)
        else:
            follower.advance(state.now)  # the air at the way's end is held without this booking
        yield
    return True


def keep_to_way(state: PilotState, booking: Booking, stop: bool = False) -> None:
    """One tick of flying along booked air.

    If the vehicle has to stop in timed air, or is late, it takes the air ahead without consent,
    which tells the others to keep clear.
    """
    follower, now = state.follower, state.now
    follower.advance(now)
    ahead = follower.ahead(now, follower.stopping_m(now) + 1)
    gives_way = state.spare_j > 0 and state.air.must_give_way(ahead)
    if stop or gives_way:
        follower.brake(now)
    elif follower.braked:
        follower.go_on(now)
    if booking.timed and (follower.braked or booking.is_running_out):
        why = "it gives way to another" if gives_way else "it is behind its time"
        booking.force(follower.ahead(now), why)


def land(state: PilotState, way: Sequence[Point3], booking: Booking) -> Script:
    """Flies from rest along a way whose air is held, and lands straight down at its end."""
    setpoint, follower, flew = state.setpoint, state.follower, state.telemetry.armed
    state.phase, spot = FlightPhase.LANDING, way[-1][:2]
    if state.telemetry.engaged:
        follower.start(state.now, state.crossings.landing([setpoint.end, *way[1:]]).nodes)
    hand_over = ground_level(state.mission, spot) + state.crossings.hand_over_m
    while state.telemetry.engaged and (
        len(follower.nodes) > 3
        or min(state.point[2], setpoint.trajectory.point_at(state.now)[2] + 0.5) > hand_over
    ):
        keep_to_way(state, booking)
        yield
    setpoint.mode = LinkMode.LAND if state.telemetry.armed else LinkMode.IDLE
    while state.telemetry.armed:
        if booking.is_running_out and not state.telemetry.idling:
            booking.force(state.way_down(state.point), "its landing takes longer than planned")
        yield
    state.air.release_all()
    setpoint.anchor(state.now, state.point)
    if flew and state.tumbled:
        state.say("crash", "has come down after its tumble; inspect it before it flies again")
    elif flew:
        state.say("landed", f"has landed with {state.battery:.0%} of its battery")
    if flew and math.dist(spot, state.map.pad) < 1 + state.sideways_error_m:
        state.home = state.stands_at = state.map.pad
        has_spares = state.mission.vehicles[state.vehicle].batteries > 1
        if (
            has_spares
            and state.recalled_for == AT_RESERVE
            and not (state.is_ordered_down or state.damaged)
        ):
            state.recalled = None  # it lacks only a battery, and may now ask for one
    elif flew and state.recalled is None:
        state.recall(Task.LAND, "landing", "is away from its pad, and stays down until `resume`")


def _from(start: Point3, crossing: Crossing) -> list[WayNode]:
    """The crossing's nodes, for a vehicle that lifts off a little way from its pad."""
    (x, y, _), top = (
        crossing.nodes[0].point,
        crossing.nodes[min(1, len(crossing.nodes) - 1)].point[2],
    )
    rise_m = min(OVER_PAD_BY_M, (top - start[2]) / 1.5)
    if math.dist(start[:2], (x, y)) < 1e-6 or rise_m <= 0:
        return [WayNode(start), *crossing.nodes[1:]]
    moves = (*start[:2], start[2] + 0.3 * rise_m), (x, y, start[2] + rise_m)
    return [WayNode(start), *map(WayNode, moves), *crossing.nodes[1:]]

"""Whole flights, from take-off to landing, as a script: each `yield` waits for the next tick."""

from collections.abc import Generator

from uav_router.airspace.volumes import air_along
from uav_router.mission.places import Point3
from uav_router.onboard.link import LinkMode
from uav_router.onboard.messages import FlightPhase, Task
from uav_router.onboard.pilot.booking import Booking
from uav_router.onboard.pilot.ground_and_back import Script, land, take_off, take_over
from uav_router.onboard.pilot.held_way import HeldWay
from uav_router.onboard.pilot.own_level import OwnLevel
from uav_router.onboard.pilot.state import PilotState

Cruising = OwnLevel | HeldWay


def sorties(state: PilotState, cruising: Cruising) -> Script:
    """All the vehicle's flights. It may begin in the air, if an operator hands the vehicle back."""
    if state.mission.finish == "stop":
        yield from _fly_and_park(state, cruising)
    while not state.started:  # a person may be flying it, so the pilot must not take control
        state.phase = FlightPhase.WAITING
        yield
    while True:
        if state.telemetry.armed:
            yield from take_over(state)
            aloft, booking = yield from cruising.rejoin()
        else:
            way, booking = yield from _wait_for_work_and_air(state, cruising)
            aloft = yield from take_off(state, way, booking)
            # Away from its pad, the vehicle keeps the column that it has climbed, to land in.
            if aloft and (state.home == state.map.pad or not state.map.standing.exists):
                booking.cancel()
        if aloft:
            yield from cruising.fly()
        else:
            yield from _come_down(state, booking)


def _wait_for_work_and_air(
    state: PilotState, cruising: Cruising
) -> Generator[None, None, tuple[list[Point3], Booking]]:
    state.setpoint.mode = LinkMode.IDLE
    cruising.forget()
    state.air.release_all()
    booked: list[Point3] | None = None
    booking = None
    while True:
        state.phase = FlightPhase.GROUNDED
        yield
        state.cannot_launch = _why_no_air(state)
        wanted = not state.standby and state.task() is Task.WORK
        way = cruising.way_up() if wanted else cruising.forget()
        if booking and way != booked:
            booking.cancel()
            booking = None
        if way and booking is None:
            air = state.crossings.take_off(way).air
            booked, booking = way, Booking(state, air, cruising.is_shared(way))
        if way and booking and booking.is_ready():
            return way, booking


def _why_no_air(state: PilotState) -> str:
    if state.is_down:
        return "has been declared down"
    if state.stands_at == state.map.pad or not state.map.standing.exists:
        return ""
    column = air_along(state.way_down((*state.stands_at, state.map.level)))
    if state.air.can_be_granted(column):
        return ""
    return "is away from its pad, and does not hear all whose consent it needs to climb there"


def _come_down(state: PilotState, booking: Booking) -> Script:
    """Breaks off a climb, and lands where the vehicle is."""
    state.phase = FlightPhase.LANDING
    if state.telemetry.engaged and state.follower.nodes:
        state.follower.brake(state.now)
    if (booking.timed or booking.forced) and state.telemetry.armed:
        booking.force(state.way_down(state.setpoint.end), "it has to break off its take-off")
    while state.telemetry.engaged and not state.follower.is_at_rest(state.now):
        yield
    yield from land(state, [state.setpoint.end], booking)


def _fly_and_park(state: PilotState, cruising: Cruising) -> Script:
    """For `finish: stop`: the vehicle starts in the air, and uses no energy while it is idle."""
    state.setpoint.anchor(state.now, (*state.home, state.map.level))
    while True:
        state.setpoint.mode = LinkMode.PARK
        while not (state.task() is Task.WORK and cruising.has_work()):
            holds = state.paused_at is not None and not state.recalled
            idle = FlightPhase.HOLDING if holds else FlightPhase.PARKED
            state.phase = idle if state.started else FlightPhase.WAITING
            yield
        state.phase, state.setpoint.mode = FlightPhase.CRUISE, LinkMode.FLY
        while (task := state.task()) is Task.WORK or state.now < state.setpoint.trajectory.end_time:
            if task is Task.WORK:
                yield from cruising.work()
            else:
                cruising.brake()
            yield
        state.setpoint.follow(state.setpoint.trajectory)

"""Landing away from the pad: finding clear ground, and asking for the way down to it."""

import math
from typing import Protocol

import shapely

from uav_router.airspace.volumes import air_along, prisms_of
from uav_router.mission.places import Point, Point3
from uav_router.onboard.messages import FlightPhase, Task
from uav_router.onboard.pilot.booking import Booking
from uav_router.onboard.pilot.ground_and_back import Question, land
from uav_router.onboard.pilot.state import PilotState

CONSENT_S = 7.0  # for the others to clear the way down
HURRIED_CONSENT_S = 2.0  # out of battery, or blown off its trajectory
DETOUR_S, DETOUR_M = 4.0, 20.0  # how far it goes for a better spot
FARTHEST_M = 500.0  # to get off a roof
BESIDE_THE_PADS = "cannot wait longer for the air over its pad, and lands beside the pads"


class Cruising(Protocol):
    def brake(self) -> None: ...

    def way_to_spot(self, spot: Point) -> list[Point3] | None: ...

    def way_down_nearby(self, within_m: float) -> list[Point3] | None: ...


def land_out(state: PilotState, cruising: Cruising, urgent: bool) -> Question:
    """Lands on clear ground nearby. True once the vehicle is down, and False if it gives up.

    Unless the landing is `urgent`, the vehicle descends only with its peers' consent.
    """
    state.phase = FlightPhase.HOLDING
    cruising.brake()
    radius_m = state.map.standing.spacing.level_m
    if not urgent and math.dist(state.setpoint.trajectory.end, state.home) < 2 * radius_m:
        return False
    hurried = state.spare_j < 0 or state.must_stop
    give_up_at = state.now + (HURRIED_CONSENT_S if hurried else CONSENT_S)
    may_travel = urgent and not state.telemetry.doubt
    way = cruising.way_down_nearby((2 if hurried else 8) * radius_m) if may_travel else None
    if not (way := way or _way_to_clear_ground(state, cruising, urgent)):
        return False
    booking, vehicle_map = _booking(state, way), state.map
    while not (
        booking.is_ready()
        and state.map is vehicle_map
        and state.setpoint.rests_at(state.now, way[0][:2])
    ):
        held = state.air.holds(booking.ticket)
        if not urgent and (
            state.task() is not Task.FINISH or (state.now > give_up_at and not held)
        ):
            booking.cancel()
            return False
        if state.map is not vehicle_map and not _still_serves(state, way, held):
            booking.cancel()
            cruising.brake()
            if not (way := _way_to_clear_ground(state, cruising, urgent)):
                return False
            booking = _booking(state, way)
        elif state.now > give_up_at and not held:
            booking.force([*way, state.way_down(way[-1])[1]], "it has to land")
        vehicle_map = state.map
        yield
    state.air.release_all(but=[booking.ticket])
    yield from land(state, way, booking)
    return True


def why_no_way_home(state: PilotState) -> str:
    if state.map.site.zones_at(state.home):
        return "finds its pad closed by a keep-out zone, and lands on clear ground"
    by = "a keep-out zone" if state.map.site.zones else "an obstacle"
    by = "air that another vehicle holds" if state.map.ceded else by
    return f"finds its way home closed by {by}, and lands on clear ground"


def is_clear_beneath(state: PilotState) -> bool:
    """Whether the vehicle may land straight down from the end of its trajectory."""
    spot = state.map.landing_spot(state.setpoint.trajectory.end, _others_beneath(state), 0.1)
    return state.is_at(state.home) or spot is not None


def _others_beneath(state: PilotState) -> list[shapely.Geometry]:
    """The footprints of parked vehicles, and of others' air at this vehicle's level or below."""
    others = [*map(shapely.Point, state.parked)]
    for taken in state.air.taken(state.clock):
        prisms = prisms_of(taken.air)
        below = prisms.low < state.setpoint.end[2] + state.map.standing.spacing.height_m
        others += list(prisms.footprints[below])
    return others


def _booking(state: PilotState, way: list[Point3]) -> Booking:
    return Booking(state, air_along([*way, state.way_down(way[-1])[1]]), timed=False)


def _way_to_clear_ground(
    state: PilotState, cruising: Cruising, urgent: bool
) -> list[Point3] | None:
    """A way to a spot to land on. If possible the spot is clear of the goals too, since other
    vehicles may be heading for them."""
    here, vehicle_map = state.setpoint.trajectory.end, state.map
    within_m = min(DETOUR_M, DETOUR_S * state.performance.top_speed(0.0)) if urgent else DETOUR_M
    others = _others_beneath(state)
    goals = [
        shapely.Point(goal.x, goal.y)
        for number, goal in vehicle_map.goals.items()
        if (urgent or not state.done >> number & 1)
        and math.dist(here, (goal.x, goal.y)) < 3 * DETOUR_M
    ]
    tries = [([*others, *goals], within_m), (others, within_m), ([], within_m)]
    if not vehicle_map.site.ground.is_open(here):
        tries += [(others, FARTHEST_M)]
    elif state.telemetry.doubt:
        tries = []
    for avoid, reach_m in () if state.astray_since else tries if urgent else tries[:1]:
        spot = vehicle_map.landing_spot(here, avoid, reach_m)
        if (
            spot
            and (urgent or not vehicle_map.divides(spot))
            and (way := cruising.way_to_spot(spot))
        ):
            return way
    return [state.setpoint.end] if urgent else None


def _still_serves(state: PilotState, way: list[Point3], held: bool) -> bool:
    """Whether the way to the landing spot can still be used after the map has changed.

    A zone or another vehicle's column may have appeared at the spot, or made this vehicle brake.
    """
    spot = way[-1][:2]
    if not state.setpoint.ends_at(way[0][:2]):
        return False
    is_clear = state.map.site.ground.is_open(spot) and (
        held or state.map.approach(spot) is not None
    )
    return is_clear or state.must_stop

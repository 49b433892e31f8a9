"""Whether a vehicle can do without the part of its standing grants that a peer asks for."""

from typing import TYPE_CHECKING

import shapely

from uav_router.airspace.messages import Air
from uav_router.airspace.volumes import prisms_of
from uav_router.onboard.messages import FlightPhase

if TYPE_CHECKING:
    from uav_router.onboard.pilot.state import PilotState


def can_spare(state: "PilotState", air: Air) -> bool:
    standing, vehicle, prisms = state.map.standing, state.vehicle, prisms_of(air)
    if not standing.exists:
        return True
    if state.now < state.needs_slot_until:
        slots = standing.slot_prisms(vehicle, state.clock, state.clock + standing.timetable.cycle_s)
        if standing.spacing.meet(prisms, slots):
            return False
    wanted = standing.ceded(vehicle, [air])
    if not set(wanted) <= set(state.map.ceded):
        return False  # not until its own map has that air closed
    if not (state.telemetry.armed or state.mission.finish == "stop"):
        return True
    if standing.in_column_of(vehicle, prisms):
        return False
    if not wanted:
        return True
    if state.phase in (FlightPhase.MANUAL, FlightPhase.SILENT):
        return False
    ahead = state.setpoint.trajectory.since(state.now).outline()
    footprints = prisms.footprints[standing.on_level_of(vehicle, prisms)]
    distance_m = shapely.distance(footprints, shapely.LineString([*ahead, ahead[-1]])).min()
    clear = distance_m >= standing.spacing.level_m - state.map.obstacles.blend_m - 0.01
    return clear and state.map.leads_home(state.telemetry.position[:2], state.home)

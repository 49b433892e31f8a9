"""The routes that a team would fly if nothing went wrong, as waypoints."""

from uav_router.airspace.vehicle_map import VehicleMap
from uav_router.errors import InputError
from uav_router.files.wording import quoted
from uav_router.mission.model import Mission, Point
from uav_router.mission.simulation import Simulation
from uav_router.mission.writers.plan import Waypoint
from uav_router.report import tracks
from uav_router.report.run import Run


def without_faults(mission: Mission) -> Mission:
    """The same mission in the same mean wind, with nothing else to disturb it."""
    return mission.model_copy(update={"simulation": Simulation(wind=mission.simulation.wind)})


def planned_route(run: Run, vehicle: int) -> list[Waypoint]:
    """The goals in the order of its visits, joined by clear paths; empty if it visited none."""
    mission, vehicle_map = run.mission, VehicleMap(run.mission, vehicle)
    goals = dict.fromkeys(visit.goal for visit in run.visits if visit.vehicle == vehicle)
    stops = [Waypoint(aim, mission.goals[g].dwell) for g in goals if (aim := vehicle_map.aim(g))]
    if not stops:
        return []
    if mission.finish == "home":
        stops.append(Waypoint(vehicle_map.pad))
    elif mission.finish == "land":
        x, y = run.tracks[vehicle][-1, [tracks.X, tracks.Y]].tolist()
        stops.append(Waypoint((x, y)))
    route, here = [], vehicle_map.pad
    for stop in stops:
        path = _leg(vehicle_map, here, stop.point)
        if path is None:
            raise InputError(
                f"no fixed path for {quoted(mission.vehicles[vehicle].id)} leads from {here} to "
                f"{stop.point} clear of the other pads; move the pads further apart"
            )
        route += [*map(Waypoint, path[1:-1]), stop]
        here = stop.point
    return route


def _leg(vehicle_map: VehicleMap, start: Point, end: Point) -> list[Point] | None:
    """A place beside another vehicle's pad is left and reached by its own short passage."""
    way_out, way_in = (vehicle_map.approach(point) or [point] for point in (start, end))
    between = vehicle_map.path(way_out[0], way_in[0])
    return between and [*way_out[:0:-1], *between, *way_in[1:]]

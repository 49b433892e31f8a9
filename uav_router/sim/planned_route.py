"""The routes that a team would fly if nothing went wrong, as waypoints."""

import math
from itertools import pairwise

import numpy as np

from uav_router.airspace.vehicle_map import VehicleMap
from uav_router.errors import InputError
from uav_router.files.wording import quoted
from uav_router.mission.model import Mission
from uav_router.mission.places import Point3
from uav_router.mission.simulation import Simulation
from uav_router.mission.writers.plan import Waypoint
from uav_router.planning.performance import Performance
from uav_router.planning.site_ways import cheapest_way
from uav_router.planning.slopes import between
from uav_router.report import tracks
from uav_router.report.run import Run

OFF_GROUND_M = 0.3  # how far a straight line may depart from a level over hills


def without_faults(mission: Mission) -> Mission:
    """The same mission in the same mean wind, with nothing else to disturb it."""
    return mission.model_copy(update={"simulation": Simulation(wind=mission.simulation.wind)})


def planned_route(run: Run, vehicle: int) -> list[Waypoint]:
    """From above its pad through the goals in the order of its visits; empty if it visited none."""
    mission, vehicle_map = run.mission, VehicleMap(run.mission, vehicle)
    level, performance = vehicle_map.level, Performance(mission, vehicle)
    stops: list[tuple[Point3, float, float | None]] = []
    for number in dict.fromkeys(visit.goal for visit in run.visits if visit.vehicle == vehicle):
        if aim := vehicle_map.aim(number):
            goal = mission.goals[number]
            stops.append(
                (
                    (*aim.point, aim.level if aim.exact else max(aim.level, level)),
                    goal.dwell,
                    goal.heading,
                )
            )
    if not stops:
        return []
    if mission.finish == "home":
        stops.append(((*vehicle_map.pad, level), 0.0, None))
    elif mission.finish == "land":
        x, y = run.tracks[vehicle][-1, [tracks.X, tracks.Y]].tolist()
        stops.append(((x, y, level), 0.0, None))
    here = (*vehicle_map.pad, level)
    route = [Waypoint(_over_origin(mission, here))]
    for stop, dwell_s, heading in stops:
        path = _leg(vehicle_map, here, stop, performance)
        if path is None:
            raise InputError(
                f"no fixed path for {quoted(mission.vehicles[vehicle].id)} leads from "
                f"{here[:2]} to {stop[:2]} clear of the other pads; move the pads further apart"
            )
        corners = [point for a, b in pairwise(path) for point in _over_hills(mission, a, b)]
        route += [
            *map(Waypoint, corners[:-1]),
            Waypoint(_over_origin(mission, stop), dwell_s, heading),
        ]
        here = stop
    return route


def _leg(
    vehicle_map: VehicleMap, start: Point3, end: Point3, performance: Performance
) -> list[Point3] | None:
    """A place beside another vehicle's pad is left and reached by its own short passage."""
    if not vehicle_map.standing.exists:
        return cheapest_way(vehicle_map.site, start, end, performance)
    way_out, way_in = (vehicle_map.approach(point[:2]) or [point[:2]] for point in (start, end))
    path = vehicle_map.path(way_out[0], way_in[0])
    return [(*p, start[2]) for p in (*way_out[:0:-1], *path, *way_in[1:])] if path else None


def _over_hills(mission: Mission, a: Point3, b: Point3) -> list[Point3]:
    """After `a`, the fewest points whose straight lines keep to the levels between the two."""
    shares = np.linspace(0, 1, math.ceil(math.dist(a[:2], b[:2]) / 2) + 2)
    heights = mission.surface.at(*(a[axis] + shares * (b[axis] - a[axis]) for axis in (0, 1)))[0]
    off_m = abs(heights - (heights[0] + shares * (heights[-1] - heights[0])))
    if off_m.max() <= OFF_GROUND_M:
        return [_over_origin(mission, b)]
    corner = between(a, b, float(shares[off_m.argmax()]))
    return _over_hills(mission, a, corner) + _over_hills(mission, corner, b)


def _over_origin(mission: Mission, point: Point3) -> Point3:
    return point[0], point[1], point[2] + mission.surface.height_at(*point[:2])

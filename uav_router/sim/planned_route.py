"""The routes that a team would fly if nothing went wrong, as waypoints."""

import math
from bisect import bisect_right
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from uav_router.airspace.vehicle_map import VehicleMap
from uav_router.errors import InputError
from uav_router.files.wording import quoted
from uav_router.mission.model import Mission
from uav_router.mission.places import Point3, Stretch
from uav_router.mission.polyline import off_segment
from uav_router.mission.simulation import Simulation
from uav_router.mission.writers.plan import Waypoint
from uav_router.planning.line_ways import directions, nodes_along
from uav_router.planning.performance import Performance
from uav_router.planning.site_ways import cheapest_way
from uav_router.planning.slopes import between
from uav_router.planning.way import ANY_HEADING, WayNode
from uav_router.report import tracks
from uav_router.report.flights import flights_of
from uav_router.report.run import Run

OFF_GROUND_M = 0.3  # over hills, how far a straight leg may depart from the planned level


def without_faults(mission: Mission) -> Mission:
    """The same mission in the same mean wind, with nothing else to disturb it."""
    return mission.model_copy(update={"simulation": Simulation(wind=mission.simulation.wind)})


def planned_flights(run: Run, vehicle: int) -> list[list[Waypoint]]:
    """The waypoints of each flight that the vehicle made in the run.

    Each starts above its pad, and passes through its goals in the order in which it flew them.
    """
    mission = run.mission
    done = [
        (v.t, v.goal)
        for v in run.visits
        if v.vehicle == vehicle and mission.goals[v.goal].is_a_point
    ]
    done += [(s.t, s.number) for s in run.stretches if s.vehicle == vehicle and s.t is not None]
    starts = [flight.from_s for flight in flights_of(run) if flight.vehicle == vehicle]
    flights = groupby(sorted(done), lambda entry: bisect_right(starts, entry[0]))
    return [_route(run, vehicle, list(dict.fromkeys(n for _, n in own))) for _, own in flights]


def _route(run: Run, vehicle: int, work: list[int]) -> list[Waypoint]:
    mission, vehicle_map = run.mission, VehicleMap(run.mission, vehicle)
    level, performance = vehicle_map.level, Performance(mission, vehicle)
    here = (*vehicle_map.pad, level)
    route = [Waypoint(_over_origin(mission, here))]

    def go_to(stop: Point3, **keys: Any) -> None:
        nonlocal here
        path = _leg(vehicle_map, here, stop, performance)
        if path is None:
            raise InputError(
                f"no fixed path for {quoted(mission.vehicles[vehicle].id)} leads from "
                f"{here[:2]} to {stop[:2]} clear of the other pads; move the pads further apart"
            )
        corners = [point for a, b in pairwise(path) for point in _over_hills(mission, a, b)]
        route.extend(Waypoint(corner, speed=keys.get("speed")) for corner in corners[:-1])
        route.append(Waypoint(_over_origin(mission, stop), **keys))
        here = stop

    for number, backwards in zip(work, directions(here[:2], work, vehicle_map.goals), strict=True):
        goal = vehicle_map.goals[number]
        if isinstance(goal, Stretch):
            entry, *along = nodes_along(vehicle_map.site, number, goal, backwards)
            if math.dist(here, entry.point) > 0.01:
                go_to(entry.point, heading=_stated_heading(goal, along[0]))
            _follow(route, mission, goal, [entry, *along])
            here = along[-1].point
        elif aim := vehicle_map.aim(number):
            stop = (*aim.point, aim.level if aim.exact else max(aim.level, level))
            go_to(
                stop, dwell_s=goal.dwell, heading=goal.heading, speed=goal.speed, photo=goal.photo
            )
    if mission.finish == "home":
        go_to((*vehicle_map.pad, level))
    elif mission.finish == "land":
        x, y = run.tracks[vehicle][-1, [tracks.X, tracks.Y]].tolist()
        go_to((x, y, level))
    return route


def _follow(
    route: list[Waypoint], mission: Mission, stretch: Stretch, nodes: list[WayNode]
) -> None:
    """Appends a stretch's waypoints to the route, merging legs that continue in a straight line."""
    every_m = mission.goals[stretch.goal].photo_every
    for a, b in pairwise(nodes):
        for point in _over_hills(mission, a.point, b.point):
            onward = Waypoint(
                point, 0.0, _stated_heading(stretch, b), stretch.speed, False, every_m
            )
            if len(route) > 1 and route[-1][1:] == onward[1:]:
                before, middle, after = np.array([route[-2].point, route[-1].point, point])
                if off_segment(middle[None], before, after)[0] < 0.02:
                    route.pop()
            route.append(onward)


def _stated_heading(stretch: Stretch, node: WayNode) -> float | None:
    """The waypoint's heading if the stretch has a `heading` or a `facing`; otherwise None.

    With None, an autopilot points the nose along the path, which is right for a plain line.
    """
    is_stated = stretch.heading is not None or stretch.facing
    return round(node.heading, 1) if is_stated and node.heading != ANY_HEADING else None


def _leg(
    vehicle_map: VehicleMap, start: Point3, end: Point3, performance: Performance
) -> list[Point3] | None:
    """A path from `start` to `end`; None if there is none.

    A place beside another vehicle's pad is left and reached along its `VehicleMap.approach`.
    """
    if not vehicle_map.standing.exists:
        return cheapest_way(vehicle_map.site, start, end, performance)
    way_out, way_in = (vehicle_map.approach(point[:2]) or [point[:2]] for point in (start, end))
    path = vehicle_map.path(way_out[0], way_in[0])
    return [(*p, start[2]) for p in (*way_out[:0:-1], *path, *way_in[1:])] if path else None


def _over_hills(mission: Mission, a: Point3, b: Point3) -> list[Point3]:
    """Waypoints after `a` up to `b`, enough for straight legs to follow the terrain between them.

    `a` and `b` have levels. The results have heights above the ground at the origin.
    """
    shares = np.linspace(0, 1, math.ceil(math.dist(a[:2], b[:2]) / 2) + 2)
    heights = mission.surface.at(*(a[axis] + shares * (b[axis] - a[axis]) for axis in (0, 1)))[0]
    off_m = abs(heights - (heights[0] + shares * (heights[-1] - heights[0])))
    if off_m.max() <= OFF_GROUND_M:
        return [_over_origin(mission, b)]
    corner = between(a, b, float(shares[off_m.argmax()]))
    return _over_hills(mission, a, corner) + _over_hills(mission, corner, b)


def _over_origin(mission: Mission, point: Point3) -> Point3:
    return point[0], point[1], point[2] + mission.surface.height_at(*point[:2])

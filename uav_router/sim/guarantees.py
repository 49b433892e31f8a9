"""Checks the five guarantees on a run's true tracks. It shares no geometry with the planners."""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely

from uav_router.mission.edit import EditKind, goals_after, obstacle_of
from uav_router.mission.model import Goal, Mission, Obstacle
from uav_router.report.run import Run
from uav_router.report.tracks import AIRBORNE, BATTERY, POWER, WIND_EAST, WIND_NORTH, T, X, Y, Z

ZONE_NOTICE_S = 30.0  # to hear of a new keep-out zone and fly out of it, on a healthy radio


class Breach(NamedTuple):
    guarantee: str  # goals, separation, fences, reserve or ending
    text: str


def breaches(run: Run) -> list[Breach]:
    checks = {
        "goals": _lost_goals,
        "separation": _near_misses,
        "fences": _trespasses,
        "reserve": _spent_reserves,
        "ending": _loose_ends,
    }
    return [Breach(name, text) for name, check in checks.items() for text in check(run)]


def has_healthy_radio(mission: Mission) -> bool:
    world = mission.simulation
    return not world.radio_range and not any(
        f.split or f.mute or f.loss or f.delay or f.absent or f.crash for f in world.faults
    )


def _lost_goals(run: Run) -> list[str]:
    goals, _ = goals_after(run.mission, [entry.edit for entry in run.edits])
    ids = [vehicle.id for vehicle in run.mission.vehicles]
    found = []
    for result in run.goals:
        goal = goals[result.number]
        if result.visited_by is not None and result.at_s is not None:
            track = run.tracks[ids.index(result.visited_by)]
            if not _stays_at(track[track[:, T] <= result.at_s + 0.2], goal, run.mission):
                found.append(f"{goal.id} counts as visited, but the track does not show it")
        elif not result.reason:
            found.append(f"{goal.id} is left without a reason")
        elif result.added_at_s is not None and not has_healthy_radio(run.mission):
            continue  # the vehicles that could have flown it may never have heard of it
        elif result.cancelled_at_s is None and (able := _could_have_flown(run, goal)):
            found.append(f"{goal.id} is left ({result.reason}), though {able} could have flown")
    if run.repeat_visits and has_healthy_radio(run.mission):
        found.append(f"{run.repeat_visits} visits were repeated on a healthy radio")
    return found


def _stays_at(track: np.ndarray, goal: Goal, mission: Mission) -> bool:
    near = np.hypot(track[:, X] - goal.x, track[:, Y] - goal.y) <= mission.goal_radius
    times = track[near & (track[:, AIRBORNE] > 0), T]
    stays = np.split(times, np.flatnonzero(np.diff(times) > 0.15) + 1)
    return any(len(stay) and stay[-1] - stay[0] >= goal.dwell - 0.25 for stay in stays)


def _could_have_flown(run: Run, goal: Goal) -> str:
    """A sound vehicle with ample battery for a goal in the open, by a deliberately rough count."""
    mission, faults = run.mission, run.mission.simulation.faults
    zones = [obstacle_of(e.edit) for e in run.edits if e.edit.kind == EditKind.KEEP_OUT]
    area = shapely.Polygon(mission.area)
    solids = shapely.union_all([_shape(obstacle) for obstacle in (*mission.obstacles, *zones)])
    roomy = shapely.get_parts(area.difference(solids).buffer(-1.2 * (mission.clearance + 3)))
    reach = [part for part in roomy if shapely.contains_xy(part, goal.x, goal.y)]
    winds = [np.hypot(track[:, WIND_EAST], track[:, WIND_NORTH]) for track in run.tracks]
    strongest = max(float(wind.max(initial=0)) for wind in winds)
    for vehicle, (entry, track) in enumerate(zip(mission.vehicles, run.tracks, strict=True)):
        airframe = mission.airframe(vehicle)
        if run.vehicles[vehicle].lost_at_s is not None or strongest > 0.75 * airframe.max_wind_m_s:
            continue
        if any(entry.id in (f.absent, f.crash and f.crash[0]) and f.until is None for f in faults):
            continue
        if not len(track) or not shapely.contains_xy(reach, entry.x, entry.y).any():
            continue
        hover_w = 4 * airframe.moment_coefficient
        hover_w *= (airframe.weight_n / 4 / airframe.thrust_coefficient) ** 1.5
        speed = min(mission.max_speed, airframe.top_airspeed_m_s - airframe.max_wind_m_s - 1)
        seconds = 3 * math.hypot(goal.x - entry.x, goal.y - entry.y) / speed + goal.dwell
        seconds += (2 * mission.height(vehicle) + 20) * (len(mission.vehicles) + 2)  # with turns
        spare_j = (track[-1, BATTERY] - mission.reserve) * mission.battery_j(vehicle)
        if spare_j > 2 * hover_w * seconds:
            return entry.id
    return ""


def _near_misses(run: Run) -> list[str]:
    found = []
    for (a, one), (b, other) in combinations(enumerate(run.tracks), 2):
        count = min(len(one), len(other))
        gaps = one[:count, X : Z + 1] - other[:count, X : Z + 1]
        aloft = (one[:count, AIRBORNE] > 0) & (other[:count, AIRBORNE] > 0)
        # The closest approach between two samples, not just at them.
        moves = np.diff(gaps, axis=0)
        share = -(gaps[:-1] * moves).sum(axis=1) / np.maximum((moves**2).sum(axis=1), 1e-12)
        closest = np.linalg.norm(gaps[:-1] + share.clip(0, 1)[:, None] * moves, axis=1)
        closest[~(aloft[:-1] & aloft[1:])] = math.inf
        if closest.min(initial=math.inf) < run.mission.separation:
            names = f"{run.vehicles[a].id} and {run.vehicles[b].id}"
            found.append(f"{names} are {closest.min():.2f} m apart at {one[closest.argmin(), T]} s")
    return found


def _trespasses(run: Run) -> list[str]:
    mission, found = run.mission, []
    zones = [(0.0, obstacle) for obstacle in mission.obstacles]
    if has_healthy_radio(mission):
        added = [entry for entry in run.edits if entry.edit.kind == EditKind.KEEP_OUT]
        zones += [(entry.t + ZONE_NOTICE_S, obstacle_of(entry.edit)) for entry in added]
    for vehicle, track in zip(run.vehicles, run.tracks, strict=True):
        if len(track) > 1 and not shapely.Polygon(mission.area).covers(_line(track)):
            found.append(f"{vehicle.id} leaves the area")
        for since_s, obstacle in zones:
            flown = track[(track[:, T] >= since_s) & (track[:, POWER] > 0)]
            if len(flown) > 1 and _shape(obstacle).intersects(_line(flown)):
                found.append(f"{vehicle.id} enters {_shape(obstacle).centroid.wkt}")
    return found


def _spent_reserves(run: Run) -> list[str]:
    """Charge that a fault took at a stroke is not the vehicle's spending."""
    found = []
    for vehicle, track in zip(run.vehicles, run.tracks, strict=True):
        drains = [fault.drain for fault in run.mission.simulation.faults if fault.drain]
        floor = run.mission.reserve - sum(share for name, share in drains if name == vehicle.id)
        if len(track) and track[-1, BATTERY] < floor:
            found.append(f"{vehicle.id} ends with {track[-1, BATTERY]:.1%} of its battery")
    return found


def _loose_ends(run: Run) -> list[str]:
    found = ["the run did not end by itself"] if run.interrupted else []
    for vehicle, track in zip(run.vehicles, run.tracks, strict=True):
        if vehicle.lost_at_s is None and len(track):
            down = run.mission.finish == "stop" or track[-1, Z] == 0
            if not down or (track[-1, POWER] > 0 and run.mission.finish == "stop"):
                found.append(f"{vehicle.id} is still flying")
    return found


def _shape(obstacle: Obstacle) -> shapely.Polygon:
    if circle := obstacle.circle:
        return shapely.Point(circle.x, circle.y).buffer(circle.radius, quad_segs=64)
    return shapely.Polygon(obstacle.polygon)


def _line(track: np.ndarray) -> shapely.LineString:
    return shapely.LineString(track[:, X : Y + 1])

"""Checks the five guarantees of docs/safety.md on a run's true tracks.

It uses none of the planners' geometry code, so that a mistake there cannot hide itself.
"""

import math
from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely

from uav_router.mission.edit import EditKind, batteries_asked, goals_after, obstacle_of, pads_after
from uav_router.mission.levels import keeps_apart, why_no_own_levels
from uav_router.mission.model import Mission
from uav_router.mission.places import Goal
from uav_router.report.run import Run
from uav_router.report.tracks import (
    AIRBORNE,
    BATTERY,
    HEADING,
    POWER,
    WIND_EAST,
    WIND_NORTH,
    T,
    X,
    Y,
    Z,
)
from uav_router.sim.air_check import strays
from uav_router.sim.fence_checks import shape_of, trespasses
from uav_router.sim.line_checks import gaps

HEADING_DEG = 12.0


class Breach(NamedTuple):
    guarantee: str  # goals, separation, fences, reserve or ending
    text: str


def breaches(run: Run) -> list[Breach]:
    checks: dict[str, Callable[[Run], list[str]]] = {
        "goals": lambda run: _lost_goals(run) + gaps(run),
        "separation": lambda run: _near_misses(run) + strays(run),
        "fences": trespasses,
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
        left = [goals[s.number] for s in run.stretches if s.goal == result.number and s.t is None]
        if result.visited_by is not None and result.at_s is not None:
            track = run.tracks[ids.index(result.visited_by)]
            if left:
                found.append(f"{result.id} counts as flown, but a stretch of it is left")
            elif goal.is_a_point and not _stays_at(
                track[track[:, T] <= result.at_s + 0.2], goal, run.mission
            ):
                found.append(f"{goal.id} counts as visited, but the track does not show it")
        elif not result.reason:
            found.append(f"{goal.id} is left without a reason")
        elif result.added_at_s is not None and not has_healthy_radio(run.mission):
            continue  # the vehicles that could have flown it may never have heard of it
        elif result.cancelled_at_s is None:
            found += [
                f"{part.id} is left ({result.reason}), though {able} could have flown"
                for part in (left or [goal])[:: max(len(left) // 5, 1)]
                if (able := _could_have_flown(run, part))
            ]
    if run.repeat_visits and has_healthy_radio(run.mission):
        found.append(f"{run.repeat_visits} visits were repeated on a healthy radio")
    return found


def _stays_at(track: np.ndarray, goal: Goal, mission: Mission) -> bool:
    off_m = np.hypot(track[:, X] - goal.x, track[:, Y] - goal.y)
    if goal.height is not None:
        ground_m = 0.0 if goal.frame == "origin" else mission.ground_at(goal.x, goal.y)
        off_m = np.hypot(off_m, track[:, Z] - ground_m - goal.height)
    near = off_m <= mission.goal_radius
    if goal.heading is not None:
        near &= abs((track[:, HEADING] - goal.heading + 180) % 360 - 180) <= HEADING_DEG
    times = track[near & (track[:, AIRBORNE] > 0), T]
    stays = np.split(times, np.flatnonzero(np.diff(times) > 0.15) + 1)
    return any(len(stay) and stay[-1] - stay[0] >= goal.dwell - 0.25 for stay in stays)


def _could_have_flown(run: Run, goal: Goal) -> str:
    """The id of a working vehicle that clearly could have flown the goal; empty if there is none.

    The estimate is deliberately rough: the goal must be in open space, and the battery ample.
    """
    mission = run.mission
    zones = [obstacle_of(e.edit) for e in run.edits if e.edit.kind == EditKind.KEEP_OUT]
    area = shapely.Polygon(mission.area)
    solids = shapely.union_all([shape_of(obstacle) for obstacle in (*mission.obstacles, *zones)])
    room_m = mission.clearance + 3 + mission.position_error.level
    roomy = shapely.get_parts(area.difference(solids).buffer(-1.2 * room_m))
    error_m = 2 * (mission.position_error.height + mission.position_error.level)
    height_m = mission.altitude if goal.height is None else goal.height
    if goal.line and (goal.frame == "origin" or len({point[2] for point in goal.line}) > 1):
        error_m += 10  # its ends are not at the height of its middle
    height_m -= mission.ground_at(goal.x, goal.y) * (
        goal.frame == "origin" and goal.height is not None
    )
    if not 1 + error_m < height_m <= mission.ceiling - error_m:
        return ""
    shape = shapely.LineString(goal.outline) if goal.line else shapely.Point(goal.x, goal.y)
    reach = [part for part in roomy if part.contains(shape)]
    winds = [np.hypot(track[:, WIND_EAST], track[:, WIND_NORTH]) for track in run.tracks]
    strongest = max(float(wind.max(initial=0)) for wind in winds)
    for vehicle, (entry, track) in enumerate(zip(mission.vehicles, run.tracks, strict=True)):
        airframe = mission.airframe(vehicle)
        if run.vehicles[vehicle].lost_at_s is not None or strongest > 0.75 * airframe.max_wind_m_s:
            continue
        if _is_out_for_good(mission, entry.id) or not _may_be_granted_air(run, vehicle, goal):
            continue
        if not len(track) or not shapely.contains_xy(reach, entry.x, entry.y).any():
            continue
        away_m = math.hypot(track[-1, X] - entry.x, track[-1, Y] - entry.y)
        if away_m > 1 + error_m and mission.finish != "stop":
            continue  # it takes off from there only on an order
        speed = min(mission.max_speed, airframe.top_airspeed_m_s - airframe.max_wind_m_s - 1)
        hover_w = 4 * airframe.moment_coefficient
        hover_w *= (airframe.weight_n / 4 / airframe.thrust_coefficient) ** 1.5
        seconds = 3 * math.hypot(goal.x - entry.x, goal.y - entry.y) / speed + goal.dwell
        seconds += (
            (
                2 * shape.length
                + 4 * math.hypot(goal.x - entry.x, goal.y - entry.y) * goal.is_a_point
            )
            / goal.speed
            if goal.speed
            else shape.length / 2
        )
        top_m = max(mission.height(vehicle), height_m) + 3 * error_m
        seconds += (2 * top_m + 20) * (len(mission.vehicles) + 2)  # with its waits for air
        seconds += 4 * abs(mission.ground_at(goal.x, goal.y) - mission.ground_at(entry.x, entry.y))
        has_spare = batteries_asked((e.edit for e in run.edits), vehicle) < entry.batteries - 1
        charge = 0.6 if has_spare and mission.strategy == "tour" else 0.0  # even if it is worn
        spare_j = (max(track[-1, BATTERY], charge) - mission.reserve) * mission.battery_j(vehicle)
        if spare_j > 2 * hover_w * seconds:
            return entry.id
    return ""


def _is_out_for_good(mission: Mission, name: str) -> bool:
    """Whether a permanent fault, or the operator's orders, took the vehicle out of the work."""
    world = mission.simulation
    if any(name in (f.absent, f.crash and f.crash[0]) and f.until is None for f in world.faults):
        return True
    orders = sorted((o for o in world.orders if o.vehicle in (name, "all")), key=lambda o: o.at)
    return any(o.down for o in orders) or bool(orders and not orders[-1].resume)


def _may_be_granted_air(run: Run, vehicle: int, goal: Goal) -> bool:
    """Whether the vehicle could have got the air that it needs for the goal.

    Outside its standing grants it needs consent: from a majority, or from all whose levels it
    crosses.
    """
    mission, names = run.mission, [result.id for result in run.vehicles]
    has_standing = not why_no_own_levels(mission)
    if not keeps_apart(mission) or (has_standing and goal.height is None):
        return True
    lasting = [fault for fault in mission.simulation.faults if fault.until is None]
    if mission.simulation.radio_range or any(fault.split or fault.mute for fault in lasting):
        return False
    gone = {result.id for result in run.vehicles if result.lost_at_s is not None}
    gone |= {f.absent or (f.crash and f.crash[0]) or "" for f in lasting}
    left = [name for name in names if name not in gone]
    return len(left) == len(names) if has_standing else 2 * len(left) > len(names)


def _near_misses(run: Run) -> list[str]:
    found = []
    for a, b in combinations(range(len(run.tracks)), 2):
        one, other = _side_by_side(run.tracks[a], run.tracks[b])
        gaps = one[:, X : Z + 1] - other[:, X : Z + 1]
        aloft = (one[:, AIRBORNE] > 0) & (other[:, AIRBORNE] > 0)
        # The closest approach between two samples, not just at them.
        moves = np.diff(gaps, axis=0)
        share = -(gaps[:-1] * moves).sum(axis=1) / np.maximum((moves**2).sum(axis=1), 1e-12)
        closest = np.linalg.norm(gaps[:-1] + share.clip(0, 1)[:, None] * moves, axis=1)
        closest[~(aloft[:-1] & aloft[1:])] = math.inf
        if closest.min(initial=math.inf) < run.mission.separation:
            names = f"{run.vehicles[a].id} and {run.vehicles[b].id}"
            found.append(f"{names} are {closest.min():.2f} m apart at {one[closest.argmin(), T]} s")
        found += _landings_on(run, a, b) + _landings_on(run, b, a)
    return found


def _side_by_side(one: np.ndarray, other: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows of `one` that lie within the time of `other`, and `other` at those same times.

    On ROS 2, each vehicle samples its track at times of its own.
    """
    if not len(other):
        return one[:0], other
    one = one[(one[:, T] >= other[0, T]) & (one[:, T] <= other[-1, T])]
    return one, np.column_stack([np.interp(one[:, T], other[:, T], column) for column in other.T])


def _landings_on(run: Run, lander: int, other: int) -> list[str]:
    """Reports if `lander` came down on `other` away from its own pad.

    It counts only with a healthy radio, since otherwise the lander cannot know where the other is.
    """
    if not (run.mission.separation and has_healthy_radio(run.mission)):
        return []
    track, below = _side_by_side(run.tracks[lander], run.tracks[other])
    entry = run.mission.vehicles[lander]
    rows = np.flatnonzero(np.diff(track[:, AIRBORNE]) < 0) + 1
    away = (
        np.hypot(track[rows, X] - entry.x, track[rows, Y] - entry.y)
        > 1 + 2 * run.mission.position_error.level
    )
    near = np.hypot(*(track[rows, X : Y + 1] - below[rows, X : Y + 1]).T) < 1
    return [f"{entry.id} lands on {run.vehicles[other].id}"] if (away & near).any() else []


def _spent_reserves(run: Run) -> list[str]:
    """Reports vehicles whose battery fell below the reserve, less what `drain` faults removed."""
    found = []
    for vehicle, track in zip(run.vehicles, run.tracks, strict=True):
        drains = [fault.drain for fault in run.mission.simulation.faults if fault.drain]
        floor = run.mission.reserve - sum(share for name, share in drains if name == vehicle.id)
        if (least := track[:, BATTERY].min(initial=1.0)) < floor:
            found.append(f"{vehicle.id} ends a flight with {least:.1%} of its battery")
    return found


def _loose_ends(run: Run) -> list[str]:
    found = ["the run did not end by itself"] if run.interrupted else []
    for vehicle, track in zip(run.vehicles, run.tracks, strict=True):
        if vehicle.lost_at_s is None and len(track):
            down = run.mission.finish == "stop" or not track[-1, AIRBORNE]
            if not down or (track[-1, POWER] > 0 and run.mission.finish == "stop"):
                found.append(f"{vehicle.id} is still flying")
        found += _unordered_take_offs(run, vehicle.id, track)
    return found


def _unordered_take_offs(run: Run, name: str, track: np.ndarray) -> list[str]:
    """Reports each further take-off away from the vehicle's pad that no `resume` allowed."""
    mission, number = run.mission, [vehicle.id for vehicle in run.vehicles].index(name)
    pad = pads_after(mission, [entry.edit for entry in run.edits])[number]
    near_m = 2 + 2 * (mission.position_error.level + mission.tracking_m)
    resumed_s = [e.t for e in run.events if (e.vehicle, e.text) == (number, "resumes")]
    found, on_since_s = [], 0.0
    for row in np.flatnonzero(np.diff(track[:, POWER] > 0)) if mission.finish != "stop" else ():
        t, away = track[row, T], math.dist(track[row, X : Y + 1], pad) > near_m
        if track[row, POWER] > 0:
            on_since_s = t
        elif away and on_since_s and not any(on_since_s <= at <= t + 0.2 for at in resumed_s):
            found.append(f"{name} takes off away from its pad at {t} s, with no order")
    return found

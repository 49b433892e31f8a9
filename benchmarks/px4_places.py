"""Where the vehicles of a PX4 simulation truly were, beside the goals, fences and ground."""

import numpy as np
import shapely
from checks import Check
from transforms3d.euler import quat2euler

from uav_router.mission.edit import goals_after
from uav_router.mission.model import Mission
from uav_router.report.run import Run
from uav_router.sim.line_checks import distances_to_track, places_on

HEADING_DEG = 10.0
TRAVELLING_M_S = 2.0
OFF_HEIGHT_M = 1.0
OFF_LINE_M = 0.5  # for the error of PX4's estimate, which the mission does not state


def heights_above_ground(mission: Mission, positions: np.ndarray) -> np.ndarray:
    x, y, z = positions.T
    return z - mission.ground.height_at(np.nan_to_num(x), np.nan_to_num(y)) if mission.ground else z


def goals(run: Run, flights: dict) -> Check:
    stated, _ = goals_after(run.mission, [entry.edit for entry in run.edits])
    misses_m, turns_deg = [], []
    for result in (result for result in run.goals if result.visited_by):
        goal, flight = stated[result.number], flights[result.visited_by]
        if goal.line:
            continue
        times = np.arange(flight.t[0], flight.t[-1], 0.01)
        offsets = flight.at(times) - (goal.x, goal.y, 0)
        ground_m = 0 if goal.frame == "origin" else run.mission.ground_at(goal.x, goal.y)
        offsets[:, 2] = 0 if goal.height is None else offsets[:, 2] - ground_m - goal.height
        distances = np.linalg.norm(offsets, axis=1)
        misses_m.append(distances.min())
        if goal.heading is not None:
            there = np.median(times[distances <= max(run.mission.goal_radius, misses_m[-1])])
            turns_deg.append(abs((_heading_deg(flight, there) - goal.heading + 180) % 360 - 180))
    worst_m, worst_deg = max(misses_m, default=0.0), max(turns_deg, default=0.0)
    text = f"{len(run.goals) - len(run.goals_left)} of {len(run.goals)} in {run.duration_s:.0f} s"
    text += f", within {worst_m:.2f} m" if misses_m else ""
    text += f" and {worst_deg:.1f} degrees" if turns_deg else ""
    near = worst_m <= run.mission.goal_radius and worst_deg <= HEADING_DEG
    return Check(bool(near and not (run.goals_left or run.crashed)), "goals", text)


def lines_and_photos(run: Run, flights: dict) -> list[Check]:
    """The stretches beside the true tracks, and the photos beside PX4's own record of triggers."""
    found, off_m = [], []
    for stretch in (stretch for stretch in run.stretches if stretch.vehicle is not None):
        flight, places = flights[run.vehicles[stretch.vehicle].id], places_on(run, stretch)
        off_m.append(distances_to_track(places, np.column_stack([flight.t, flight.position])).max())
    if off_m:
        text = f"{len(off_m)} of {len(run.stretches)} stretches, within {max(off_m):.2f} m"
        found.append(Check(bool(max(off_m) <= run.mission.goal_radius + OFF_LINE_M), "lines", text))
    if run.photos:
        fired = sum(map(_triggers, flights.values()))
        text = f"{len(run.photos)} in photos.csv, and {fired} triggers in PX4's logs"
        found.append(Check(fired >= len(run.photos), "photos", text))
    return found


def _triggers(flight) -> int:
    """The log also has a sample from PX4's boot. A lost answer makes the pilot fire twice."""
    commands = flight.topic("vehicle_command")
    first_s = commands["t"][commands["command"] == 203].min(initial=np.inf)
    return int((flight.topic("camera_trigger")["t"] >= first_s).sum())


def fences(mission: Mission, flights: dict) -> Check:
    nearest_m = np.inf
    for flight in flights.values():
        points, area = shapely.points(flight.position[:, :2]), shapely.Polygon(mission.area)
        nearest_m = min(nearest_m, (area.exterior.distance(points) * area.contains(points)).min())
        for obstacle in mission.obstacles:
            circle = obstacle.circle
            shape = (
                shapely.Point(circle.x, circle.y).buffer(circle.radius, 64)
                if circle
                else shapely.Polygon(obstacle.polygon)
            )
            above_m = (flight.heights - (obstacle.height or np.inf)).clip(0)
            nearest_m = min(nearest_m, np.hypot(shape.distance(points), above_m).min())
    text = f"{nearest_m:.2f} m at the nearest; the clearance is {mission.clearance:g} m"
    return Check(bool(nearest_m > 0), "fences", text)


def heights(mission: Mission, flights: dict) -> list[Check]:
    """Over hills, while it travels."""
    travelled, climbs = [np.empty(0)], [np.zeros(1)]
    for flight in flights.values():
        times = np.arange(flight.t[0], flight.t[-1], 0.25)
        places = flight.at(times)
        velocity = np.diff(places, axis=0) / 0.25
        travelling = np.hypot(*velocity[:, :2].T) > TRAVELLING_M_S
        travelled.append(heights_above_ground(mission, places)[1:][travelling])
        climbs.append(velocity[travelling, 2])
    heights_m, climbs_m_s = np.concatenate(travelled), np.concatenate(climbs)
    if not (mission.ground and heights_m.size):
        return []
    text = (
        f"{heights_m.min():.2f} to {heights_m.max():.2f} m, for an altitude of "
        f"{mission.altitude:g} m; climbing at {climbs_m_s.min():.2f} to {climbs_m_s.max():.2f} m/s"
    )
    lowest_m = mission.altitude - mission.height_error_m - OFF_HEIGHT_M
    return [
        Check(
            bool(lowest_m <= heights_m.min() and heights_m.max() <= mission.ceiling),
            "above the ground",
            text,
        )
    ]


def _heading_deg(flight, time: float) -> float:
    attitude = flight.topic("vehicle_attitude_groundtruth")
    row = min(attitude["t"].searchsorted(time), len(attitude["t"]) - 1)
    quaternion = [float(attitude[f"q[{n}]"][row]) for n in range(4)]  # float32 fails on NumPy 2
    return float(np.degrees(quat2euler(quaternion)[2]))

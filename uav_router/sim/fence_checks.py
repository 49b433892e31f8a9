"""Checks a run's true tracks against the area, obstacles, zones, the ground and the ceiling.

This is guarantee 3 in docs/safety.md.
"""

import math

import numpy as np
import shapely

from uav_router.mission.edit import EditKind, obstacle_of
from uav_router.mission.model import Mission
from uav_router.mission.places import Obstacle
from uav_router.report.run import Run
from uav_router.report.tracks import POWER, VX, VY, VZ, T, X, Y, Z, ground_under

HEIGHT_TRACKING_M = 0.6
SCRAPING_M, SCRAPING_M_S = 0.2, 2.5  # lower and faster than this is a ground strike, not a landing
OVER_CLIMB_RATE = 1.4  # allowed multiple of the rate limits, for overshoot and height error
REACTION_S = 1.0
LEAVING_S = 25.0  # time to stop and to be granted air, before the flight out of a new zone


def trespasses(run: Run) -> list[str]:
    mission, found = run.mission, []
    zones = [entry for entry in run.edits if entry.edit.kind == EditKind.KEEP_OUT]
    for number, (vehicle, track) in enumerate(zip(run.vehicles, run.tracks, strict=True)):
        if len(track) < 2:
            continue
        if not shapely.Polygon(mission.area).covers(_line(track)):
            found.append(f"{vehicle.id} leaves the area")
        heights = track[:, Z] - ground_under(mission, track)
        for obstacle in mission.obstacles:
            if _enters(track, heights <= (obstacle.height or math.inf), shape_of(obstacle)):
                found.append(f"{vehicle.id} enters {shape_of(obstacle).centroid.wkt}")
        for zone in zones:
            shape, heard_s = shape_of(obstacle_of(zone.edit)), zone.heard_s and zone.heard_s[number]
            if isinstance(heard_s, float):
                bound_s = heard_s + _grace_s(mission, number, track, heard_s, shape)
                if _enters(track, track[:, T] >= bound_s, shape):
                    found.append(
                        f"{vehicle.id} enters {shape.centroid.wkt}, known from {heard_s} s"
                    )
        found += [f"{vehicle.id} {text}" for text in _heights(mission, number, track, heights)]
    return found


def shape_of(obstacle: Obstacle) -> shapely.Polygon:
    if circle := obstacle.circle:
        return shapely.Point(circle.x, circle.y).buffer(circle.radius, quad_segs=64)
    return shapely.Polygon(obstacle.polygon)


def _enters(track: np.ndarray, counted: np.ndarray, shape: shapely.Polygon) -> bool:
    rows = np.flatnonzero(counted & (track[:, POWER] > 0))
    stretches = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)
    return any(len(rows) > 1 and shape.intersects(_line(track[rows])) for rows in stretches)


def _grace_s(
    mission: Mission, vehicle: int, track: np.ndarray, heard_s: float, zone: shapely.Polygon
) -> float:
    """The seconds for which a vehicle may be in a new zone after it hears of it.

    That is 0, unless it is flying in the zone by then, or is too close to avoid it.
    """
    row, airframe = (
        track[min(int(track[:, T].searchsorted(heard_s)), len(track) - 1)],
        mission.airframe(vehicle),
    )
    speed = math.hypot(row[VX], row[VY])
    reach_m = speed * REACTION_S + speed**2 / airframe.max_acceleration_m_s2
    reach_m += 2 * (mission.tracking_m + mission.position_error.level)
    pads = shapely.MultiPoint([(entry.x, entry.y) for entry in mission.vehicles])
    # Near the pads, allow more: a take-off or a landing in shared air is never interrupted.
    if pads.distance(shapely.Point(row[X], row[Y])) < 2 * (mission.separation + reach_m):
        reach_m += 2 * (mission.separation + reach_m)
    stands = not track[(track[:, T] >= heard_s) & (track[:, T] <= heard_s + 0.25), POWER].any()
    if stands or zone.distance(shapely.Point(row[X], row[Y])) > reach_m:
        return 0.0
    height_m = max(row[Z] - mission.ground_at(row[X], row[Y]), mission.height(vehicle))
    slow_m_s = min(mission.max_speed, 2.0)
    return LEAVING_S + zone.length / math.pi / slow_m_s + height_m / airframe.descent_m_s


def _heights(mission: Mission, vehicle: int, track: np.ndarray, heights: np.ndarray) -> list[str]:
    found, airframe = [], mission.airframe(vehicle)
    if heights.max() > mission.ceiling + HEIGHT_TRACKING_M:
        found.append(f"is {heights.max():.1f} m above the ground at {track[heights.argmax(), T]} s")
    scraping = (heights < SCRAPING_M) & (np.hypot(track[:, VX], track[:, VY]) > SCRAPING_M_S)
    if scraping.any():
        found.append(f"hits the ground at {track[scraping.argmax(), T]} s")
    rates = np.maximum(track[:, VZ] / airframe.climb_m_s, -track[:, VZ] / airframe.descent_m_s)
    wander_m_s = mission.position_error.height / 2 / airframe.descent_m_s
    rates[heights < 1.5] = 0  # a simulated vehicle is knocked about as it leaves the ground
    if mission.ground and rates.max() > OVER_CLIMB_RATE + wander_m_s:
        row = track[rates.argmax()]
        found.append(f"climbs at {row[VZ]:.1f} m/s at {row[T]} s")
    return found


def _line(track: np.ndarray) -> shapely.LineString:
    return shapely.LineString(track[:, X : Y + 1])

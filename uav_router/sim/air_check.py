"""Checks on a run's true tracks that each vehicle stayed in air that it held."""

from itertools import pairwise

import numpy as np

from uav_router.mission.levels import keeps_apart, why_no_own_levels
from uav_router.report.run import Run
from uav_router.report.tracks import AIRBORNE, T, X, Y, Z

TOLD_WITHIN_S = 0.3  # a pilot announces a change in the air that it holds within this time
SIDEWAYS_M, UP_OR_DOWN_M = 0.7, 1.2  # extra tolerance, since a fault may disturb a vehicle


def strays(run: Run) -> list[str]:
    """A message for each vehicle that flew outside the air that it held."""
    mission, found = run.mission, []
    if not (keeps_apart(mission) and run.air):
        return []
    sideways_m = mission.tracking_m + 2 * mission.position_error.level + SIDEWAYS_M
    height_m = mission.height_error_m + sideways_m * mission.surface.steepest + UP_OR_DOWN_M
    for vehicle, track in enumerate(run.tracks):
        rows = track[track[:, AIRBORNE] > 0][::3]
        places = rows[:, X : Z + 1].copy()
        places[:, 2] -= mission.surface.at(rows[:, X], rows[:, Y])[0]
        inside = abs(places[:, 2] - mission.height(vehicle)) < height_m
        inside &= not why_no_own_levels(mission)
        for held in (held for held in run.air if held.vehicle == vehicle):
            since, until = (
                rows[:, T] >= held.since_s - TOLD_WITHIN_S,
                rows[:, T] <= held.until_s + TOLD_WITHIN_S,
            )
            during = np.flatnonzero(since & until & ~inside)
            scale = np.array([sideways_m, sideways_m, height_m])
            inside[during] = _distances(places[during] / scale, np.array(held.path) / scale) <= 1.2
        if not inside.all():
            found.append(
                f"{run.vehicles[vehicle].id} is outside its air at {rows[inside.argmin(), T]} s"
            )
    return found


def _distances(points: np.ndarray, path: np.ndarray) -> np.ndarray:
    nearest = np.linalg.norm(points - path[0], axis=1)
    for a, b in pairwise(path):
        shares = ((points - a) @ (b - a) / max((b - a) @ (b - a), 1e-12)).clip(0, 1)
        nearest = np.minimum(
            nearest, np.linalg.norm(points - a - shares[:, None] * (b - a), axis=1)
        )
    return nearest

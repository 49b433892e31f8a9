"""A vehicle's track as an array with a row for each sample, and what can be read from it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from uav_router.mission.model import Mission


class Sample(NamedTuple):
    x: float
    y: float
    z: float
    vx: float
    vy: float
    vz: float
    power_w: float
    used_j: float
    battery: float  # the charge left, from 0 to 1
    airborne: bool
    wind_east: float  # the true wind; NaN if unknown
    wind_north: float
    heading: float = math.nan  # a compass bearing


COLUMNS = ("t", *Sample._fields)
T, X, Y, Z, VX, VY, VZ, POWER, USED, BATTERY, AIRBORNE, WIND_EAST, WIND_NORTH, HEADING = range(
    len(COLUMNS)
)

# The vehicle's own estimates at each sample; NaN while it had none.
BELIEF_COLUMNS = ("estimated_wind_east", "estimated_wind_north", "predicted_j")


def cleaned(samples: np.ndarray) -> np.ndarray:
    """The samples sorted by time, without those before the start or with no position.

    The energy used is made cumulative across restarts of the pilot.
    """
    track = samples[np.isfinite(samples[:, : Z + 1]).all(axis=1) & (samples[:, T] >= 0)]
    track = track[np.argsort(track[:, T], kind="stable")]
    track[:, USED] = _across_restarts(track[:, USED])
    return track


def _across_restarts(used_j: np.ndarray) -> np.ndarray:
    """The total energy used at each sample, given a count that restarts at 0 with the pilot."""
    known = np.isfinite(used_j)
    counts = used_j[known]
    before = np.concatenate([[0.0], counts[:-1]])[: len(counts)]
    total_j = np.zeros_like(used_j)
    total_j[known] = counts + np.cumsum(np.where(counts < before / 2, before, 0.0))
    return np.maximum.accumulate(total_j)


def flying(track: np.ndarray) -> np.ndarray:
    """Which rows are in flight. With `finish: stop`, a parked vehicle is airborne with no power."""
    return (track[:, AIRBORNE] != 0) & (track[:, POWER] != 0)


def ground_under(mission: Mission, track: np.ndarray) -> np.ndarray:
    """The ground's height at each row; NaN where the position is NaN."""
    x, y = track[:, X], track[:, Y]
    return 0 * x + (mission.ground.height_at(*np.nan_to_num([x, y])) if mission.ground else 0)


def rest_time_s(track: np.ndarray) -> float:
    """When the vehicle last landed or parked, or its track ends in the air; 0 if it never flew."""
    rows = np.flatnonzero(flying(track))
    return float(track[min(rows[-1] + 1, len(track) - 1), T]) if len(rows) else 0.0


def until(track: np.ndarray, end_s: float) -> np.ndarray:
    """The track up to and including the first row at or after `end_s`."""
    return track[: np.searchsorted(track[:, T], end_s) + 1]


def flight_time_s(track: np.ndarray) -> float:
    return float(np.diff(track[:, T])[flying(track)[:-1]].sum())


def distance_m(track: np.ndarray) -> float:
    """The 3D distance flown. Steps on the ground are left out: there, only the estimate moves."""
    in_flight = flying(track)
    steps_m = np.linalg.norm(np.diff(track[:, X : Z + 1], axis=0), axis=1)
    return float(steps_m[in_flight[:-1] | in_flight[1:]].sum())


def held(rows: Sequence[tuple[float, ...]], width: int, times: np.ndarray) -> np.ndarray:
    """At each time, the `width` values of the latest row (t, values...); NaN before the first."""
    table = np.array([(-np.inf, *[np.nan] * width), *rows], dtype=float)
    return table[np.searchsorted(table[:, 0], times, side="right") - 1, 1:]

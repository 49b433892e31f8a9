"""When a vehicle stood on the ground, from its motion alone.

Standing and hovering both look still. A vehicle stands if it came down to the spot or started
there, leaves it upwards or never, and is about as low as the ground.
"""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from uav_router.calibration.even_steps import STEP_S
from uav_router.calibration.flight_log import Array

STILL_CLIMB_M_S = 0.3
STILL_SPEED_M_S = 1.0
QUIET_M_S = 0.05  # no real hover is as steady as this
NEAR_GROUND_M = 2.0
DRIFT_M_S = 0.06  # how fast a barometer's height may wander
DRIFT_SLOPE = 0.1  # of the distance flown: how far the integral of vz may be off as well

_SHORTEST_STOP = round(3.0 / STEP_S)
_APPROACH = round(6.0 / STEP_S)


def airborne_steps(velocity: Array, height_m: Array, height_logged: bool) -> NDArray[np.bool_]:
    """Unless `height_logged`, heights count from wherever the log starts."""
    count = len(velocity)
    stops = _still_stretches(velocity)
    if stops == [(0, count)]:
        # With no height to go by, the dearer reading is the safe one.
        return np.full(count, not height_logged or np.median(height_m) > NEAR_GROUND_M)

    rise_m = np.append(0.0, np.cumsum(velocity[:, 2]) * STEP_S)
    dips = [
        (start, end)
        for start, end in stops
        if (start == 0 or rise_m[max(start - _APPROACH, 0)] - rise_m[start] > 0.5)
        and (end == count or rise_m[min(end + _APPROACH, count)] - rise_m[end] > 0.5)
    ]
    airborne = np.ones(count, dtype=bool)
    if not dips:
        return airborne
    ground_m = _ground_height_m(dips, height_m, height_logged)
    flown_m = np.hypot(velocity[:, 0], velocity[:, 1]).sum() * STEP_S
    for start, end in dips:
        tolerance_m = NEAR_GROUND_M
        # A height can drift, but a low hover between two legs must not pass for a landing.
        if end == count or np.median(np.linalg.norm(velocity[start:end], axis=1)) < QUIET_M_S:
            share = 0.5 if end == count else 0.1
            tolerance_m += min(DRIFT_M_S * start * STEP_S, share * (height_m.max() - ground_m))
            tolerance_m += 0.0 if height_logged else DRIFT_SLOPE * flown_m
        if np.median(height_m[start:end]) - ground_m < tolerance_m:
            airborne[start:end] = False
    return airborne


def _still_stretches(velocity: Array) -> list[tuple[int, int]]:
    moving = (np.abs(velocity[:, 2]) > STILL_CLIMB_M_S) | (
        np.hypot(velocity[:, 0], velocity[:, 1]) > STILL_SPEED_M_S
    )
    count = len(moving)
    for start, end in _runs(~moving):
        if end - start < _SHORTEST_STOP and start > 0 and end < count:
            moving[start:end] = True
    for start, end in _runs(moving):
        if _is_handling(velocity[start:end]):
            moving[start:end] = False
    return _runs(~moving)


def _is_handling(velocity: Array) -> bool:
    """No more than being picked up and carried a few steps, or a jump of the GPS."""
    speed = np.hypot(velocity[:, 0], velocity[:, 1])
    lifted_m = np.ptp(np.cumsum(velocity[:, 2])) * STEP_S
    return bool(lifted_m < 1.3 and speed.max() < 2.0 and speed.sum() * STEP_S < 20.0)


def _runs(mask: NDArray[np.bool_]) -> list[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(pairwise(edges))[::2]


def _ground_height_m(dips: list[tuple[int, int]], height_m: Array, height_logged: bool) -> float:
    """Zero, unless the log's heights count from elsewhere, such as the sea."""
    starts_low, ends_low = dips[0][0] == 0, dips[-1][1] == len(height_m)
    if starts_low and (ends_low or not height_logged):
        return float(height_m[0])
    return 0.0 if height_logged else float(height_m.min())

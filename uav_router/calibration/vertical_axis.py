"""Which way a log's vertical axis points. Many loggers have it down, for z, for vz or for both."""

from dataclasses import replace

import numpy as np

from uav_router.calibration.climb import SLOW_M_S
from uav_router.calibration.even_steps import EvenSteps, smoothed
from uav_router.calibration.flight_log import Array, FlightLog

AT_REST_M_S = 0.3
LEAST_DIP_M, LEAST_DIP_WITHOUT_HEIGHT_M = 1.5, 5.0
NEAR_ZERO_M = 3.0


def upright(log: FlightLog, notes: list[str]) -> FlightLog:
    """The log with both its height and its vz positive upwards."""
    steps = EvenSteps(log.t)
    velocity = smoothed(np.column_stack([steps.mean(axis) for axis in log.velocity.T]))
    height_m = None if log.height_m is None else steps.mean(log.height_m)
    has_height = height_m is not None and np.ptp(height_m) > 0
    z_sign = vz_sign = 1
    if height_m is not None and has_height:
        vz_sign = -1 if _disagree(smoothed(steps.rate(height_m)), velocity) else 1
    else:
        height_m = np.cumsum(velocity[:, 2]) * steps.step_s
    least_m = LEAST_DIP_M if has_height else LEAST_DIP_WITHOUT_HEIGHT_M
    if _is_upside_down(height_m, velocity, least_m) and _may_stand_at_first(log):
        z_sign, vz_sign = -1, -vz_sign
        notes.append(
            f"{log.name}: it sinks {np.ptp(height_m):.0f} m below its start and comes back, so its "
            "vertical axis was taken to point down. If it points up, add an airborne column that "
            "begins with 1"
        )
    return replace(
        log,
        velocity=log.velocity * [1, 1, vz_sign],
        height_m=None if log.height_m is None else z_sign * log.height_m,
    )


def _disagree(climb: Array, velocity: Array) -> bool:
    """Whether vz has the opposite sign to the rate of change of the height.

    Only slow steps count, since at speed a tilt may read as a climb.
    """
    slow = np.hypot(velocity[:, 0], velocity[:, 1]) < SLOW_M_S
    climb, vz = climb[slow], velocity[slow, 2]
    return bool(vz @ vz > 1 and climb @ vz < -0.5 * np.sqrt((climb @ climb) * (vz @ vz)))


def _is_upside_down(height_m: Array, velocity: Array, least_m: float) -> bool:
    """Whether the log starts at rest near 0, first moves down, and comes back to rest.

    A real take-off from a roof or a cliff does not match, since it goes up before it goes down.
    """
    change_m = height_m - height_m[0]
    moved = np.abs(change_m) > least_m
    below = -change_m.min()
    return bool(
        np.abs(velocity[[0, -1]]).max() < AT_REST_M_S
        and abs(height_m[0]) < NEAR_ZERO_M
        and change_m[moved.argmax()] < -least_m
        and np.abs(velocity[:, 2]).max() > AT_REST_M_S
        and change_m.max() < below / 4
        and change_m[-1] > -below / 2
    )


def _may_stand_at_first(log: FlightLog) -> bool:
    return log.airborne is None or not log.airborne[np.isfinite(log.airborne).argmax()]

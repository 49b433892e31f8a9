"""Recovers a vehicle's true climb rate from its log.

Some loggers give velocity along the body's axes, as ROS odometry does. A multirotor leans into its
motion, so level flight then reads as a climb of up to several m/s. Modelling the power for that
false climb would spoil any fit.
"""

import numpy as np

from uav_router.calibration.even_steps import EvenSteps, smoothed
from uav_router.calibration.flight_log import Array
from uav_router.vehicle.power_fit import GRAVITY

HEIGHT_JUMP_M_S = 10.0  # a height whose rate differs from vz by more than this was reset
SLOW_M_S = 1.5


def climb_from_height(height_m: Array, velocity: Array, steps: EvenSteps) -> Array:
    rate, vz = steps.rate(height_m), velocity[:, 2]
    near_jump = np.convolve(np.abs(rate - vz) > HEIGHT_JUMP_M_S, np.ones(5))[2:-2] > 0
    return smoothed(np.where(near_jump, vz, rate))


def in_body_axes(velocity: Array, steps: EvenSteps) -> bool:
    """Whether the velocity seems to be along the body's axes.

    It does if vz rises and falls as the tilt for each horizontal acceleration would make it.
    """
    flying = np.hypot(velocity[:, 0], velocity[:, 1]) > SLOW_M_S
    expected, seen = (
        (values - smoothed(values, 3.0))[flying]
        for values in (_lean_to_accelerate(velocity, steps), velocity[:, 2])
    )
    evidence, shared = expected @ expected, expected @ seen
    if evidence * steps.step_s < 0.5:
        return False
    return bool(0.6 < shared / evidence < 1.6 and shared**2 > 0.15 * evidence * (seen @ seen))


def climb_from_body_axes(velocity: Array, steps: EvenSteps) -> Array:
    """The true climb rate, from a velocity along the body's axes.

    It is vz less the false climb from tilting to accelerate, and from tilting against drag, which
    grows with speed.
    """
    climb = velocity[:, 2] - _lean_to_accelerate(velocity, steps)
    squared = velocity[:, 0] ** 2 + velocity[:, 1] ** 2
    vertical = climb[squared < SLOW_M_S**2]
    # A whole flight ends about as high as it began. In a partial log, cruise is taken as level.
    whole = abs(vertical.sum()) < 0.5 * np.abs(vertical).sum()
    weights = np.ones_like(squared) if whole else squared
    return climb - squared * max(float(climb @ weights / (squared @ weights)), 0.0)


def with_climb(velocity: Array, climb: Array) -> Array:
    """The velocity with `climb` as its vertical part, and its horizontal part scaled up to match.

    Speed is the same along any axes, so the false part of the climb was horizontal motion.
    """
    level_squared = np.maximum(velocity[:, 0] ** 2 + velocity[:, 1] ** 2, SLOW_M_S**2)
    stretch = np.sqrt(np.clip(1 + (velocity[:, 2] ** 2 - climb**2) / level_squared, 1, 1.5))
    return np.column_stack([velocity[:, :2] * stretch[:, None], climb])


def _lean_to_accelerate(velocity: Array, steps: EvenSteps) -> Array:
    """The false climb rate that tilting to accelerate causes: speed times acceleration over g."""
    return steps.rate((velocity[:, 0] ** 2 + velocity[:, 1] ** 2) / 2) / GRAVITY

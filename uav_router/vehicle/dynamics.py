"""The 12-state quadrotor under its decoupled PID controller, compiled.

The compiled functions share one file because numba's cache does not notice edits to another.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from uav_router.vehicle.airframe import Airframe
from uav_router.vehicle.jit import njit
from uav_router.vehicle.power_fit import GRAVITY

STEP_S = 0.005
# The state: position (0-2), velocity (3-5), roll, pitch and yaw (6-8), body rates (9-11), the
# controller's integrals (12-14) and the yaw setpoint (15). Height is above the ground beneath.
STATE_SIZE, YAW, YAW_SETPOINT = 16, 8, 15
ATTITUDE_TO_POSITION_BANDWIDTH = 10.0
SAMPLE_STEPS = 20  # steps between the rows that `roll_out` returns

Array = NDArray[np.float64]
Vector = tuple[float, float, float]


class _Constants(NamedTuple):
    mass: float
    assumed_mass: float
    arm: float
    inertia_x: float
    inertia_y: float
    inertia_z: float
    thrust_coefficient: float
    moment_coefficient: float
    max_speed_squared: float
    body_drag: float
    rotor_drag: float
    max_tilt_tangent: float
    bandwidth: float


def constants(airframe: Airframe, mass_factor: float = 1.0, drag_factor: float = 1.0) -> Array:
    """The airframe's constants as an array for the compiled functions.

    The factors change the true mass and drag, while the controller still assumes the airframe's
    mass.
    """
    return np.array(
        _Constants(
            airframe.flying_mass_kg * mass_factor,
            airframe.flying_mass_kg,
            airframe.arm_m,
            *airframe.inertia_kg_m2,
            airframe.thrust_coefficient,
            airframe.moment_coefficient,
            airframe.max_rotor_speed_rad_s**2,
            airframe.body_drag * drag_factor,
            airframe.rotor_drag_n_s_m * drag_factor,
            math.tan(math.radians(airframe.max_tilt_deg)),
            airframe.bandwidth_rad_s,
        )
    )


@njit(cache=True)
def _named(k: Array) -> _Constants:
    return _Constants(
        k[0], k[1], k[2], k[3], k[4], k[5], k[6], k[7], k[8], k[9], k[10], k[11], k[12]
    )


@njit(cache=True, fastmath=True)
def _control(
    k: _Constants, s: Array, position: Vector, velocity: Vector, acceleration: Vector
) -> tuple[float, float, float, float]:
    """The commanded thrust and three moments.

    Also updates the integrals in the state `s`. The position loop has its three poles at the
    bandwidth.
    """
    w = k.bandwidth
    ex, ey, ez = position[0] - s[0], position[1] - s[1], position[2] - s[2]
    ax = acceleration[0] + 3 * w * (velocity[0] - s[3] + w * ex) + s[12]
    ay = acceleration[1] + 3 * w * (velocity[1] - s[4] + w * ey) + s[13]
    az = acceleration[2] + 3 * w * (velocity[2] - s[5] + w * ez) + s[14] + GRAVITY
    most = 4 * k.thrust_coefficient * k.max_speed_squared / k.assumed_mass
    gain = w**3 * STEP_S
    if 0.3 * GRAVITY < az < 0.95 * most:
        s[14] += gain * ez
    az = min(max(az, 0.3 * GRAVITY), 0.95 * most)
    # Height has priority: horizontal acceleration gets what the tilt and thrust limits leave.
    level, limit = math.sqrt(ax * ax + ay * ay), az * k.max_tilt_tangent
    limit = min(limit, math.sqrt(most * most - az * az))
    if level > limit:
        ax, ay = ax * limit / level, ay * limit / level
    else:
        s[12] += gain * ex
        s[13] += gain * ey
    if s[8]:  # rotate by the yaw, into forward and left
        cos_yaw, sin_yaw = math.cos(s[8]), math.sin(s[8])
        ax, ay = cos_yaw * ax + sin_yaw * ay, cos_yaw * ay - sin_yaw * ax
    pitch = math.atan(ax / az)
    roll = math.atan(-ay / math.sqrt(ax * ax + az * az))
    fast = ATTITUDE_TO_POSITION_BANDWIDTH * w
    return (
        k.assumed_mass * az / max(math.cos(s[6]) * math.cos(s[7]), 0.3),
        k.inertia_x * fast * (fast * (roll - s[6]) - 1.6 * s[9]),
        k.inertia_y * fast * (fast * (pitch - s[7]) - 1.6 * s[10]),
        k.inertia_z * 2 * w * (2 * w * (s[15] - s[8]) - 2 * s[11]),
    )


@njit(cache=True, fastmath=True)
def _move(
    k: _Constants, s: Array, inputs: tuple[float, float, float, float], wind_x: float, wind_y: float
) -> None:
    """Advances the state `s` by one step, with the commands limited to what the rotors can give."""
    kf, km = k.thrust_coefficient, k.moment_coefficient
    lift, yawing = inputs[0] / (4 * kf), inputs[3] / (4 * km)
    rolling, pitching = inputs[1] / (2 * k.arm * kf), inputs[2] / (2 * k.arm * kf)
    # Squared rotor speeds, front, left, back and right.
    w1 = min(max(lift - pitching + yawing, 0.0), k.max_speed_squared)
    w2 = min(max(lift + rolling - yawing, 0.0), k.max_speed_squared)
    w3 = min(max(lift + pitching + yawing, 0.0), k.max_speed_squared)
    w4 = min(max(lift - rolling - yawing, 0.0), k.max_speed_squared)

    sin_roll, cos_roll = math.sin(s[6]), math.cos(s[6])
    sin_pitch, cos_pitch = math.sin(s[7]), math.cos(s[7])
    sin_yaw, cos_yaw = math.sin(s[8]), math.cos(s[8])
    up_x = cos_yaw * sin_pitch * cos_roll + sin_yaw * sin_roll
    up_y = sin_yaw * sin_pitch * cos_roll - cos_yaw * sin_roll
    up_z = cos_pitch * cos_roll
    air_x, air_y, air_z = s[3] - wind_x, s[4] - wind_y, s[5]
    drag = k.rotor_drag + k.body_drag * math.sqrt(air_x**2 + air_y**2 + air_z**2)
    # Rotor drag has no part along the thrust axis.
    along = kf * (w1 + w2 + w3 + w4) + k.rotor_drag * (air_x * up_x + air_y * up_y + air_z * up_z)
    s[3] += STEP_S * (along * up_x - drag * air_x) / k.mass
    s[4] += STEP_S * (along * up_y - drag * air_y) / k.mass
    s[5] += STEP_S * ((along * up_z - drag * air_z) / k.mass - GRAVITY)

    p, q, r = s[9], s[10], s[11]
    jx, jy, jz = k.inertia_x, k.inertia_y, k.inertia_z
    s[9] += STEP_S * (k.arm * kf * (w2 - w4) + (jy - jz) * q * r) / jx
    s[10] += STEP_S * (k.arm * kf * (w3 - w1) + (jz - jx) * p * r) / jy
    s[11] += STEP_S * (km * (w1 - w2 + w3 - w4) + (jx - jy) * p * q) / jz
    turning = (s[10] * sin_roll + s[11] * cos_roll) / max(cos_pitch, 0.1)
    s[6] += STEP_S * (s[9] + turning * sin_pitch)
    s[7] += STEP_S * (s[10] * cos_roll - s[11] * sin_roll)
    s[8] += STEP_S * turning

    if s[2] <= 0 and s[5] <= 0:  # the vehicle rests on the ground
        s[2:8], s[9:14] = 0.0, 0.0
    for axis in range(3):
        s[axis] += STEP_S * s[3 + axis]


@njit(cache=True, fastmath=True)
def follow(
    vehicle: Array,
    state: Array,
    position: Vector,
    velocity: Vector,
    acceleration: Vector,
    age_s: float,
    wind_x: float,
    wind_y: float,
    steps: int,
) -> None:
    """Advances `state` in place by `steps` steps, tracking a setpoint that was given `age_s` ago.

    The setpoint is extrapolated with its velocity and acceleration. `vehicle` is from `constants`.
    """
    k, a = _named(vehicle), acceleration
    for step in range(steps):
        t = age_s + step * STEP_S
        v = (velocity[0] + a[0] * t, velocity[1] + a[1] * t, velocity[2] + a[2] * t)
        p = (
            position[0] + (velocity[0] + v[0]) * t / 2,
            position[1] + (velocity[1] + v[1]) * t / 2,
            position[2] + (velocity[2] + v[2]) * t / 2,
        )
        _move(k, state, _control(k, state, p, v, a), wind_x, wind_y)


@njit(cache=True, fastmath=True)
def roll_out(vehicle: Array, pieces: Array, wind_x: float, wind_y: float) -> Array:
    """Simulates flying a level trajectory. Each row of `pieces` begins t, x, y, vx, vy, ax, ay.

    Returns rows of t, vx, vy, vz from start to end, with t counted from the start.
    """
    k, height = _named(vehicle), 100.0
    steps = round((pieces[-1, 0] - pieces[0, 0]) / STEP_S)
    samples = np.zeros((1 + (steps + SAMPLE_STEPS - 1) // SAMPLE_STEPS, 4))
    samples[0, 1], samples[0, 2] = pieces[0, 3], pieces[0, 4]
    state = np.zeros(STATE_SIZE)
    state[0:2], state[2], state[3:5] = pieces[0, 1:3], height, pieces[0, 3:5]
    row = 0
    for step in range(steps):
        now = pieces[0, 0] + step * STEP_S
        while pieces[row + 1, 0] <= now:
            row += 1
        t, ax, ay = now - pieces[row, 0], pieces[row, 5], pieces[row, 6]
        vx, vy = pieces[row, 3] + ax * t, pieces[row, 4] + ay * t
        x, y = pieces[row, 1] + (vx - ax * t / 2) * t, pieces[row, 2] + (vy - ay * t / 2) * t
        inputs = _control(k, state, (x, y, height), (vx, vy, 0.0), (ax, ay, 0.0))
        _move(k, state, inputs, wind_x, wind_y)
        sample = 1 + step // SAMPLE_STEPS
        samples[sample, 0] = (step + 1) * STEP_S
        for axis in range(3):
            samples[sample, 1 + axis] = state[3 + axis]
    return samples

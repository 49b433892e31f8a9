"""Modelled power for a given motion through the air."""

import math

import numpy as np
from numpy.typing import NDArray

from uav_router.vehicle.airframe import Airframe
from uav_router.vehicle.power_fit import GRAVITY, fitted_power_w

Vector = tuple[float, float, float]

IDLE_SHARE = 0.15  # of the rotors' top speed, as on PX4's x500


def power_w(
    airframe: Airframe, air_velocity: NDArray[np.float64], acceleration: NDArray[np.float64]
) -> NDArray[np.float64]:
    """For rows of (east, north, up) motion: the fit if there is one, else the rotors' power."""
    if airframe.power:
        return fitted_power_w(airframe.power, airframe.flying_mass_kg, air_velocity, acceleration)
    return _rotor_power_w(airframe, *air_velocity.T, *acceleration.T)


def power_now_w(airframe: Airframe, air_velocity: Vector, acceleration: Vector) -> float:
    """`power_w` for one instant, without the cost of arrays."""
    if airframe.power:
        return float(power_w(airframe, np.array([air_velocity]), np.array([acceleration]))[0])
    return _rotor_power_w(airframe, *air_velocity, *acceleration)


def idle_power_w(airframe: Airframe) -> float:
    """Armed on the ground."""
    if airframe.power:
        return max(airframe.power.spin_up_w, airframe.power.ground_w)
    return 4 * airframe.moment_coefficient * (IDLE_SHARE * airframe.max_rotor_speed_rad_s) ** 3


def _rotor_power_w(airframe: Airframe, vx, vy, vz, ax, ay, az):  # type: ignore[no-untyped-def]
    """Four rotors share the thrust evenly. Takes numbers or arrays alike."""
    mass = airframe.flying_mass_kg
    body = airframe.body_drag * (vx * vx + vy * vy + vz * vz) ** 0.5
    rotor = airframe.rotor_drag_n_s_m
    x, y, z = mass * ax + body * vx, mass * ay + body * vy, mass * (az + GRAVITY) + body * vz
    # Rotor drag lies in the rotors' plane: it sets the tilt, but no thrust works against it.
    up_x, up_y, up_z = x + rotor * vx, y + rotor * vy, z + rotor * vz
    thrust = (x * up_x + y * up_y + z * up_z) / (up_x**2 + up_y**2 + up_z**2 + 1e-12) ** 0.5
    return 4 * airframe.moment_coefficient * (abs(thrust) / 4 / airframe.thrust_coefficient) ** 1.5


class FullThrust:
    """The paper's closed form for a leg's energy: full thrust, and the ground speed that gives."""

    def __init__(self, airframe: Airframe) -> None:
        self.power_w = 4 * airframe.moment_coefficient * airframe.max_rotor_speed_rad_s**3
        self.airspeed_m_s = airframe.airspeed_at_drag(airframe.spare_thrust_n)

    def leg_j(self, east_m: float, north_m: float, wind: tuple[float, float]) -> float:
        """Infinite where the track cannot be held."""
        length = math.hypot(east_m, north_m)
        if length == 0:
            return 0.0
        along = (wind[0] * east_m + wind[1] * north_m) / length
        across = (wind[0] * north_m - wind[1] * east_m) / length
        return length * self.per_metre_j(along, across)

    def per_metre_j(self, tailwind: float, crosswind: float = 0.0) -> float:
        spare = self.airspeed_m_s**2 - crosswind**2
        ground_speed = math.sqrt(spare) + tailwind if spare >= 0 else 0.0
        return self.power_w / ground_speed if ground_speed > 0 else math.inf

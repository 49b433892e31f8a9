"""Modelled power for a given motion through the air."""

import math

import numpy as np
from numpy.typing import NDArray

from uav_router.vehicle.airframe import Airframe
from uav_router.vehicle.power_fit import PowerFit, fitted_power_w, instant_power_w, level_power_w

Array = NDArray[np.float64]
Vector = tuple[float, float, float]

# For an airframe that is not calibrated:
IDLE_SHARE = 0.15  # idle rotor speed over top speed, as on PX4's x500
RADIUS_TO_ARM = 0.53  # rotor radius over arm; 0.52 on the x500, and 0.59 on the Hummingbird
BLADE_LOSS = 0.6  # a small rotor's figure of merit is about 1 / 1.6
DESCENT_RECOVERY = 0.2


class PowerModel:
    """An airframe's power in flight. Vectors are (east, north, up)."""

    def __init__(
        self, airframe: Airframe, mass_factor: float = 1.0, drag_factor: float = 1.0
    ) -> None:
        """The factors are for a simulated vehicle that differs from its file."""
        terms = airframe.power or _terms_from_rotors(airframe)
        drag = {
            "drag_area_m2": terms.drag_area_m2 * drag_factor,
            "rotor_drag_n_s_m": terms.rotor_drag_n_s_m * drag_factor,
        }
        self.terms = terms.model_copy(update=drag)
        self._mass_kg = airframe.flying_mass_kg * mass_factor
        self.idle_w = max(self.terms.spin_up_w, self.terms.ground_w)  # armed on the ground

    def now_w(self, air_velocity: Vector, acceleration: Vector = (0.0, 0.0, 0.0)) -> float:
        return instant_power_w(self.terms, self._mass_kg, *air_velocity, *acceleration)

    def rows_w(self, air_velocity: Array, acceleration: Array) -> Array:
        return fitted_power_w(self.terms, self._mass_kg, air_velocity, acceleration)

    def level_w(self, airspeed_m_s: Array) -> Array:
        return level_power_w(self.terms, self._mass_kg, airspeed_m_s)

    def at_most_w(self, airspeed_m_s: Array) -> Array:
        """An upper bound on the power in level flight: the model's value plus its uncertainty."""
        return self.level_w(airspeed_m_s) * (1 + self.terms.uncertainty_at(airspeed_m_s))


def _terms_from_rotors(airframe: Airframe) -> PowerFit:
    """Power terms for an uncalibrated airframe.

    They are typical values with the airframe's own drag, and an efficiency that makes the hover
    power equal the rotors' shaft power.
    """

    def shaft_w(rotor_speed_rad_s: float) -> float:
        return 4 * airframe.moment_coefficient * rotor_speed_rad_s**3

    lossless = PowerFit(
        airspeed_range_m_s=(0.0, airframe.top_airspeed_m_s),
        disc_area_m2=4
        * math.pi
        * (RADIUS_TO_ARM * airframe.arm_m) ** 2
        * airframe.relative_density,
        efficiency=1.0,
        drag_area_m2=airframe.drag_area_m2,
        rotor_drag_n_s_m=airframe.rotor_drag_n_s_m,
        blade_loss=BLADE_LOSS,
        descent_recovery=DESCENT_RECOVERY,
        spin_up_w=shaft_w(IDLE_SHARE * airframe.max_rotor_speed_rad_s),
    )
    hover_w = shaft_w(math.sqrt(airframe.weight_n / 4 / airframe.thrust_coefficient))
    efficiency = level_power_w(lossless, airframe.flying_mass_kg, 0.0) / hover_w
    return lossless.model_copy(update={"efficiency": efficiency})


class FullThrust:
    """The paper's closed form for a leg's energy: full thrust, at the resulting ground speed."""

    def __init__(self, airframe: Airframe) -> None:
        self.power_w = 4 * airframe.moment_coefficient * airframe.max_rotor_speed_rad_s**3
        self.airspeed_m_s = airframe.airspeed_at_drag(airframe.spare_thrust_n)

    def leg_j(self, east_m: float, north_m: float, wind: tuple[float, float]) -> float:
        """The energy for a straight leg; infinite if the wind is too strong to fly along it."""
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

"""Predicts the energy of a log's motion with an airframe's power model."""

from typing import NamedTuple

import numpy as np

from uav_router.calibration.flight_log import Array
from uav_router.calibration.motion import Motion
from uav_router.vehicle.airframe import Airframe
from uav_router.vehicle.power import PowerModel
from uav_router.vehicle.power_fit import PowerFit, fitted_power_w


class Prediction(NamedTuple):
    log: str
    energy_j: float
    duration_s: float
    airborne_s: float
    too_fast_s: float  # time flown faster than the fit's range of airspeeds


def predict(airframe: Airframe, motion: Motion) -> Prediction:
    """The modelled energy of the whole log. A payload in the log replaces the airframe's."""
    payload_kg = airframe.payload_kg if motion.payload_kg is None else motion.payload_kg
    terms = PowerModel(airframe).terms
    power = power_over(motion, terms, airframe.mass_kg + payload_kg)
    too_fast_s = 0.0
    if airframe.power:
        too_fast = motion.airspeed_m_s > terms.airspeed_range_m_s[1]
        too_fast_s = motion.seconds(too_fast & motion.airborne)
    else:
        power *= motion.airborne
    energy_j = float(power.sum() * motion.step_s)
    airborne_s = motion.seconds(motion.airborne)
    return Prediction(motion.name, energy_j, motion.duration_s, airborne_s, too_fast_s)


def power_over(motion: Motion, fit: PowerFit, mass_kg: float | Array) -> Array:
    flying = fitted_power_w(fit, mass_kg, motion.air_velocity, motion.acceleration)
    standing = np.where(motion.spinning_up, fit.spin_up_w, fit.ground_w)
    return np.where(motion.airborne, flying, standing)

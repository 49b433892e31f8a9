"""Least squares for the power model's coefficients.

A weak prior pulls each coefficient towards what is usual for a multirotor of that mass. With plenty
of data it has little effect. With little, it keeps the coefficients that the logs do not determine
at physically plausible values.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import approx_fprime, least_squares

from uav_router.calibration.flight_log import Array
from uav_router.calibration.samples import SAMPLE_S, Flight, Samples, samples_of
from uav_router.vehicle.air import AIR_DENSITY
from uav_router.vehicle.power_fit import GRAVITY, PowerFit, fitted_power_w, level_power_w

RANGE_PERCENTILES = (1, 99)  # a gust or one short dash does not widen the trusted range
ERROR_MEMORY_S = 10.0  # errors last about this long, so close samples are not independent
MOST_SAMPLES = 30_000
BEYOND_M_S = 8.0  # the curve's uncertainty is evaluated this far above the logged airspeeds
LEAST_UNCERTAINTY_PER_M_S = 0.01  # allows for errors in the form of the model itself


class _Prior(NamedTuple):
    usual: float
    spread: float
    lowest: float
    highest: float


def fit_power(flights: Sequence[Flight]) -> PowerFit:
    standing = _power_when(flights, lambda f: ~(f.motion.airborne | f.flown | f.motion.spinning_up))
    starting = _power_when(flights, lambda f: f.motion.spinning_up)
    # The median ignores the high power in the last moment of each touchdown.
    on_ground = {"ground_w": float(np.median(standing)), "spin_up_w": float(starting.mean())}
    return _fit_in_flight(samples_of(flights)).model_copy(update=on_ground)


def _power_when(flights: Sequence[Flight], when: Callable[[Flight], NDArray[np.bool_]]) -> Array:
    power_w = np.concatenate([f.power_w[when(f) & f.motion.recorded] for f in flights])
    return np.maximum(power_w, 0.0) if power_w.size else np.zeros(1)


def _fit_in_flight(samples: Samples) -> PowerFit:
    slowest, fastest = np.percentile(samples.airspeed_m_s, RANGE_PERCENTILES)
    airspeed_range = (math.floor(10 * slowest) / 10, math.floor(10 * fastest + 1) / 10)
    priors = _priors(float(samples.mass_kg.mean()), float(samples.power_w.mean()))
    usual, spread, lowest, highest = np.array(list(priors.values())).T
    stride = math.ceil(len(samples.power_w) / MOST_SAMPLES)
    samples = samples.where(slice(None, None, stride))
    weight = math.sqrt(min(stride * SAMPLE_S / ERROR_MEMORY_S, 1.0))

    def fit_with(values: Array) -> PowerFit:
        coefficients = dict(zip(priors, values.tolist(), strict=True))
        return PowerFit(airspeed_range_m_s=airspeed_range, **coefficients)

    def errors_w(values: Array) -> Array:
        motion = samples.air_velocity, samples.acceleration
        return fitted_power_w(fit_with(values), samples.mass_kg, *motion) - samples.power_w

    def misfit(values: Array, noise_w: float) -> Array:
        return np.append(errors_w(values) * weight / noise_w, (values - usual) / spread)

    values = usual
    for _ in range(2):  # the first pass finds out how noisy the logs are
        noise_w = max(errors_w(values).std(), 0.005 * samples.power_w.mean())
        found = least_squares(
            misfit, values, bounds=(lowest, highest), x_scale=spread, ftol=1e-5, args=(noise_w,)
        )
        values = found.x

    def log_power_beyond(values: Array) -> float:
        mass_kg = float(samples.mass_kg.mean())
        return math.log(level_power_w(fit_with(values), mass_kg, fastest + BEYOND_M_S))

    # The uncertainty is twice that power's relative standard deviation, by the fit's covariance.
    steps = np.where(values + 1e-4 * spread < highest, 1e-4, -1e-4) * spread
    slopes = approx_fprime(values, log_power_beyond, steps)
    deviation = math.sqrt(slopes @ np.linalg.solve(found.jac.T @ found.jac, slopes))
    per_m_s = min(max(2 * deviation / BEYOND_M_S, LEAST_UNCERTAINTY_PER_M_S), 1.0)
    fit = fit_with(np.where(values - lowest < 1e-3 * spread, lowest, values))  # 0, not 1e-17
    return fit.model_copy(update={"uncertainty_per_m_s": per_m_s})


def _priors(mass_kg: float, power_w: float) -> dict[str, _Prior]:
    efficiency, blade_loss = 0.7, 0.15
    weight_n = mass_kg * GRAVITY
    induced_m_s = power_w * efficiency / (1 + blade_loss) / weight_n
    disc_m2 = weight_n / (2 * AIR_DENSITY * induced_m_s**2)
    drag_m2 = 0.03 * mass_kg ** (2 / 3)
    return {
        "disc_area_m2": _Prior(disc_m2, disc_m2, disc_m2 / 20, disc_m2 * 50),
        "efficiency": _Prior(efficiency, 0.15, 0.1, 1.0),
        # Never zero: power has to rise again beyond the speeds that were flown.
        "drag_area_m2": _Prior(drag_m2, drag_m2, drag_m2 / 5, drag_m2 * 20),
        "rotor_drag_n_s_m": _Prior(0.05 * mass_kg, 0.1 * mass_kg, 0.0, mass_kg),
        "blade_loss": _Prior(blade_loss, 0.2, 0.0, 5.0),
        "descent_recovery": _Prior(0.2, 0.3, 0.0, 1.0),
        "constant_w": _Prior(0.03 * power_w, 0.05 * power_w, 0.0, power_w),
    }

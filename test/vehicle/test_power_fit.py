import math

import numpy as np
import pytest
from pydantic import ValidationError

from uav_router.vehicle.power_fit import PowerFit, fitted_power_w

G = 9.80665
MASS_KG = 2.45 * 25 / G  # with a disc of 1 m², the induced speed in hover is 5 m/s
WEIGHT_N = 61.25
IDEAL = PowerFit(airspeed_range_m_s=(0, 12), disc_area_m2=1, efficiency=1, drag_area_m2=0)


def power(velocity=(0, 0, 0), acceleration=(0, 0, 0), mass_kg=MASS_KG, **changes):
    fit = IDEAL.model_copy(update=changes)
    return fitted_power_w(fit, mass_kg, np.array([velocity], float), np.array([acceleration]))[0]


def test_hover_costs_the_ideal_power_and_the_losses():
    assert power() == pytest.approx(WEIGHT_N * 5)
    lossy = power(efficiency=0.5, blade_loss=0.2, constant_w=10)
    assert lossy == pytest.approx(WEIGHT_N * 5 * 1.2 / 0.5 + 10)


def test_induced_power_falls_with_airspeed():
    induced = 3.0  # v² (V² + v²) = 5⁴
    airspeed = math.sqrt(625 / induced**2 - induced**2)
    assert power((0.6 * airspeed, -0.8 * airspeed, 0)) == pytest.approx(WEIGHT_N * induced)


def test_a_vertical_climb_follows_momentum_theory():
    assert power((0, 0, 7.5)) == pytest.approx(WEIGHT_N * (7.5 + 2.5), rel=1e-4)  # 2.5 x 10 = 5²


def test_descent_returns_only_the_fitted_share():
    assert power((0, 0, -2)) == pytest.approx(power())
    assert power((0, 0, -2), descent_recovery=0.5) == pytest.approx(WEIGHT_N * 4)


def test_payload_and_acceleration_raise_it_as_thrust_to_the_one_and_a_half():
    assert power(mass_kg=4 * MASS_KG) == pytest.approx(8 * power())
    assert power(acceleration=(0.75 * G, 0, 0)) == pytest.approx(1.25**1.5 * power())


def test_far_beyond_the_range_drag_takes_over():
    assert power((60, 0, 0), drag_area_m2=0.1) == pytest.approx(0.06125 * 60**3, rel=0.05)


def test_any_motion_costs_at_least_the_constant_load_and_rows_agree_with_arrays():
    fit = IDEAL.model_copy(update={"drag_area_m2": 0.1, "descent_recovery": 1, "constant_w": 9})
    random = np.random.default_rng(1)
    velocity, acceleration = random.normal(0, 20, (300, 3)), random.normal(0, 10, (300, 3))
    velocity[0], acceleration[0] = 0, (0, 0, -G)
    together = fitted_power_w(fit, 2.0, velocity, acceleration)
    alone = [fitted_power_w(fit, 2.0, velocity[[i]], acceleration[[i]])[0] for i in range(300)]
    assert (together >= 9).all()
    assert together == pytest.approx(alone)


def test_a_reversed_range_is_refused():
    with pytest.raises(ValidationError, match="slowest"):
        PowerFit.model_validate(IDEAL.model_dump() | {"airspeed_range_m_s": (9, 2)})

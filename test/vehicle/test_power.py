import math

import numpy as np
import pytest

from uav_router.vehicle.airframe import bundled_airframes, in_air
from uav_router.vehicle.power import FullThrust, PowerModel

NANO, X500, M100 = (bundled_airframes()[name] for name in ("nano", "x500", "m100"))
AT_REST = (0.0, 0.0, 0.0)
# Full thrust is 3.531 N, of which 3.058 N is level; drag matches that at 18.24 m/s.
AIRSPEED, POWER_W = 18.244, 4 * 1.37e-7 * 398.1**3


@pytest.mark.parametrize(
    ("wind", "ground_speed"),
    [
        ((0, 0), AIRSPEED),
        ((8, 0), AIRSPEED + 8),
        ((-8, 0), AIRSPEED - 8),
        ((0, 8), math.sqrt(AIRSPEED**2 - 64)),
    ],
)
def test_the_closed_form_follows_the_wind_triangle(wind, ground_speed):
    expected_j = POWER_W * 10 / ground_speed
    assert FullThrust(NANO).leg_j(10, 0, wind) == pytest.approx(expected_j, rel=1e-3)


@pytest.mark.parametrize("wind", [(-19, 0), (0, 19), (30, 19)])
def test_a_track_that_cannot_be_held_is_impossible(wind):
    assert FullThrust(NANO).leg_j(10, 0, wind) == math.inf


def test_one_instant_and_many_agree():
    air, acceleration = np.random.default_rng(0).normal(0, 3, (2, 20, 3))
    for model in map(PowerModel, bundled_airframes().values()):
        single = [model.now_w(*row) for row in zip(air, acceleration, strict=True)]
        assert model.rows_w(air, acceleration) == pytest.approx(single)


def test_the_x500_hovers_on_its_rotors_249_watts():
    # Each rotor carries 5.06 N at 769.4 rad/s, against a moment of 0.016 m times that thrust.
    assert PowerModel(X500).now_w(AT_REST) == pytest.approx(4 * 0.016 * 5.0602 * 769.37, rel=1e-3)


@pytest.mark.parametrize("airframe", [X500, M100])
def test_power_falls_with_airspeed_and_then_rises(airframe):
    watts = PowerModel(airframe).level_w(np.arange(25.0))
    lowest = int(watts.argmin())
    assert 6 <= lowest <= 12
    assert (np.diff(watts[lowest:]) > 0).all()
    assert 0.75 < watts[lowest] / watts[0] < 0.95 < 1.2 < watts[24] / watts[0]


def test_a_hummingbird_follows_the_curve_that_rotorpy_gives():
    hummingbird = NANO.model_copy(
        update={"mass_kg": 0.5, "arm_m": 0.17, "max_rotor_speed_rad_s": 1500}
        | {"moment_coefficient": 1.36e-7, "drag_area_m2": 0.00816, "rotor_drag_n_s_m": 0.223}
    )
    # RotorPy 3.0.0 trimmed for level flight, by benchmarks/power_curves.py.
    expected_w = 56.2 * np.array([1.0, 1.02, 1.20, 1.98])
    assert PowerModel(hummingbird).level_w(np.arange(0.0, 13, 4)) == pytest.approx(expected_w, 0.07)


@pytest.mark.parametrize("airframe", [X500, M100])
def test_hovering_grows_with_the_mass_and_with_thinner_air(airframe):
    hover_w = PowerModel(airframe).now_w(AT_REST)
    loaded = airframe.model_copy(update={"payload_kg": 0.21 * airframe.mass_kg})
    assert PowerModel(loaded).now_w(AT_REST) == pytest.approx(1.331 * hover_w)
    assert PowerModel(airframe, mass_factor=1.21).now_w(AT_REST) == pytest.approx(1.331 * hover_w)
    assert PowerModel(in_air(airframe, 0.64)).now_w(AT_REST) == pytest.approx(1.25 * hover_w)


@pytest.mark.parametrize("airframe", [X500, M100])
def test_in_thinner_air_the_whole_curve_scales_with_the_rotors_wake(airframe):
    speeds, thin = np.linspace(0, 20, 5), PowerModel(in_air(airframe, 0.64))
    assert thin.level_w(1.25 * speeds) == pytest.approx(1.25 * PowerModel(airframe).level_w(speeds))


def test_the_uncertainty_grows_above_the_logged_airspeeds():
    fit = M100.power.model_copy(
        update={"airspeed_range_m_s": (1, 14), "uncertainty": 0.04, "uncertainty_per_m_s": 0.01}
    )
    model, speeds = PowerModel(M100.model_copy(update={"power": fit})), np.array([0.0, 14, 24])
    assert model.at_most_w(speeds) / model.level_w(speeds) == pytest.approx([1.04, 1.04, 1.14])

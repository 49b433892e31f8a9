import math

import numpy as np
import pytest

from uav_router.planning.energy_prediction import EnergyPrediction
from uav_router.planning.trajectory import Waypoint, through
from uav_router.vehicle import dynamics
from uav_router.vehicle.airframe import bundled_airframes
from uav_router.vehicle.power import PowerModel

NANO, X500 = bundled_airframes()["nano"], bundled_airframes()["x500"]
ZERO = (0.0, 0.0, 0.0)


def hover(airframe, wind, seconds=10, target=(0.0, 0.0, 10.0), **factors):
    """The state after a while."""
    state = np.zeros(dynamics.STATE_SIZE)
    state[2] = 10
    model = dynamics.constants(airframe, **factors)
    dynamics.follow(model, state, target, ZERO, ZERO, 0.0, wind, 0.0, 200 * (seconds + 1))
    return state


def test_it_leans_into_the_wind_by_drag_over_weight():
    state = hover(NANO, 8.0)
    drag_n, weight_n = 0.5 * 1.225 * 0.015 * 64, 0.18 * 9.80665
    assert state[:3] == pytest.approx((0, 0, 10), abs=1e-3)
    assert state[7] == pytest.approx(-math.atan(drag_n / weight_n), rel=1e-3)


def test_a_heavier_vehicle_holds_its_height():
    state = hover(X500, 0.0, mass_factor=1.21)
    assert state[2] == pytest.approx(10, abs=0.01)


def test_saturated_it_is_blown_away_but_keeps_its_height():
    state = hover(NANO, 25.0)
    assert state[3] == pytest.approx(25 - NANO.top_airspeed_m_s, abs=0.2)
    assert state[2] == pytest.approx(10, abs=0.05)


@pytest.mark.parametrize("yaw_setpoint", [0.0, 0.5])
def test_it_flies_straight_while_its_nose_turns(yaw_setpoint):
    state = np.zeros(dynamics.STATE_SIZE)
    state[2], state[8], state[dynamics.YAW_SETPOINT] = 10, math.pi / 2, yaw_setpoint
    dynamics.follow(
        dynamics.constants(X500), state, (1.0, 0.0, 10.0), ZERO, ZERO, 0.0, 0.0, 0.0, 100
    )
    assert state[0] > 0.1 and abs(state[1]) < 0.3 * state[0]


def test_the_rotors_limit_the_climb():
    state = hover(NANO, 0.0, seconds=0, target=(0.0, 0.0, 1000.0))
    assert 0.6 * 9.81 < state[5] < 9.81  # thrust is at most twice the weight


def test_the_roll_out_prices_a_steady_leg_as_power_times_time():
    leg, _ = through(0.0, (0, 0, 0), 0.0, [Waypoint((100.0, 0.0, 0.0), 1.0, 0.0)], 3.0)
    energies = EnergyPrediction(NANO, max_wind=12.0).of(leg.flat(), (0.0, 3.0))
    watts = PowerModel(NANO).level_w(np.array([math.hypot(1, 3), 13.0, 5.0]))
    assert energies == pytest.approx(100.33 * watts, rel=5e-3)  # a brisk wind beats a calm

import math

import numpy as np
import pytest

from uav_router.vehicle.airframe import bundled_airframes
from uav_router.vehicle.power import FullThrust, power_now_w, power_w

NANO = bundled_airframes()["nano"]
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
    for airframe in bundled_airframes().values():
        single = [power_now_w(airframe, *row) for row in zip(air, acceleration, strict=True)]
        assert power_w(airframe, air, acceleration) == pytest.approx(single)

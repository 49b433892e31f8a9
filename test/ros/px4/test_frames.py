import math
import random

import numpy as np
import pytest

from uav_router.ros.px4 import frames
from uav_router.ros.px4.sample_clock import SampleClock


def test_north_east_down_is_east_north_up():
    assert frames.to_enu((1.0, 2.0, 3.0)) == (2.0, 1.0, -3.0)
    assert frames.to_ned((2.0, 1.0, -3.0)) == (1.0, 2.0, 3.0)


@pytest.mark.parametrize(
    ("q", "forward", "up"),
    [
        ((1, 0, 0, 0), (0, 1, 0), (0, 0, 1)),  # level, facing north
        ((math.sqrt(0.5), 0, 0, math.sqrt(0.5)), (1, 0, 0), (0, 0, 1)),  # facing east
        ((math.sqrt(0.5), math.sqrt(0.5), 0, 0), (0, 1, 0), (1, 0, 0)),  # rolled onto its right
    ],
)
def test_attitudes(q, forward, up):
    assert frames.attitude(q)[:, 0] == pytest.approx(forward)
    assert frames.thrust_axis(q) == pytest.approx(up)


@pytest.mark.parametrize("seed", range(5))
def test_uneven_delays_do_not_reach_the_times_of_samples(seed):
    draw, clock, drift = random.Random(seed), SampleClock(), 1 + 0.005 * (seed - 2)
    stamps = np.arange(20, 80, 0.04)
    times = np.array([clock.time_of(500 + drift * s + draw.uniform(0, 0.15), s) for s in stamps])
    assert np.diff(times) == pytest.approx(0.04, rel=0.051)
    assert times - (500 + drift * stamps) == pytest.approx(0.075, abs=0.1)


def test_a_jump_of_px4s_clock_is_not_a_jump_in_time():
    clock = SampleClock()
    stamps = (5.0, 5.04, 1.7e9, 1.7e9 + 0.04, 0.5)
    times = [clock.time_of(100 + 0.04 * n, stamp) for n, stamp in enumerate(stamps)]
    assert times == pytest.approx([100, 100.04, 100.08, 100.12, 100.16], abs=1e-4)

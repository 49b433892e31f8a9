import random

import pytest

from uav_router.ros.simulators.pace import Pace

STEP_S = 0.04


def clock_after(seconds, *stamps):
    """Each of `stamps` maps the wall's time to one autopilot's, or to None."""
    wall = 0.0
    pace = Pace([lambda stamp=stamp: stamp(wall) for stamp in stamps], STEP_S)
    steps = []
    while wall < seconds:
        steps.append(pace.steps(wall))
        wall += STEP_S
    return sum(steps) * STEP_S, steps


@pytest.mark.parametrize("factor", [0.3, 0.8, 1.0, 1.2])
def test_the_clock_keeps_the_simulations_pace(factor):
    assert clock_after(60, lambda t: 500 + factor * t)[0] == pytest.approx(60 * factor, abs=0.2)


def test_jitter_does_not_reach_the_clock():
    noise = random.Random(1)
    _, steps = clock_after(20, lambda t: t - noise.uniform(0, 0.03))
    assert set(steps[100:]) == {1}


def test_it_follows_another_autopilot_when_one_dies():
    _, steps = clock_after(20, lambda t: t if t < 10 else None, lambda t: 77 + t)
    assert set(steps[10:]) == {1}


def test_time_rests_while_the_simulation_does_but_not_for_ever():
    assert clock_after(10, lambda t: None)[0] == pytest.approx(10, abs=0.1)
    assert clock_after(14, lambda t: t if t < 10 else None)[0] == pytest.approx(10, abs=0.1)
    assert clock_after(30, lambda t: t if t < 10 else None)[0] == pytest.approx(25, abs=0.1)

import math

import numpy as np
import pytest

from uav_router.mission.model import Mission
from uav_router.sim.wind import wind_model


def model(seed=0, **simulation):
    fields = {"goals": [], "vehicles": [], "seed": seed, "simulation": simulation}
    return wind_model(Mission.model_validate(fields))


@pytest.mark.parametrize(("bearing", "velocity"), [(270, (8, 0)), (0, (0, -8)), (90, (-8, 0))])
def test_wind_blows_away_from_its_bearing(bearing, velocity):
    assert model(wind={"speed": 8, "from": bearing})(3.0) == pytest.approx(velocity, abs=1e-9)


def test_the_papers_pattern_blows_for_30_of_every_40_seconds():
    wind = model(wind={"pattern": "paper", "speed": 2})
    starts = range(0, 2000, 40)
    assert all(wind(t) == wind(t + 29.9) and wind(t + 30) == (0, 0) for t in starts)
    assert {wind(t) for t in starts} == {(2, 0), (-2, 0), (0, 2), (0, -2)}


def test_the_seed_alone_decides():
    def record(seed, times):
        wind = model(seed, wind={"pattern": "paper", "speed": 2}, gusts=1)
        return {t: wind(t) for t in times}

    times = range(0, 400, 7)
    assert record(1, times) == record(1, reversed(times)) != record(2, times)


def test_a_record_is_interpolated_and_held_at_its_ends():
    wind = model(wind={"samples": [[10, 0, 4], [20, 2, 0], [20, 5, 5]]})
    assert [wind(t) for t in (0, 15, 20, 99)] == [(0, 4), (1, 2), (5, 5), (5, 5)]


def test_gusts_have_their_stated_size_and_no_steps():
    wind = model(wind={"speed": 3, "from": 270}, gusts=1.5)
    samples = np.array([wind(t) for t in np.arange(0, 2048, 0.3)])
    assert samples.mean(axis=0) == pytest.approx([3, 0], abs=0.05)
    assert samples.std(axis=0) == pytest.approx([1.5, 1.5], rel=0.05)
    assert max(math.dist(wind(t), wind(t + 0.01)) for t in np.arange(2040, 2056, 0.01)) < 0.1

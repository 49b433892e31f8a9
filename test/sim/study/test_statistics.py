import math

import numpy as np
import pytest

from uav_router.sim.study.statistics import mean_of, saving_of


def test_the_interval_of_a_mean_is_students():
    assert mean_of([8, 10, 12]) == pytest.approx((10, 4.303 * 2 / math.sqrt(3)), rel=1e-3)


def test_one_sample_has_no_interval_and_none_has_no_saving():
    mean, margin = saving_of([3], [4])
    assert mean == 0.25 and math.isnan(margin)
    assert math.isnan(saving_of([], []).mean)


def test_pairing_cancels_what_the_map_does_to_both():
    assert saving_of([75, 150, 750], [100, 200, 1000]) == pytest.approx((0.25, 0))


def test_the_interval_of_a_saving_holds_the_truth_95_times_in_100():
    random = np.random.default_rng(0)
    hits = 0
    for _ in range(2000):
        sizes = random.uniform(50, 150, 30)
        ours, theirs = sizes * random.normal([[0.7], [1.0]], 0.08, (2, 30))
        mean, margin = saving_of(ours, theirs)
        hits += abs(mean - 0.3) <= margin
    assert hits / 2000 == pytest.approx(0.95, abs=0.015)

import numpy as np
import pytest

from uav_router.report.replay import colour, thinned


def test_thinning_keeps_the_corners_and_the_hover():
    t = np.arange(301) / 10
    x, y = np.interp(t, [0, 10, 20], [0, 50, 50]), np.interp(t, [20, 30], [0, 40])
    assert thinned(np.column_stack([t, x, y, 0 * t]))[:, 0].tolist() == [0, 10, 20, 30]


@pytest.mark.parametrize("seed", range(5))
def test_a_thinned_track_stays_within_five_centimetres_at_every_time(seed):
    pushes = np.random.default_rng(seed).normal(0, 0.003, (1000, 3))
    path = np.column_stack([np.arange(1000) / 10, pushes.cumsum(axis=0).cumsum(axis=0)])
    kept = thinned(path)
    errors = [np.interp(path[:, 0], kept[:, 0], kept[:, i]) - path[:, i] for i in (1, 2, 3)]
    assert np.linalg.norm(errors, axis=0).max() <= 0.05
    assert len(kept) < 250


def test_each_vehicle_has_a_colour_of_its_own():
    assert len({colour(vehicle) for vehicle in range(100)}) == 100

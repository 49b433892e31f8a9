import math
import random

import numpy as np
import pytest
import shapely

from uav_router.planning.trajectory import Trajectory, Waypoint, through


def test_a_straight_leg_is_a_trapezoid():
    # 2 s and 4 m to reach 4 m/s, the same to stop, and 12 m between.
    leg, passes = through(10.0, (0, 0, 5), 0.0, [Waypoint((20, 0, 5), 4.0, 0.0)], 2.0)
    assert passes == pytest.approx([17.0])
    assert leg.at(11.0) == pytest.approx((1, 0, 2, 0, 2, 0, 5, 0, 0))
    assert leg.at(13.5) == pytest.approx((10, 0, 4, 0, 0, 0, 5, 0, 0))
    assert leg.at(99.0) == (20, 0, 0, 0, 0, 0, 5, 0, 0)


def test_too_fast_to_stop_is_refused():
    assert through(0.0, (0, 0, 5), 4.0, [Waypoint((3.9, 0, 5), 4.0, 0.0)], 2.0) is None
    assert through(0.0, (0, 0, 5), 4.0, [Waypoint((4.1, 0, 5), 4.0, 0.0)], 2.0)


@pytest.mark.parametrize("seed", range(60))
def test_any_path_is_flown_smoothly_within_limits_and_tolerance(seed):
    draw = random.Random(seed)
    scale, top, limit, tolerance = draw.choice((1, 10, 100)), draw.uniform(1, 15), 3.0, 0.3
    points = [tuple(draw.uniform(0, scale) for _ in "xyh") for _ in range(draw.randint(2, 8))]
    waypoints = [Waypoint(point, top * draw.uniform(0.3, 1), tolerance) for point in points[1:]]
    leg, passes = through(0.0, points[0], 0.0, waypoints, limit)

    for t, x, y, vx, vy, _, _, level, climb, _ in leg.pieces[1:]:
        assert leg.point_at(t - 1e-10) == pytest.approx((x, y, level), abs=1e-6)
        assert leg.velocity_at(t - 1e-10) == pytest.approx((vx, vy, climb), abs=1e-6)
    samples = np.array([leg.at(t) for t in np.linspace(0, leg.end_time, 400)])
    assert np.linalg.norm(samples[:, [2, 3, 7]], axis=1).max() <= top + 1e-9
    assert np.linalg.norm(samples[:, [4, 5, 8]], axis=1).max() <= limit + 1e-6
    for side in ([0, 1], [0, 2], [1, 2]):  # as seen along each axis
        line, flown = np.array(points)[:, side], samples[:, [0, 1, 6]][:, side]
        assert (
            shapely.distance(shapely.LineString(line), shapely.points(flown)).max()
            <= tolerance + 1e-9
        )
    for point, time in zip(points[1:], passes, strict=True):
        assert math.dist(leg.point_at(time), point) <= tolerance + 1e-9
    assert Trajectory.from_flat(leg.flat()).pieces == leg.pieces

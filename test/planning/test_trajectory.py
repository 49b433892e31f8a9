import math
import random

import numpy as np
import pytest
import shapely

from uav_router.planning.trajectory import Trajectory, Waypoint, through


def test_a_straight_leg_is_a_trapezoid():
    # 2 s and 4 m to reach 4 m/s, the same to stop, and 12 m between.
    leg, passes = through(10.0, (0, 0), 0.0, [Waypoint((20, 0), 4.0, 0.0)], 2.0)
    assert passes == pytest.approx([17.0])
    assert leg.at(11.0) == pytest.approx((1, 0, 2, 0, 2, 0))
    assert leg.at(13.5) == pytest.approx((10, 0, 4, 0, 0, 0))
    assert leg.at(99.0) == (20, 0, 0, 0, 0, 0)


def test_too_fast_to_stop_is_refused():
    assert through(0.0, (0, 0), 4.0, [Waypoint((3.9, 0), 4.0, 0.0)], 2.0) is None
    assert through(0.0, (0, 0), 4.0, [Waypoint((4.1, 0), 4.0, 0.0)], 2.0)


@pytest.mark.parametrize("seed", range(60))
def test_any_path_is_flown_smoothly_within_limits_and_tolerance(seed):
    draw = random.Random(seed)
    scale, top, limit, tolerance = draw.choice((1, 10, 100)), draw.uniform(1, 15), 3.0, 0.3
    points = [(draw.uniform(0, scale), draw.uniform(0, scale)) for _ in range(draw.randint(2, 8))]
    waypoints = [Waypoint(point, top * draw.uniform(0.3, 1), tolerance) for point in points[1:]]
    leg, passes = through(0.0, points[0], 0.0, waypoints, limit)

    for piece in leg.pieces[1:]:
        assert leg.at(piece[0] - 1e-10)[:4] == pytest.approx(piece[1:5], abs=1e-6)
    samples = np.array([leg.at(t) for t in np.linspace(0, leg.end_time, 400)])
    assert np.hypot(*samples[:, 2:4].T).max() <= top + 1e-9
    assert np.hypot(*samples[:, 4:6].T).max() <= limit + 1e-6
    off_path = shapely.distance(shapely.LineString(points), shapely.points(samples[:, :2]))
    assert off_path.max() <= tolerance + 1e-9
    for point, time in zip(points[1:], passes, strict=True):
        assert math.dist(leg.at(time)[:2], point) <= tolerance + 1e-9
    assert Trajectory.from_flat(leg.flat()).pieces == leg.pieces

import math
from itertools import pairwise

import pytest
import shapely

from uav_router.mission.tuning import Tuning
from uav_router.planning.free_space import FreeSpace
from uav_router.planning.hexagon_a_star import HexagonGrid, default_side_m
from uav_router.planning.replanning_interval import highest_risk, replanning_interval_s
from uav_router.vehicle.airframe import bundled_airframes
from uav_router.vehicle.power import FullThrust

MODEL = FullThrust(bundled_airframes()["nano"])
FIELD = shapely.box(-20, -20, 40, 40)
PITCH = math.sqrt(3)


def test_a_path_between_centres_follows_the_six_directions():
    # Three steps east and four to the north-east.
    path = HexagonGrid(FreeSpace(FIELD), 1, MODEL).path((0, 0), (5 * PITCH, 6), (0, 0))
    assert sum(math.dist(a, b) for a, b in pairwise(path)) == pytest.approx(7 * PITCH)
    assert {
        round(math.degrees(math.atan2(b[1] - a[1], b[0] - a[0]))) for a, b in pairwise(path)
    } == {0, 60}


def test_it_goes_round_an_obstacle():
    wall = shapely.box(9, -10, 11, 10)
    path = HexagonGrid(FreeSpace(FIELD - wall), 1, MODEL).path((0, 0), (20, 0), (2, 0))
    assert not wall.buffer(-0.01).intersects(shapely.LineString(path))


def test_wind_stronger_than_the_vehicle_leaves_no_way_upwind():
    grid = HexagonGrid(FreeSpace(FIELD), 1, MODEL)
    assert grid.path((0, 0), (10, 0), (-25, 0)) is None
    assert grid.path((0, 0), (10, 0), (25, 0))


def test_the_default_side_is_a_metre_on_the_papers_maps_and_grows_with_the_field():
    assert default_side_m(((0, 0), (104, 0), (104, 60), (0, 60))) == 1
    assert 10 < default_side_m(((0, 0), (1000, 0), (1000, 1000), (0, 1000))) < 15


def test_risk_and_interval_follow_the_papers_formulas():
    # (12 - 10) / (16 - 8) for the first rival; the second can never be cheaper.
    assert highest_risk(0, worst_j=(12, 16, 30), best_j=(8, 10, 20)) == 0.25
    assert replanning_interval_s(0.25, Tuning(alpha=2, beta=1)) == 10
    assert replanning_interval_s(highest_risk(0, (12,), (8,)), Tuning(longest_interval=33)) == 33

import json
import math
import os
import random
from itertools import pairwise
from pathlib import Path

import pytest
import shapely
from team.states import ground_of, mission_of

from uav_router.mission.geofence import fitted
from uav_router.mission.model import Origin
from uav_router.mission.places import Circle, Goal, Obstacle
from uav_router.mission.zones import obstacle_shape
from uav_router.ros.px4.setup.fence import geofence_of
from uav_router.ros.px4.setup.parameters import RELEASES, RULES, Job, safe_values
from uav_router.ros.px4.setup.returns import returns_of

SQUARE = ((-100, -100), (100, -100), (100, 100), (-100, 100))


def site(pads=((0, 0), (12, 0), (24, 0)), **changes):
    return mission_of([(0, 50)], pads).model_copy(update={"area": SQUARE, "altitude": 20} | changes)


def tower(height):
    return Obstacle(circle=Circle(x=50, y=50, radius=5), height=height)


@pytest.mark.parametrize(
    ("changes", "heights"),
    [
        ({}, (32, 36, 40)),  # above the third vehicle's 28 m
        ({"obstacles": (tower(50),)}, (56.5, 60.5, 64.5)),  # 2.5 m to clear it, and one gap
        ({"goals": (Goal(id="g", x=0, y=50, height=70),)}, (74, 78, 82)),
        ({"goals": (Goal(id="g", line=((0, 20, 30), (0, 60, 90))),)}, (94, 98, 102)),
    ],
)
def test_returns_lie_above_the_work_and_the_obstacles_and_apart(changes, heights):
    returns = returns_of(site(**changes))
    assert returns.heights_m == pytest.approx(heights) and not returns.doubts


def test_returns_over_a_slope_count_from_each_pad():
    pads = ((-80, 0), (0, 0), (80, 0))
    mission = site(pads, ground=ground_of(lambda x, y: 0.1 * x))
    above_origin = [
        h + 0.1 * x for h, (x, _) in zip(returns_of(mission).heights_m, pads, strict=True)
    ]
    assert above_origin[0] >= 10 + 28 + 4  # the highest ground, the highest vehicle, and a gap
    assert all(4 <= b - a < 4.5 for a, b in pairwise(above_origin))


@pytest.mark.parametrize(
    ("changes", "doubt"),
    [
        ({"obstacles": (tower(None),)}, "cannot be flown over"),
        ({"obstacles": (tower(119),)}, "cannot be flown over"),
        ({"area": (*SQUARE, (-50, 0))}, "leave the area"),
        ({"ceiling": 30}, "no room for it above the work"),
        ({"ceiling": 22}, "pass the ceiling"),
        ({"pads": ((0, 0), (2.5, 0))}, "too close"),
    ],
)
def test_a_return_that_is_not_safe_says_why(changes, doubt):
    returns = returns_of(site(**changes))
    assert doubt in " ".join(returns.doubts)
    assert all(b - a >= 4 for a, b in pairwise(returns.heights_m))
    assert all(top >= h for top, h in zip(returns.ceilings_m, returns.heights_m, strict=True))


def test_an_obstacle_that_may_be_flown_over_is_no_fence():
    geofence = geofence_of(site(obstacles=(tower(10),), origin=Origin(lat=47, lon=8)))
    assert len(geofence.fences) == 1 and "1 obstacle that may be flown over" in geofence.gaps[0]


@pytest.mark.parametrize("seed", range(20))
def test_a_fitted_fence_has_few_points_and_shuts_out_no_free_air(seed):
    draw = random.Random(seed)

    def star(x, y, radius, corners):
        rays = ((math.tau * n / corners, radius * draw.uniform(0.6, 1)) for n in range(corners))
        return tuple((x + r * math.cos(angle), y + r * math.sin(angle)) for angle, r in rays)

    places = [
        (draw.uniform(-150, 150), draw.uniform(-150, 150)) for _ in range(draw.randint(0, 25))
    ]
    obstacles = [
        Obstacle(polygon=star(*p, draw.uniform(1, 30), draw.randint(3, 40))) for p in places
    ]
    mission, most = site(area=star(0, 0, 400, draw.randint(4, 150))), draw.choice((16, 64))
    fit = fitted(mission, obstacles, most)
    assert len(fit.area) + sum(len(o.polygon) for o in fit.obstacles) <= most
    assert shapely.Polygon(fit.area).covers(shapely.Polygon(mission.area))
    solid = shapely.union_all([obstacle_shape(o) for o in obstacles]).buffer(1e-6)
    assert all(solid.covers(obstacle_shape(o)) for o in fit.obstacles)
    assert fit.obstacles or not obstacles


def test_the_manual_shows_the_table():
    manual = (Path(__file__).parents[4] / "docs" / "prepare.md").read_text()
    for rule in RULES:
        assert f"| `{rule.name}` | {rule.shown} | {rule.why[0].upper()}{rule.why[1:]} |" in manual


@pytest.mark.skipif("PX4_DIR" not in os.environ, reason="PX4_DIR names no built PX4 tree")
def test_px4_has_the_parameters_with_their_types():
    listed = Path(os.environ["PX4_DIR"], "build", "px4_sitl_default", "parameters.json")
    types = {p["name"]: p["type"] for p in json.loads(listed.read_text())["parameters"]}
    assert {rule.name for rule in RULES if rule.releases == RELEASES} <= types.keys()
    for name, value in safe_values(Job(site(), 0, 7), types).items():
        assert types[name] == ("Int32" if isinstance(value, int) else "Float"), name

import math
import random

import numpy as np
import pytest
import shapely

from uav_router.airspace.vehicle_map import VehicleMap
from uav_router.mission.edit import Edit, EditKind
from uav_router.mission.model import Mission
from uav_router.planning.performance import HURRY, Performance
from uav_router.planning.site_map import unreachable_goals
from uav_router.planning.steering import Target
from uav_router.planning.trajectory import Trajectory
from uav_router.vehicle.airframe import bundled_airframes
from uav_router.vehicle.power import PowerModel

BLOCK = [(40, 20), (60, 20), (60, 80), (40, 80)]


def field(goals=((90, 50),), pads=((10, 50),), **fields):
    return Mission.model_validate(
        {
            "area": [(0, 0), (100, 0), (100, 100), (0, 100)],
            "obstacles": [{"polygon": BLOCK}],
            "goals": [{"id": f"g{i}", "x": x, "y": y} for i, (x, y) in enumerate(goals)],
            "vehicles": [{"id": f"v{i}", "x": x, "y": y} for i, (x, y) in enumerate(pads)],
            **fields,
        }
    )


def test_each_unreachable_goal_has_its_reason():
    wall = {"polygon": [(80, -1), (82, -1), (82, 101), (80, 101)]}
    goals = [(20, 50), (50, 50), (120, 50), (39, 50), (90, 50), (37.8, 50)]
    reasons = unreachable_goals(field(goals, obstacles=[{"polygon": BLOCK}, wall]))
    assert sorted(reasons) == [1, 2, 3, 4]
    for goal, word in ((1, "inside"), (2, "outside"), (3, "clearance"), (4, "cut it off")):
        assert word in reasons[goal]


def test_a_lower_vehicle_keeps_out_of_a_higher_ones_column_but_not_the_reverse():
    mission = field(pads=[(10, 10), (20, 10), (30, 10)])
    assert (
        shapely.LineString(VehicleMap(mission, 0).path((10, 10), (36, 10))).distance(
            shapely.Point(20, 10)
        )
        > 4.5
    )
    assert VehicleMap(mission, 2).path((30, 10), (5, 10)) == [(30, 10), (5, 10)]
    assert not VehicleMap(mission, 0).columns.users


def test_close_pads_and_goals_over_pads_are_shared():
    assert VehicleMap(field(pads=[(10, 10), (12, 10), (30, 10)]), 0).columns.shared == {0, 1}
    columns = VehicleMap(field(goals=[(30, 11)], pads=[(10, 10), (30, 10)]), 0).columns
    assert (columns.shared, columns.users) == ({1}, [0, 1])


def test_a_new_zone_blocks_its_goals_and_leads_a_vehicle_out():
    zone = Edit(EditKind.KEEP_OUT, values=(80.0, 50.0, 12.0), key=2)
    vehicle_map = VehicleMap(field(goals=[(85, 50), (20, 20)]), 0, [zone])
    assert vehicle_map.blocked_from((10, 50)) == [0]
    way_out = vehicle_map.path((80, 45), (20, 20))
    assert math.dist(way_out[1], (80, 50)) > 14


@pytest.mark.parametrize("seed", range(10))
def test_turning_at_any_moment_never_jumps_or_breaks_the_clearance(seed):
    draw, steering = random.Random(seed), VehicleMap(field(), 0).steering(Performance(field(), 0))
    trajectory, now = Trajectory.resting(0.0, (10.0, 50.0, 20.0)), 0.0
    for _ in range(15):
        target = (draw.choice((4, 64)) + draw.uniform(0, 32), draw.uniform(4, 96))
        before = trajectory.at(now)
        if draw.random() < 0.2:
            trajectory = steering.stop(trajectory.since(now), now + 0.1)
        else:
            trajectory, _ = steering.towards(
                trajectory.since(now), now + 0.1, [Target(target)], lambda a, b: 12
            )
            assert trajectory.end == target
        assert trajectory.at(now)[:4] == pytest.approx(before[:4])
        for piece in trajectory.pieces[1:]:
            assert trajectory.at(piece[0] - 1e-10)[:4] == pytest.approx(piece[1:5], abs=2e-3)
        line = shapely.multipoints(
            [trajectory.at(t)[:2] for t in np.linspace(now, trajectory.end_time, 200)]
        )
        assert line.distance(shapely.Polygon(BLOCK)) >= 2.74  # clearance and tracking allowance
        assert shapely.box(2.74, 2.74, 97.26, 97.26).covers(line)
        now += draw.uniform(0.2, 6)


def test_a_draggy_vehicle_flies_below_its_top_speed_and_faster_downwind():
    draggy = bundled_airframes()["nano"].model_copy(
        update={"max_speed_m_s": 30.0, "max_tilt_deg": 60.0}
    )
    pad = {"id": "v", "x": 10, "y": 10, "airframe": "draggy"}
    performance = Performance(
        field(vehicles=[pad], airframes={"draggy": draggy}, max_speed=30, max_wind=0), 0
    )
    speeds = np.arange(1, 18, 0.1)
    best = speeds[(PowerModel(draggy).level_w(speeds) / speeds).argmin()]
    assert performance.speed((0, 0), (1, 0), (0, 0)) == pytest.approx(best, abs=0.3)
    assert performance.speed((0, 0), (1, 0), (2, 0)) > performance.speed((0, 0), (1, 0), (-2, 0))
    assert performance.speed((0, 0), (1, 0), (0, 0), HURRY) > best + 4

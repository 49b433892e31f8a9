"""Lines and surveys: their keys, the lines that cover a polygon, and the stretches."""

import math
import random
from itertools import pairwise

import pytest
import shapely

from uav_router.errors import InputError
from uav_router.mission.work import parts_of
from uav_router.mission.zones import obstacle_shape
from uav_router.planning.site_map import unreachable_goals

SQUARE = "[[0, 0], [100, 0], [100, 100], [0, 100]]"


@pytest.mark.parametrize(
    ("goal", "cause"),
    [
        ("survey: [[0, 0], [90, 90], [90, 0], [0, 90]], spacing: 9", r"goals\[0\].survey.*crosses"),
        (f"survey: {SQUARE}, spacing: 0", r"spacing: must be greater than or equal to 0.1"),
        (f"survey: {SQUARE}", "needs `spacing`"),
        (
            f"survey: {SQUARE}, spacing: 9, holes: [[[90, 5], [190, 5], [190, 50]]]",
            "holes must lie inside",
        ),
        ("line: [[5, 5]]", r"line: a line has 2 to"),
        ("line: [[5, 5], [5, 5]]", "two or more points that lie apart"),
        ("line: [[0, 0], [5, 5, high]]", r"line\[1\].height: expected a number"),
        ("line: [[0, 0], [5, 5]], height: 9, frame: sea", "'ground' or 'origin'"),
        ("line: [[0, 0], [5, 5]], dwell: 3", "`dwell` is for a point"),
        ("x: 5, y: 5, photo_every: 3", "`photo_every` is for a line or a survey"),
        ("survey: [[0, 0], [90000, 0], [0, 90000]], spacing: 100", "limit of 5,000 km of lines"),
        ("line: [[0, 0], [90000, 0]], photo_every: 0.1", "limit of 500,000 photos"),
    ],
)
def test_bad_input_is_named(load, goal, cause):
    with pytest.raises(InputError, match=f"m.yaml, line 1.*{cause}"):
        load(f"goals: [{{{goal}}}]")


def test_spare_batteries_need_a_return_to_the_pad(load):
    with pytest.raises(InputError, match="finish: home"):
        load("goals: [[9, 9]]\nfinish: land", batteries=2)


def test_stretches_join_up_and_hold_each_photo_once(load):
    mission = load(
        "goals: [[5, 5], {line: [[0, 0], [0, 100], [75, 100, 45]], photo_every: 10}, [9, 9]]"
    )
    parts = parts_of(mission)
    assert (parts[0], parts[2]) == (mission.goals[0], mission.goals[2])
    stretches = [parts[1], *parts[3:]]
    assert all(a.line[-1] == b.line[0] for a, b in pairwise(stretches))
    assert (stretches[0].line[0], stretches[-1].line[-1]) == ((0, 0, 20), (75, 100, 45))
    photos, start_m = [], 0.0
    for stretch in stretches:
        photos, start_m = photos + [start_m + m for m in stretch.photos], start_m + stretch.length_m
    assert photos == pytest.approx([*range(0, 171, 10), 100 + math.hypot(75, 25)])


def test_only_the_part_of_a_line_that_meets_an_obstacle_is_out_of_reach(load):
    text = "goals: [{line: [[0, 0], [200, 0]], height: %s}]\n"
    text += "obstacles: [{circle: {x: 100, y: 0, radius: 10}, height: 30}]"
    mission = load(text % 25)
    left_m = sum(parts_of(mission)[number].length_m for number in unreachable_goals(mission))
    assert 20 + 2 * 2 < left_m < 20 + 2 * 4.5
    assert not unreachable_goals(load(text % 40))


def test_the_part_of_a_survey_outside_the_area_is_reported(load):
    area = "area: [[-20, -20], [120, -20], [120, 60], [-20, 60]]"
    mission = load(f"goals: [{{survey: {SQUARE}, spacing: 20, angle: 0}}]\n{area}")
    left = unreachable_goals(mission)
    assert set(left.values()) == {"it leaves the area"}
    assert sum(parts_of(mission)[number].length_m for number in left) == pytest.approx(200, abs=2)


def test_the_lines_run_along_the_field_and_across_a_strong_wind_where_that_is_cheaper(load, write):
    assert (
        load("goals: [{survey: [[0, 0], [400, 0], [400, 60], [0, 60]], spacing: 20}]")
        .goals[0]
        .angle
        == 90
    )
    # With body drag, the leg into the wind costs more than the leg with it saves.
    keys = f"goals: [{{survey: {SQUARE}, spacing: 10}}]\nvehicles: [{{airframe: sih}}]"
    angles = {load(keys, wind=wind).goals[0].angle for wind in ("6@0", "6@90")}
    assert angles == {0, 90}


@pytest.mark.parametrize("seed", range(12))
def test_any_polygon_is_covered_by_lines_that_can_be_flown(load, seed):
    draw, spacing = random.Random(seed), 12 + seed
    rays = [(math.tau * (n + draw.random()) / 9, draw.uniform(80, 200)) for n in range(9)]
    ring = [[r * math.cos(angle), r * math.sin(angle)] for angle, r in rays]
    holes = [[[20, 10], [50, 10], [40, 40]]]
    mast = {"circle": {"x": -30, "y": draw.uniform(-20, 20), "radius": draw.uniform(3, 25)}}
    mission = load(
        {"goals": [{"survey": ring, "holes": holes, "spacing": spacing}], "obstacles": [mast]}
    )
    wanted = shapely.Polygon(ring, holes).difference(obstacle_shape(mission.obstacles[0]))
    lines = shapely.MultiLineString([part.outline for part in parts_of(mission)])
    assert wanted.difference(lines.buffer(spacing / 2)).area < 0.01 * wanted.area
    assert lines.length < 1.25 * wanted.area / spacing
    assert not unreachable_goals(mission)

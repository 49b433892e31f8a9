"""What ground stations' and DJI's files describe carries over: heights, lines, speeds, photos."""

import io
import json
import math
import zipfile
from pathlib import Path

import pytest
from mission.test_ground_stations import item, plan

from uav_router.errors import InputError
from uav_router.mission.load import load_mission, mission_json

CASES = Path(__file__).parent / "cases"


def case(name, **options):
    return load_mission(CASES / name, **options)


def rounded(points):
    return [tuple(round(value) for value in point) for point in points]


def with_params(command, *params):
    return {"command": command, "frame": 2, "params": [*params, *[0] * (7 - len(params))]}


def test_a_survey_keeps_its_lines_and_photos():
    goals = case("survey_lines.plan").goals
    assert [sorted(rounded(goal.line)) for goal in goals] == [
        [(x, 30), (x, 230)] for x in range(30, 131, 20)
    ]
    assert {(goal.height, goal.frame, goal.photo_every) for goal in goals} == {(40, "origin", 10)}
    assert len(case("survey_lines.plan", points_only=True).goals) == 12


def test_a_terrain_following_survey_brings_its_ground(notes):
    mission = case("terrain_survey.plan", notes=notes)
    assert [goal.height for goal in mission.goals] == pytest.approx(range(20, 121, 20), abs=0.01)
    for goal in mission.goals:  # cells of 5 m round off a bend in a slope of 1 in 3
        assert goal.height - mission.ground_at(goal.x, 130.0) == pytest.approx(20, abs=5 / 3 / 2)
    assert mission.ground_at(120.0, 130.0) == pytest.approx(30, abs=0.5)
    assert "interpolated" in " ".join(notes)


def test_waypoints_above_one_another_keep_their_heights():
    goals = case("facade_levels.plan").goals
    assert rounded((g.x, g.y, g.height, g.dwell) for g in goals) == [
        (40, 0, h, 5) for h in (10, 25, 40)
    ]


def test_a_structure_scan_becomes_closed_lines_that_face_an_obstacle():
    mission = case("structure_scan.plan")
    layers = [goal for goal in mission.goals if goal.line]
    assert [goal.height for goal in layers] == [25, 15]  # the middles of two layers from 30 to 10 m
    for goal in layers:
        corners = rounded(goal.line)
        assert corners[0] == corners[-1] and goal.facing == "right"
        start = corners.index((40, 40))
        assert (corners[:-1] * 2)[start : start + 4] == [(40, 40), (40, 80), (80, 80), (80, 40)]
    assert [obstacle.height for obstacle in mission.obstacles] == [30]


def test_a_scanned_structure_comes_with_the_goals_of_its_file(load):
    assert len(load(f"goals: {CASES / 'structure_scan.plan'}").obstacles) == 1


def test_speeds_and_delays_carry_over(load):
    assert case("slow_plan.plan").max_speed == 3
    assert [
        g.dwell for g in case("nav_delay.plan").goals if rounded([(g.x, g.y)]) == [(50, 0)]
    ] == [60]
    legs = item(16, 0.001, 10), with_params(178, 1, 2), item(16, 0.002, 10), with_params(178, 1, 8)
    mission = load(plan(*legs, item(16, 0.003, 10)), "a.plan")
    assert (mission.max_speed, [goal.speed for goal in mission.goals[1:]]) == (8, [2, None])


@pytest.mark.parametrize(("second", "speed"), [(-1, 2), (-2, None)])
def test_a_scan_keeps_an_earlier_speed_unless_the_default_was_restored(load, second, speed):
    document = json.loads((CASES / "structure_scan.plan").read_text())
    changes = [with_params(178, 1, 2), with_params(178, 1, second)]
    document["mission"]["items"][:0] = changes
    mission = load(json.dumps(document), "a.plan")
    assert {goal.speed for goal in mission.goals if goal.line} == {speed}


def test_headings_and_single_photos_carry_over(load):
    turns = with_params(115, 90), with_params(203, 0, 0, 0, 0, 1), with_params(115, 180)
    goals = load(plan(item(16, 0.001, 10), *turns, with_params(2000, 0, 0, 1)), "a.plan").goals
    assert [(goal.heading, goal.photo) for goal in goals] == [(90, True), (180, True)]


def test_photos_by_time_become_photos_by_distance(load):
    start = with_params(178, 1, 4), item(16, 0.001, 10), with_params(2000, 0, 2.5)
    (line,) = load(plan(*start, item(16, 0.002, 10), with_params(2001)), "a.plan").goals
    assert (line.speed, line.photo_every) == (4, 10)


def test_heights_above_the_terrain_stay_so_and_get_a_warning(load, notes):
    (goal,) = load(plan(item(16, 0.001, 10, height=35, frame=10)), "a.plan").goals
    assert (goal.height, goal.frame) == (35, "ground")
    assert "taken to be level" in " ".join(notes)


def test_a_height_that_is_no_number_is_refused_with_its_place(load):
    with pytest.raises(InputError, match=r"items\[0\].*not a number.*--points-only"):
        load(plan(item(16, 0.001, 10, height=None)), "a.plan")


@pytest.mark.parametrize("name", ["dji_pilot.kmz", "dji_fly.kmz", "litchi.csv"])
def test_routes_for_dji_aircraft(name):
    goals = case(name).goals
    offsets = rounded((g.x - goals[0].x, g.y - goals[0].y, g.height, g.dwell) for g in goals)
    assert offsets == [(x, 0, 80, 10) for x in (0, 50, 100)]
    assert [goal.photo for goal in goals] == [name.endswith(".kmz")] * 3


def kmz(mode, group="", template=""):
    points = (
        f"<Placemark><Point><coordinates>10,{n / 1000}</coordinates></Point>"
        "<executeHeight>450</executeHeight><waypointSpeed>6</waypointSpeed>"
        f"{group * (not n)}</Placemark>"
        for n in range(3)
    )
    folder = f"<Folder><executeHeightMode>{mode}</executeHeightMode>{''.join(points)}</Folder>"
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr(
            "wpmz/template.kml", f"<kml><missionConfig>{template}</missionConfig></kml>"
        )
        archive.writestr("wpmz/waylines.wpml", f"<kml><missionConfig/>{folder}</kml>")
    return data.getvalue()


def photos_until(end):
    return (
        f"<actionGroup><actionGroupStartIndex>0</actionGroupStartIndex><actionGroupEndIndex>{end}"
        "</actionGroupEndIndex><actionTriggerType>multipleDistance</actionTriggerType>"
        "<actionTriggerParam>12</actionTriggerParam>"
        "<action><actionActuatorFunc>takePhoto</actionActuatorFunc></action></actionGroup>"
    )


def test_dji_photos_that_end_where_they_begin_make_no_line(load):
    content = kmz("WGS84", photos_until(0), "<takeOffRefPoint>0,10,400</takeOffRefPoint>")
    assert [goal.is_a_point for goal in load(content, "a.kmz").goals] == [True] * 3


def test_a_dji_mapping_line_counts_its_heights_from_the_take_off_point(load):
    content = kmz("WGS84", photos_until(1), "<takeOffRefPoint>0,10,400</takeOffRefPoint>")
    line, point = load(content, "a.kmz").goals
    assert (rounded(line.line), line.height, line.speed, line.photo_every) == (
        [(0, 0), (0, 111)],
        50,
        6,
        12,
    )
    assert (round(point.y), point.height) == (221, 50)


@pytest.mark.parametrize(
    ("mode", "why"), [("WGS84", "how high the take-off"), ("moon", "not known")]
)
def test_dji_heights_that_cannot_be_placed_are_refused(load, mode, why):
    with pytest.raises(InputError, match=f"waylines.wpml, line 1.*{why}"):
        load(kmz(mode), "a.kmz")


def test_a_litchi_route_with_feet_a_photo_interval_and_a_gimbal(load, notes):
    head = (
        "latitude,longitude,altitude(ft),curvesize(ft),gimbalmode,altitudemode,photo_distinterval\n"
    )
    (line,) = load(head + "0,10,100,0,2,1,8\n0.001,10,100,0,0,1,-1\n", "a.csv").goals
    assert (line.height, line.frame, line.photo_every) == (30.48, "ground", 8)
    assert "the gimbal (waypoint 1)" in " ".join(notes)
    with pytest.raises(InputError, match="line 2: altitudemode 7"):
        load(head + "0,10,100,0,0,7,8\n", "a.csv")


def test_a_table_whose_name_column_holds_kinds_is_numbered_by_its_other_column():
    goals = case("wp_type_column.csv").goals
    assert [(goal.id, goal.height) for goal in goals] == [("1", 30), ("2", 30), ("3", 30)]


def test_a_tables_elevations_are_not_taken_for_heights(load, notes):
    assert load("x,y,alt\n10,0,512\n", "a.csv").goals[0].height is None
    assert "not carried over: the column 'alt'" in " ".join(notes)


def test_a_polygon_is_surveyed_only_with_a_spacing():
    with pytest.raises(InputError, match="--spacing"):
        case("field_only.kml")
    (survey,) = case("field_only.kml", spacing=20, height=45).goals
    assert (survey.id, survey.spacing, survey.height) == ("Field", 20, 45)
    assert math.dist(*survey.survey[::2]) == pytest.approx(math.hypot(200, 100), abs=0.1)


@pytest.mark.parametrize("name", ["terrain_survey.plan", "structure_scan.plan", "dji_fly.kmz"])
def test_the_stored_mission_loads_back_equal(load, name):
    mission = case(name, batteries=2)
    assert load(mission_json(mission), "stored.json") == mission

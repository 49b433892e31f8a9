"""Plans lie on the equator, where 0.001 degrees are 111.32 m east and 110.57 m north."""

from pathlib import Path

import pytest
import shapely

from uav_router.errors import InputError
from uav_router.mission.load import load_mission

SHARED = Path(__file__).parents[3] / "shared/data/missions"
CASES = Path(__file__).parent / "cases"
HOME = [0, 10, 400]


def item(command, lat=0.0, lon=0.0, height=30, param1=0, frame=3):
    params = [param1, 0, 0, None, lat, lon, height]
    return {"type": "SimpleItem", "command": command, "frame": frame, "params": params}


def plan(*items, **fence):
    mission = {"version": 2, "plannedHomePosition": HOME, "items": list(items)}
    return {"fileType": "Plan", "version": 1, "mission": mission, "geoFence": fence}


def square(half):
    return [[-half, 10 - half], [-half, 10 + half], [half, 10 + half], [half, 10 - half]]


def circle(lon, radius, inclusion):
    return {"inclusion": inclusion, "circle": {"center": [0, lon], "radius": radius}}


def places(mission):
    return [(round(goal.x), round(goal.y)) for goal in mission.goals]


NORTH, EAST = item(16, 0.001, 10), item(16, 0, 10.001, height=45, param1=4)


def test_with_points_only_waypoints_become_goals_and_the_rest_is_named(load, notes):
    items = item(22, 0, 10), NORTH, item(2000), EAST, item(42424), item(20)
    mission = load(plan(*items), "a.plan", points_only=True)
    assert all(goal.height is None and not goal.photo for goal in mission.goals)
    assert [(g.id, g.dwell) for g in mission.goals] == [("wp2", 0), ("wp4", 4)]
    assert places(mission) == [(0, 111), (111, 0)]
    assert (mission.vehicles[0].x, mission.vehicles[0].y, mission.altitude) == (0, 0, 45)
    for said in ("take-off (item 1)", "photos (item 3)", "42424", "return to launch", "30 to 45 m"):
        assert said in "\n".join(notes)


def test_heights_above_sea_level_count_from_home(load):
    assert load(plan(item(16, 0.001, 10, height=425, frame=0)), "a.plan").altitude == 25


def test_a_team_is_fitted_under_the_ceiling_only_if_little_is_lost(load):
    high = plan(item(16, 0.001, 10, height=120))
    assert load(high, "a.plan", vehicles=3, points_only=True).altitude == 112
    assert (
        load(high, "a.plan", vehicles=10, points_only=True).altitude == 120
    )  # they then ask for their air


def test_delays_add_to_the_dwell_of_the_goal_that_it_is_at(load, notes):
    waits = [item(93, param1=60, frame=2), item(19, param1=5)]
    after_landing = [item(21), item(93, param1=9, frame=2)]
    mission = load(plan(EAST, *waits, NORTH, item(93, param1=-1), *after_landing), "a.plan")
    assert [goal.dwell for goal in mission.goals] == [69, 0]
    assert "delay (items 5, 7)" in "\n".join(notes)


def test_a_change_of_home_places_the_pad_if_nothing_else_does():
    mission = load_mission(CASES / "set_home.waypoints")
    assert (mission.vehicles[0].x, mission.vehicles[0].y) == (0, 0)
    assert places(mission) == [(300, 0), (300, 50)]


def test_a_landing_pattern_is_named_and_the_waypoints_are_flown(notes):
    mission = load_mission(CASES / "landing_pattern.plan", notes=notes)
    assert places(mission) == [(200, 0), (200, 200)]
    assert "landing pattern" in notes[0]


def test_the_limit_on_goals_applies_before_further_grids_are_expanded(load):
    grid = {"spacing": 0.03, "angle": 0, "altitude": 30}
    survey = {"complexItemType": "survey", "grid": grid, "polygon": square(0.001)}
    with pytest.raises(InputError, match="limit of 20,000 goals"):
        load(plan(survey, survey, {"complexItemType": "never reached"}), "a.plan", points_only=True)
    with pytest.raises(InputError, match=r"items\[0\].*limit of 2,500 survey lines"):
        load(plan(*[survey | {"grid": grid | {"spacing": 0.11}}] * 100), "a.plan")


def test_fences(load):
    fenced = plan(
        NORTH,
        polygons=[{"inclusion": True, "polygon": square(0.002)}],
        circles=[circle(10.001, 20, False), circle(10.002, 400, True)],
    )
    mission = load(fenced, "a.plan")
    assert shapely.Polygon(mission.area).bounds == pytest.approx((-177, -221, 223, 221), abs=1)
    kept_out = mission.obstacles[0].circle
    assert (kept_out.x, kept_out.y, kept_out.radius) == pytest.approx((111.32, 0, 20), abs=0.01)


def test_a_survey_gives_its_waypoints(load):
    survey = {"complexItemType": "survey", "TransectStyleComplexItem": {"Items": [NORTH, EAST]}}
    assert places(load(plan(survey), "a.plan", points_only=True)) == [(0, 111), (111, 0)]
    (line,) = load(plan(survey), "a.plan").goals[:1]  # with no camera command, it is still a line
    assert [tuple(map(round, point)) for point in line.line] == [(0, 111, 30), (111, 0, 45)]


def test_an_old_survey_is_worked_out_from_its_grid(load):
    grid = {"spacing": 100, "angle": 90, "altitude": 40}
    document = plan({"complexItemType": "survey", "polygon": square(0.001), "grid": grid})
    (survey,) = load(document).goals
    assert (survey.spacing, survey.angle, survey.height) == (100, 90, 40)
    mission = load(document, points_only=True)
    assert set(places(mission)) == {(x, y) for x in (-111, 111) for y in (-100, 0, 100)}


def test_the_older_layouts(load):
    second = {"command": 16, "frame": 3, "params": [2, 0, 0, 0], "coordinate": [0.001, 10, 30]}
    first = {"type": "missionItem", "command": 16, "param1": 2, "coordinate": [0.001, 10, 30]}
    oldest = {"version": "1.0", "items": [first], "plannedHomePosition": {"coordinate": HOME}}
    older = load(plan(second, version=1, polygon=square(0.002)), "a.plan")
    assert places(older) == [(0, 111)]
    assert older.goals == load(oldest, "a.mission").goals
    assert older.goals[0].dwell == 2
    assert shapely.Polygon(older.area).area == pytest.approx(445.3 * 442.3, rel=1e-3)


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        (plan(NORTH, {"complexItemType": "StructureScan"}), r"items\[1\].CameraCalc: expected"),
        (plan(NORTH, {"complexItemType": "Spiral"}), "Spiral"),
        (plan({"complexItemType": "survey"}), "survey holds no waypoints"),
        (plan(item(16, 5, 5, frame=1)), "frame 1"),
        (plan(NORTH) | {"version": 2}, "newer"),
        (plan(NORTH, circles=[circle(10, 20, False)]), "home.*inside an obstacle"),
        (plan(NORTH, circles=[circle(10, 20, True), circle(10.01, 20, True)]), "do not overlap"),
        (plan(NORTH, polygons=[{"polygon": square(1)}]), "inclusion"),
        (plan(item(22, 0, 10)), "no goals"),
    ],
)
def test_refusals(load, document, cause):
    with pytest.raises(InputError, match=cause):
        load(document, "a.plan")


def test_a_fence_can_be_taken_from_a_plan_whose_items_cannot(load, write):
    fence = [{"inclusion": True, "polygon": square(0.002)}]
    write("a.plan", plan({"complexItemType": "StructureScan"}, polygons=fence))
    assert len(load("goals: [{lat: 0, lon: 10}]\narea: a.plan").area) == 4


@pytest.mark.parametrize("part", ["area", "obstacles"])
def test_a_part_that_a_plan_lacks_is_refused_with_a_remedy(load, write, part):
    write("a.plan", plan(NORTH))
    with pytest.raises(InputError, match=f"line 2.* holds no {part}; .*remove it from `{part}`"):
        load(f"goals: [{{lat: 0, lon: 10}}]\n{part}: a.plan")


def test_fences_that_are_not_taken_are_mentioned(load, write, notes):
    write("a.plan", plan(NORTH, circles=[circle(10.001, 20, False)]))
    assert load("goals: a.plan").obstacles == ()
    assert any("not taken: 1 keep-out shape" in note for note in notes)


def damaged(value):
    """Copies with one value, anywhere, replaced by one of another type."""
    yield from (None, "x", [], 1e999)
    if isinstance(value, dict):
        yield from (value | {key: bad} for key in value for bad in damaged(value[key]))
    elif isinstance(value, list):
        for index, entry in enumerate(value):
            yield from ([*value[:index], bad, *value[index + 1 :]] for bad in damaged(entry))


def test_a_damaged_plan_loads_or_is_refused_with_a_message(load):
    fence = [{"inclusion": True, "polygon": square(0.002)[:3]}]
    whole = plan(NORTH, polygons=fence, circles=[circle(10.001, 20, False)])
    refused = 0
    for document in damaged(whole):
        try:
            load(document if isinstance(document, dict) else "[]", "a.plan")
        except InputError as error:
            assert "a.plan" in str(error)
            refused += 1
    assert refused > 100


WAYPOINTS = """QGC WPL 110
0\t1\t0\t16\t0\t0\t0\t0\t0.0\t10.0\t400.0\t1
1\t0\t3\t16\t2.5\t0\t0\t0\t0.001\t10.0\t30.0\t1
2\t0\t3\t5004\t20\t0\t0\t0\t0.0\t10.001\t0\t1
"""


@pytest.mark.parametrize(
    "text", [WAYPOINTS, WAYPOINTS.replace(".", ","), WAYPOINTS.replace("\t", ",")]
)
def test_mission_planners_home_is_no_goal(load, text):
    mission = load(text, "a.txt")
    assert (places(mission), mission.goals[0].dwell) == ([(0, 111)], 2.5)
    assert mission.obstacles[0].circle.radius == 20


def test_a_short_waypoint_line_is_named(load):
    with pytest.raises(InputError, match="line 5: expected 12 numbers"):
        load(WAYPOINTS + "3\t0\t3\t16", "a.waypoints")


@pytest.mark.skipif(not SHARED.is_dir(), reason="the sample missions in ../shared are absent")
@pytest.mark.parametrize(
    ("name", "goals", "obstacles"),
    [
        ("800Waypoints.waypoints.txt", 824, 0),
        ("MC_mission_box.plan", 4, 0),
        ("MissionPlanner.waypoints", 5, 0),
        ("multicopter_mission_geofence_avoid.plan", 3, 2),
        ("qgroundcontrol_sample_with_survey.plan", 8, 0),
    ],
)
def test_real_files(name, goals, obstacles):
    mission = load_mission(SHARED / name, vehicles=3, points_only=True)
    assert (len(mission.goals), len(mission.obstacles)) == (goals, obstacles)
    assert len(load_mission(SHARED / name, vehicles=3).goals) == (goals if goals < 6 else 1)

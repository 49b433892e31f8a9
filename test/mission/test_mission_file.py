import itertools
import math
from pathlib import Path

import pytest
import shapely
import yaml

from uav_router.errors import InputError
from uav_router.files.bundled import config_folder
from uav_router.mission.load import load_mission, mission_json
from uav_router.mission.names import ros_name

GOAL = "goals: [{id: a, x: 50, y: 40}]\n"
FIELD = "area: [[0, 0], [100, 0], [100, 100], [0, 100]]\n"
EXAMPLES = sorted((Path(__file__).parents[2] / "examples").rglob("*.yaml"))


def airframe_text(**changes):
    return yaml.safe_dump(
        yaml.safe_load((config_folder() / "airframes/x500.yaml").read_text()) | changes
    )


def test_only_goals_are_required(load):
    mission = load("goals: [[50, 40], {x: 60, y: 0, dwell: 2}]")
    assert [(g.id, g.x, g.y, g.dwell) for g in mission.goals] == [
        ("g1", 50, 40, 0),
        ("g2", 60, 0, 2),
    ]
    assert [(v.id, v.x, v.y, v.battery_wh) for v in mission.vehicles] == [("uav1", 0, 0, 74)]
    assert shapely.Polygon(mission.area).contains(shapely.box(-25, -25, 85, 65))


def test_degrees_become_metres(load):
    # On the equator of WGS 84, a degree is 111,319.5 m of longitude and 110,574.3 m of latitude.
    mission = load("origin: {lat: 0, lon: 179.9995}\ngoals: [{lat: 0.001, lon: -179.9995}]")
    assert (mission.goals[0].x, mission.goals[0].y) == pytest.approx((111.319, 110.574), abs=0.002)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (GOAL + "altitud: 5", "m.yaml, line 2, altitud: unknown key.*Did you mean 'altitude'"),
        ("gaols: [[1, 2]]", "Did you mean 'goals'"),
        ("goals:\n- {x: 1, y: 2}\n- {x: 1, y: 2, dwel: 1}", r"line 3, goals\[1\].dwel.*'dwell'"),
        (GOAL + "simulation: {wind: {sped: 1}}", "Did you mean 'speed'"),
        (GOAL + "simulation: {faults: [{at: 1, loose: uav1}]}", "Did you mean 'lose'"),
        (GOAL + "finish: hom", "Did you mean 'home'"),
        ("goals: [{x: 1,5, y: 2}]", "decimal point"),
        ("goals: [{id: a, x: 1, y: 2}, {id: a, x: 3, y: 4}]", "goal id 'a' is repeated"),
        (GOAL + "vehicles: [{id: 7}, {id: '7'}]", "vehicle id '7' is repeated"),
        (GOAL + "vehicles: [{airframe: x50}]", "unknown airframe 'x50'. Did you mean 'x500'"),
        (GOAL + "reserve: 20", "reserve: must be less than 1; found 20"),
        (GOAL + "altitude: true", "altitude: expected a number"),
        ("goals: [{x: nan, y: 2}]", "finite"),
        ("goals: [{x: 1, y: 2, dwell: -1}]", "dwell"),
        ("goals: [{x: 1}]", "give x and y"),
        ('goals: [{id: "a\\e[2J", x: 1, y: 2}]', "control character"),
        ("format: 2\nnew_key: 1", "format 2 is newer"),
        ("goals: []", "no goals"),
        ("- 1", "keys and values"),
        (GOAL + "area: [[0, 0], [90, 90], [90, 0], [0, 90]]", "crosses.*x = 45.0, y = 45.0"),
        (GOAL + "area: [[0, 0], [1, 1], [2, 2]]", "not in line"),
        (GOAL + "area: [[47.39, 8.54], [47.4, 8.54], [47.4, 8.55]]", "look like degrees"),
        (GOAL + FIELD + "vehicles: [{id: u, x: -5, y: 5}]", "pad of 'u'.* 5 m outside the area"),
        (
            GOAL + "vehicles: [{id: u, x: 5, y: 5}]\nobstacles: [circle: {x: 4, y: 4, radius: 2}]",
            r"pad of 'u'.*inside an obstacle.*line 3, obstacles\[0\]",
        ),
        (GOAL + "altitude: 32\nceiling: 31", "is 32 m, above the ceiling of 31"),
        (GOAL + "simulation: {faults: [{lose: uav2}]}", "no vehicle 'uav2'"),
        (GOAL + "simulation: {faults: [{split: [[uav1], [x]]}]}", "no vehicle 'x'"),
        (GOAL + "simulation: {vehicles: {x: {mass: 1.1}}}", "no vehicle 'x'"),
        (GOAL + "simulation: {faults: [{at: 5, until: 4, loss: 0.1}]}", "later than"),
        (GOAL + "simulation: {faults: [{until: 4, lose: uav1}]}", "for good"),
        (GOAL + "simulation: {faults: [{at: 5}]}", "nothing goes wrong"),
        (GOAL + "simulation: {wind: {file: w.csv, speed: 3}}", "remove pattern, speed"),
        ("origin: {lat: 47.4, lon: 8.5}\ngoals: [{lat: 8.5, lon: 47.4}]", "look swapped"),
        ("origin: {lat: -122.1, lon: 47.6}\n" + GOAL, "look swapped"),
        ("origin: {lat: 47.6, lon: -122.1}\ngoals: [{lat: 47.6, lon: 122.1}]", "minus sign"),
        ("goals: [[1, 2], {lat: 47, lon: 8}]", "Add `origin"),
        ("goals: [[465000, 5250000]]", "UTM"),
        (GOAL + "vehicles: 251", "limit of 250 vehicles"),
        ("goals: m.yaml", "a mission itself"),
        ("goals: sites.csv", r"(?s)sites.csv: no such file.*m.yaml, line 1"),
    ],
)
def test_bad_input_is_named(load, text, cause):
    with pytest.raises(InputError, match=cause):
        load(text)


@pytest.mark.parametrize(
    "option",
    [{"vehicles": 0}, {"seed": -1}, {"wind": "8"}, {"wind": "8@400"}, {"strategy": "best"}],
)
def test_bad_options_are_named(load, option):
    with pytest.raises(InputError, match=f"--{next(iter(option))}"):
        load(GOAL, **option)


def test_too_many_goals_are_refused(load):
    with pytest.raises(InputError, match="limit of 20,000 goals"):
        load({"goals": [[1, 2]] * 20_001}, "m.json")


def test_close_pads_and_goals_out_of_reach_are_legal(load):
    mission = load(FIELD + "goals: [[500, 500]]\nvehicles: [[5, 5], [5.5, 5]]")
    assert [v.x for v in mission.vehicles] == [5, 5.5]


def test_added_pads_are_apart_clear_and_near_home(load):
    text = FIELD + "obstacles: [circle: {x: 20, y: 8, radius: 6}]\ngoals: [[8, 20], [18, 24]]\n"
    mission = load(text + "vehicles: [{id: uav2, x: 8, y: 8}]", vehicles=6)
    pads = [(v.x, v.y) for v in mission.vehicles]
    assert pads[0] == (8, 8)
    assert len({v.id for v in mission.vehicles}) == 6
    assert min(itertools.starmap(math.dist, itertools.combinations(pads, 2))) >= 11
    for x, y in pads:
        assert 2.75 < min(x, y) <= max(x, y) < 50
        assert math.dist((x, y), (20, 8)) > 8.75
        assert all(math.dist((x, y), (g.x, g.y)) > 5 for g in mission.goals)


def test_pads_move_closer_in_a_small_yard_until_none_fit(load):
    yard = "goals: [[5, 5]]\narea: [[0, 0], [{0}, 0], [{0}, {0}], [0, {0}]]"
    assert len({(v.x, v.y) for v in load(yard.format(16), vehicles=4).vehicles}) == 4
    with pytest.raises(InputError, match="no room"):
        load(yard.format(6), vehicles=4)


def test_the_default_airframe_serves_only_vehicles_that_name_none(load):
    text = GOAL + "vehicles: [{airframe: nano}, {}]"
    assert [v.airframe for v in load(text, default_airframe="sih").vehicles] == ["nano", "sih"]
    assert [v.airframe for v in load(text, airframe="iris").vehicles] == ["iris", "iris"]


def test_another_airframe_brings_its_battery_unless_one_was_chosen(load):
    stored = mission_json(load(GOAL + "vehicles: [{battery_wh: 60}, {}]"))
    assert [v.battery_wh for v in load(stored, airframe="nano").vehicles] == [60, 7.4]


def test_a_users_airframe_does_not_replace_a_bundled_one_of_its_name(load, write):
    write("heavy.yaml", airframe_text(mass_kg=2.5))
    mission = load(GOAL + "vehicles: [{airframe: heavy.yaml}, {airframe: x500}]")
    assert [mission.airframe(index).mass_kg for index in (0, 1)] == [2.5, 2.064]


def test_a_stored_mission_needs_no_other_file(load, write):
    files = [
        write("sub/w.csv", "t,east,north\n0,1,2\n10,3,4"),
        write("own.yaml", airframe_text(name="own")),
        write("sites.csv", "name;lat;lon\nMühle;47,4;8,5"),
    ]
    mission = load(
        "goals: sites.csv\nvehicles: [{airframe: own.yaml}]\nsimulation: {wind: {file: sub\\w.csv}}"
    )
    for file in files:
        file.unlink()
    again = load(mission_json(mission), "elsewhere/mission.json")
    assert again == mission
    assert again.fingerprint() == mission.fingerprint()
    assert again.simulation.wind.samples == ((0, 1, 2), (10, 3, 4))


@pytest.mark.parametrize("path", [config_folder() / "missions/demo.yaml", *EXAMPLES], ids=str)
def test_shipped_missions_load_back_equal(path, load):
    mission = load_mission(path)
    assert load(mission_json(mission), "m.json").model_dump() == mission.model_dump()


def test_ros_names_are_valid_and_unique(load):
    ids = ["uav-1", "uav_1", "7", "Möwe", "../$(x)", "鳥", "鷹", "a__b"]
    mission = load({"goals": [[1, 2]], "vehicles": [{"id": name} for name in ids]})
    names = [ros_name(mission, index) for index in range(len(ids))]
    assert names == ["uav_1_2", "uav_1", "uav_7", "Mowe", "x", "uav", "uav_2", "a_b"]

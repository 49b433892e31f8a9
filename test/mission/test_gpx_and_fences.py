"""GPX, and Mission Planner's polygons and fences."""

from pathlib import Path

import pytest

from uav_router.errors import InputError
from uav_router.mission.load import load_mission

CASES = Path(__file__).parent / "cases"
JOB = "origin: {lat: 46.5, lon: 7.5}\ngoals: [[-20, 0]]\n"
FIELD = [(-50, -50), (-50, 200), (200, -50), (200, 200)]


def corners(ring):
    return sorted((round(x), round(y)) for x, y in ring)


def goals(mission):
    return [(goal.id, round(goal.x)) for goal in mission.goals]


@pytest.mark.parametrize("name", ["field.poly", "field.fen"])
@pytest.mark.parametrize("saved_as", [None, "renamed.txt"])
@pytest.mark.parametrize("mark", [".", ","])
def test_a_polygon_or_a_fence_is_the_area(write, load, name, saved_as, mark):
    write(saved_as or name, (CASES / name).read_text().replace(".", mark).replace("\n", "\r\n"))
    assert corners(load(f"{JOB}area: {saved_as or name}").area) == FIELD


@pytest.mark.parametrize("name", ["field.poly", "field.fen"])
def test_either_may_be_named_as_an_obstacle(write, load, name):
    write(name, (CASES / name).read_text())
    mission = load(f"{JOB}vehicles: [[-90, 0]]\nobstacles: {name}")
    assert corners(mission.obstacles[0].polygon) == FIELD


def test_a_line_that_is_no_corner_is_named(write, load):
    write("a.poly", "region\n1\n 7.5 46.5\nEND\n")
    with pytest.raises(InputError, match=r"a.poly, line 1: expected a latitude and a longitude"):
        load(f"{JOB}area: a.poly")


def point(tag, step, name=""):
    return f'<{tag} lat="0" lon="{10 + step / 1000}"><ele>400</ele><name>{name}</name></{tag}>\n'


def test_waypoints_are_goals():
    assert goals(load_mission(CASES / "route.gpx")) == [("P0", 0), ("P1", 50), ("P2", 100)]


def test_a_route_adds_the_points_that_are_not_waypoints(load, notes):
    route = point("rtept", 0, "A") + point("rtept", 1, "B")
    mission = load(f"<gpx>{point('wpt', 0, 'A')}<rte>{route}</rte></gpx>", "a.gpx")
    assert goals(mission) == [("A", 0), ("B", 111)]
    assert mission.goals[0].height is None and "elevations" in notes[0]


def test_a_track_gives_goals_unless_there_are_waypoints(load, notes):
    track = f"<trk><name>T</name><trkseg>{point('trkpt', 0)}{point('trkpt', 2)}</trkseg></trk>"
    assert goals(load(f"<gpx>{track}</gpx>", "a.gpx")) == [("T-1", 0), ("T-2", 223)]
    assert goals(load(f"<gpx>{point('wpt', 1, 'A')}{track}</gpx>", "a.gpx")) == [("A", 0)]
    assert "not carried over: 1 line" in "\n".join(notes)


def test_a_point_without_a_latitude_is_named(load):
    with pytest.raises(InputError, match=r"a.gpx, line 2, lat: expected a number"):
        load('<gpx>\n<wpt lon="10"/></gpx>', "a.gpx")

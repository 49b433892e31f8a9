"""Lines, surveys, photos and battery changes in flight, judged on the true tracks."""

import csv
import json
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial import KDTree

from uav_router import load_mission, read_run, simulate, write_run
from uav_router.cli.main import main
from uav_router.onboard.dispatcher import Dispatcher
from uav_router.onboard.messages import FlightState
from uav_router.onboard.planner import Planner
from uav_router.report.battery_advice import battery_advice
from uav_router.report.flights import flights_of
from uav_router.report.tracks import HEADING, VX, VY, T, X, Y, Z
from uav_router.sim.guarantees import breaches

CASES = Path(__file__).parents[1] / "mission" / "cases"
TWO_BATTERIES = Path(__file__).with_name("cases") / "two_batteries.yaml"
LINE = {"id": "=row", "line": [[20, 0], [20, 240]], "height": 25, "speed": 6, "photo_every": 10}
FIELD = {"id": "field", "survey": [[0, 20], [120, 20], [120, 170], [0, 170]], "spacing": 20}
PADS = [{"x": x, "y": -10} for x in (0, 60, 120)]


@pytest.fixture
def fly(tmp_path):
    def flown(*goals, **keys):
        mission = {"origin": {"lat": 46.5, "lon": 7.5}, "goals": goals, "vehicles": PADS[:1]} | keys
        (tmp_path / "m.json").write_text(json.dumps(mission))
        run = simulate(load_mission(tmp_path / "m.json"))
        assert breaches(run) == []
        return run

    return flown


def farthest_m(run, a, b):
    """Of a straight line, from the true tracks."""
    tree = KDTree(np.concatenate([track[:, X : Z + 1] for track in run.tracks]))
    return tree.query(np.linspace(a, b, 200))[0].max()


def test_a_line_is_flown_at_its_speed_with_the_nose_along_it_and_its_photos(fly, tmp_path):
    run = fly(LINE, simulation={"wind": {"speed": 5, "from": 250}})
    assert run.complete and farthest_m(run, (20, 0, 25), (20, 240, 25)) < 0.6
    track = run.tracks[0]
    on_it = track[(track[:, T] > run.photos[0].t) & (track[:, T] < run.photos[-1].t)]
    assert np.hypot(on_it[:, VX], on_it[:, VY]).max() < 6.4
    assert (np.cos(np.radians(on_it[:, HEADING])) * np.sign(on_it[:, VY].mean())).min() > 0.95
    write_run(run, tmp_path / "run")
    rows = list(csv.DictReader((tmp_path / "run" / "photos.csv").read_text().splitlines()))
    north_m = sorted((float(row["latitude"]) - 46.5) * 111_161 for row in rows)
    assert north_m == pytest.approx(range(0, 241, 10), abs=1)
    assert {(row["goal"], round(float(row["height"]))) for row in rows} == {("'=row", 25)}
    stored = read_run(tmp_path / "run")
    assert (stored.stretches, len(stored.photos), stored.goals[0].flown) == (run.stretches, 25, 1)


def test_a_scan_faces_its_structure_in_either_direction(fly):
    for points in ([[40, 20], [40, 90]], [[40, 90], [40, 20]]):
        run = fly({"line": points, "facing": "right", "photo_every": 10})
        wanted = 90 if points[0][1] == 20 else 270
        assert [photo.heading for photo in run.photos] == pytest.approx([wanted] * 8, abs=11)


def test_a_survey_is_shared_in_compact_parts(fly):
    run = fly(FIELD | {"angle": 0, "height": 30}, vehicles=PADS, objective="time")
    assert run.complete and run.goals[0].covered > 0.99
    for vehicle in range(3):
        xs = [stretch.line[0][0] for stretch in run.stretches if stretch.vehicle == vehicle]
        assert xs and np.ptp(xs) <= 40


@pytest.mark.parametrize(
    "world",
    [
        {"faults": [{"at": 35, "lose": "uav1"}], "orders": [{"at": 50, "down": "uav1"}]},
        {"orders": [{"at": 35, "return": "uav1"}]},
        {"orders": [{"at": 35, "pause": "uav1"}, {"at": 40, "resume": "uav1"}]},
    ],
)
def test_a_line_that_is_broken_off_is_finished_with_no_gap(fly, world):
    pads = [{"x": 20, "y": -15}, {"x": 60, "y": -60}, {"x": 90, "y": -60}]
    run = fly(LINE, vehicles=pads, simulation=world)
    assert 0 < sum(stretch.t < 35 for stretch in run.stretches) < len(run.stretches)
    assert run.complete and farthest_m(run, (20, 0, 25), (20, 240, 25)) < 1
    assert np.diff(sorted(photo.position[1] for photo in run.photos)).max() < 12


def test_a_line_that_a_zone_cuts_is_not_complete(fly):
    zone = {"at": 2, "keep_out": {"circle": {"x": 20, "y": 225, "radius": 8}}}
    run = fly(LINE, simulation={"orders": [zone]})
    assert not run.complete and run.goals[0].flown == 7 / 8
    assert "keep-out zone" in run.goals[0].reason


def test_a_cancelled_survey_is_dropped_whole(fly):
    run = fly(FIELD, simulation={"orders": [{"at": 30, "cancel_goal": "field"}]})
    assert run.complete and run.goals[0].flown < 0.3 and run.duration_s < 80


def test_one_battery_is_short_and_the_advice_is_enough():
    run = simulate(load_mission(TWO_BATTERIES))
    assert len(run.goals_left) == 7 and "--batteries 8" in battery_advice(run)
    run = simulate(load_mission(TWO_BATTERIES, batteries=8))
    flights = flights_of(run)
    assert run.complete and breaches(run) == []
    assert [flight.battery for flight in flights] == list(range(1, 9))
    assert all(b.from_s - a.until_s > 120 for a, b in pairwise(flights))


def test_the_example_of_a_battery_change_needs_one():
    run = simulate(load_mission(Path(__file__).parents[2] / "examples" / "battery_change.yaml"))
    assert run.complete and breaches(run) == []
    assert sorted(flight.battery for flight in flights_of(run)) == [1, 1, 2]


def test_vehicles_that_share_a_survey_are_credited_in_metres(tmp_path, capsys):
    (tmp_path / "m.json").write_text(
        json.dumps({"goals": [FIELD], "vehicles": PADS, "objective": "time"})
    )
    assert main(["simulate", str(tmp_path / "m.json"), "--out", str(tmp_path / "run")]) == 0
    vehicles = capsys.readouterr().out.splitlines()[1:4]
    assert all("m of lines" in line and "goal" not in line for line in vehicles)


def test_a_spare_battery_is_not_used_while_one_in_hand_would_do(fly):
    pads = [pad | {"battery_wh": 12, "batteries": 3} for pad in PADS]
    run = fly(FIELD, vehicles=pads, altitude=10)
    assert run.complete and len(flights_of(run)) > 1
    assert {flight.battery for flight in flights_of(run)} == {1}


def test_travel_between_terrain_following_lines_clears_their_ground():
    run = simulate(load_mission(CASES / "terrain_survey.plan"))
    for x, height in zip(range(30, 331, 60), range(20, 121, 20), strict=True):
        assert farthest_m(run, (x, 30, height), (x, 230, height)) < 1.2
    track = run.tracks[0][np.hypot(run.tracks[0][:, X], run.tracks[0][:, Y]) > 2]
    assert (track[:, Z] - (track[:, X] - 30).clip(0) / 3).min() > 18


def test_each_flight_is_exported_with_its_lines_speeds_and_photos(fly, tmp_path):
    point = {"id": "mast", "x": -40, "y": 30, "height": 15, "photo": True}
    fly(LINE, point, vehicles=[PADS[0] | {"battery_wh": 10, "batteries": 3}], altitude=10)
    assert main(["export", str(tmp_path / "m.json"), "--out", str(tmp_path / "plans")]) == 0
    files = sorted((tmp_path / "plans").iterdir())
    assert [file.name for file in files] == ["uav1-1.plan", "uav1-2.plan"]
    goals = [goal for file in files for goal in load_mission(file).goals]
    lines = [goal for goal in goals if goal.line]
    assert {(goal.height, goal.speed, goal.photo_every) for goal in lines} == {(25, 6, 10)}
    assert sum(abs(goal.line[0][1] - goal.line[-1][1]) for goal in lines) == pytest.approx(
        240, abs=0.1
    )
    assert [goal.height for goal in goals if goal.photo] == [15]


@pytest.mark.parametrize(
    "hearers, late_s, extra_m",
    [([Planner], 0.6, 1), ([Planner, Dispatcher], 0.6, 1), ([Planner, Dispatcher], 3, 120)],
)
def test_late_news_of_a_visit_costs_no_detour(fly, monkeypatch, hearers, late_s, extra_m):
    """Only at the very end, with nothing else to fly, may it have turned before the news comes."""

    def flown_m():
        run = fly(FIELD | {"height": 25})
        return np.hypot(*np.diff(run.tracks[0][:, X : Y + 1], axis=0).T).sum()

    def late(receive):
        heard = []

        def receive_late(node, now, message):
            if isinstance(message, FlightState):
                heard.append((now, message.done))
                known = (done for at, done in reversed(heard) if at <= now - late_s)
                message = replace(message, done=next(known, b""))
            return receive(node, now, message)

        return receive_late

    prompt_m = flown_m()
    for hearer in hearers:
        monkeypatch.setattr(hearer, "receive", late(hearer.receive))
    assert flown_m() < prompt_m + extra_m

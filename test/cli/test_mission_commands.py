import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
import shapely

import uav_router
from uav_router.cli.main import main
from uav_router.mission.frame import Frame
from uav_router.mission.model import Origin

ROOT = Path(__file__).parents[2]
MISSION = """
origin: {lat: 47, lon: 8}
area: [[-20, -20], [80, -20], [80, 60], [-20, 60]]
obstacles:
  - polygon: [[20, -10], [30, -10], [30, 10], [20, 10]]
  - circle: {x: 0, y: 40, radius: 5}
goals:
  - {id: "[bold]mast", x: 50, y: 0, dwell: 2}
vehicles: [{id: ../one, x: 0, y: 0}, {id: two, x: -10, y: 20}]
altitude: 6
"""
WITH_WALLED_GOAL = MISSION.replace("goals:", "goals:\n  - {id: walled, x: 25, y: 0}")


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(line, mission=MISSION):
        Path("m.yaml").write_text(mission)
        return main(line.split()), *capsys.readouterr()

    return run


def test_check_prints_a_mission_that_checks_the_same(command):
    status, out, _ = command("check m.yaml --json --vehicles 3 --wind 8@90 --seed 4")
    stored = json.loads(out)
    assert (status, len(stored["vehicles"]), stored["seed"], stored["reserve"]) == (0, 3, 4, 0.2)
    assert stored["simulation"]["wind"] == {"speed": 8, "from": 90}
    assert command("check m.yaml --json", out)[1] == out


def test_a_goal_out_of_reach_is_shown_but_is_not_bad_input(command):
    status, out, _ = command("check m.yaml", WITH_WALLED_GOAL)
    assert status == 0
    assert "Out of reach, 1 goal:\n  walled: " in out


def test_bad_input_exits_2_before_anything_is_made(command):
    status, out, err = command("simulate m.yaml --out run", MISSION + "sped: 1")
    assert (status, out, Path("run").exists()) == (2, "", False)
    assert "m.yaml, line 11, sped" in err


def test_simulate_leaves_a_run_that_is_kept_and_can_be_exported(command):
    status, out, _ = command("simulate m.yaml --out run", WITH_WALLED_GOAL)
    assert status == 1
    assert "Visited 1 of 2 goals" in out
    assert all(text in out for text in ("walled: ", "stayed on its pad: ", "run/report.html"))
    before = {file: file.read_bytes() for file in Path("run").iterdir()}
    assert len(before) == 4

    status, _, err = command("simulate m.yaml --out run")
    assert (status, "earlier run" in err, "Simulating" in err) == (2, True, False)
    assert before == {file: file.read_bytes() for file in Path("run").iterdir()}

    assert command("export run --out t.geojson")[0] == 0
    start = json.loads(Path("t.geojson").read_text())["features"][0]["geometry"]["coordinates"][0]
    assert start == pytest.approx([8, 47], abs=1e-6)
    assert command("export run --out t.geojson")[0] == 2
    for option in ("--points-only", "--seed 0"):
        assert "cannot change a run" in command(f"export run --out u.geojson {option}")[2]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_leaves_its_record(command, monkeypatch, stop):
    @contextmanager
    def stopping_progress(_):
        yield lambda t, *_: t > 3 and os.kill(os.getpid(), stop)

    monkeypatch.setattr("uav_router.cli.simulate.flight_progress", stopping_progress)
    status, out, _ = command("simulate m.yaml")
    assert (status, out.startswith("Interrupted")) == (1, True)
    assert uav_router.read_run("runs/m").interrupted


def test_an_exported_route_goes_round_obstacles_and_ignores_faults(command):
    faulty = MISSION + "simulation: {faults: [{at: 2, lose: ../one}]}"
    assert command("export m.yaml --out plans", faulty)[0] == 0
    assert os.listdir("plans") == ["one.plan"]
    items = json.loads(Path("plans/one.plan").read_text())["mission"]["items"]
    assert (items[0]["command"], items[-1]["command"]) == (22, 21)
    frame = Frame(Origin(lat=47, lon=8))
    flown = [item["params"] for item in items if item["command"] in (22, 16)]
    line = shapely.LineString([frame.to_xy(*params[4:6]) for params in flown])
    assert line.distance(shapely.box(20, -10, 30, 10)) >= 2
    assert line.coords[-1] == pytest.approx((0, 0), abs=0.01)
    assert {params[6] for params in flown} == {6}
    (held,) = [params for params in flown if params[0]]
    assert (held[0], *frame.to_xy(*held[4:6])) == pytest.approx((2, 50, 0), abs=0.01)

    again = uav_router.load_mission("plans/one.plan")
    assert shapely.Polygon(again.area).bounds == pytest.approx((-20, -20, 80, 60), abs=0.01)
    assert len(again.obstacles) == 2
    assert command("export m.yaml --out plans")[0] == 2


def test_routes_need_an_origin(command):
    status, _, err = command("export m.yaml --out plans", "goals: [[5, 5]]")
    assert (status, "origin" in err) == (2, True)


def test_the_example_strategy_divides_the_goals(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples")
    from sectors import sectors

    mission = uav_router.load_mission(ROOT / "config/missions/demo.yaml")
    run = uav_router.simulate(mission, divide=sectors)
    assert run.complete
    assert [vehicle.visits for vehicle in run.vehicles] == [5, 5, 5, 5]


def test_the_command_line_starts_without_the_heavy_libraries():
    code = "import sys, uav_router.cli.main as m; m.build_parser(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert not {"numba", "scipy", "matplotlib", "rclpy"} & set(loaded)


def test_heights_headings_and_the_ground_show_in_check_and_in_exported_plans(command):
    example = Path(__file__).parents[2] / "examples" / "hillside" / "mission.yaml"
    out = command(f"check {example}")[1]
    assert all(
        text in out
        for text in ("ground.asc", "15 m above the ground, heading 180", "asks the team")
    )
    status, _, err = command(f"export {example} --out plans")
    assert status == 0 and "fly them one at a time" in err
    mission, frame, headings = (
        uav_router.load_mission(example),
        Frame(Origin(lat=46.5, lon=7.5)),
        [],
    )
    for vehicle in mission.vehicles:
        items = json.loads(Path(f"plans/{vehicle.id}.plan").read_text())["mission"]["items"]
        for dwell_s, _, _, heading, lat, lon, over_home_m in (
            i["params"] for i in items if i["command"] == 16
        ):
            height_m = (
                over_home_m
                + mission.ground_at(vehicle.x, vehicle.y)
                - mission.ground_at(*frame.to_xy(lat, lon))
            )
            assert height_m == pytest.approx(15, abs=0.02) if dwell_s else height_m >= 11.99
            headings += [heading] if heading else []
    assert sorted(headings) == [45, 180]

"""The launch files and `ros2 run`'s programs, started by a Python that lacks our libraries."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from ros.flights import needs_ros, running, write_mission

from uav_router.ros.launching import libraries

ROOT = Path(__file__).parents[3]
SHARE = Path(sys.prefix, "share", "uav_router")
RELEASED = json.loads((ROOT / "test/promises/e14b363/nodes.json").read_text())["launch"]


def bare_python(*arguments):
    command, env = [sys.executable, "-S", *arguments], {"PYTHONPATH": str(ROOT)}
    return subprocess.run(command, env=env, capture_output=True, text=True)


def launch(file, *arguments):
    return bare_python(Path(__file__).with_name("bare_launch.py"), SHARE, file, *arguments)


@pytest.fixture
def mission(tmp_path):
    return write_mission(tmp_path, {"a": (0, 0)}, {"g": (0, 5)})


@needs_ros
def test_the_swarm_flies_and_ends_with_the_summary_and_no_error(tmp_path, mission):
    arguments = (f"mission:={mission}", f"out:={tmp_path / 'run'}", "sim:=builtin", "speedup:=2")
    result = launch("swarm.launch.py", *arguments)
    assert result.returncode == 0, result.stderr
    launched = json.loads(result.stdout)
    assert set(RELEASED["swarm"]) <= set(launched["declared"])
    with running(tmp_path, *launched["commands"]) as flight:
        assert flight.finish() == 0, flight.output
    assert "Visited 1 of 1 goal" in flight.output
    assert "not on PX4 and not in Gazebo" in flight.output.splitlines()[-1]
    logs = "".join(path.read_text() for path in (flight.out / "logs").iterdir())
    assert "error" not in (flight.output + logs).lower().replace("position_error", "")


@needs_ros
def test_a_vehicles_nodes_get_the_python_that_has_the_libraries(tmp_path, mission):
    result = launch("uav.launch.py", f"mission:={mission}", "vehicle:=a", f"state_dir:={tmp_path}")
    assert result.returncode == 0, result.stderr
    launched = json.loads(result.stdout)
    assert set(RELEASED["uav"]) <= set(launched["declared"])
    started = [command[command.index("-m") - 1 :] for command in launched["commands"]]
    assert {python for python, *_ in started} == {f"{sys.prefix}/bin/python"}
    nodes = {module.rpartition(".")[2] for _, _, module, *_ in started}
    assert {"pilot", "planner", "goal_dispatcher", "energy_predictor"} <= nodes


@needs_ros
def test_a_bad_mission_is_explained_through_the_other_python(tmp_path, mission):
    result = launch("uav.launch.py", f"mission:={mission}", "vehicle:=z", f"state_dir:={tmp_path}")
    assert (result.returncode, result.stderr) == (2, "")
    assert "no vehicle 'z', only a" in result.stdout


def test_without_the_libraries_a_program_names_them_and_the_one_command():
    result = bare_python("-m", libraries.__name__, "uav_router", "--help")
    assert result.returncode == 2
    assert "lacks " in result.stderr
    assert "pydantic" in result.stderr
    assert "ros2 run uav_router install_dependencies" in result.stderr


def test_a_library_that_is_too_old_counts_as_lacking(tmp_path, monkeypatch):
    monkeypatch.setattr(libraries, "REQUIREMENTS", tmp_path / "requirements.txt")
    libraries.REQUIREMENTS.write_text(
        "# all\nnumpy>=1.9\nshapely>=99.1\nabsent>=1\noptional>=1; python_version >= '3.11'\n"
    )
    assert [text.partition(" (")[0] for text in libraries.lacking()] == ["shapely 99.1", "absent"]

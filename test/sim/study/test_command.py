"""`uav-router study` with real workers and the real simulator, on a mission of a few seconds."""

import csv
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import uav_router
from uav_router.cli.main import main
from uav_router.mission.load import load_mission
from uav_router.sim.simulator import simulate

MISSION = {
    "goals": [{"id": "a", "x": 30, "y": 0}, {"id": "b", "x": 30, "y": 25}],
    "vehicles": [{"id": "u1", "x": 0, "y": 0}],
    "finish": "stop",
    "simulation": {"wind": {"pattern": "paper", "speed": 4}},
}


@pytest.fixture
def mission(tmp_path):
    (tmp_path / "mission.json").write_text(json.dumps(MISSION))
    return str(tmp_path / "mission.json")


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


def test_a_study_survives_ctrl_c_and_resumes(mission, tmp_path, capsys):
    out = tmp_path / "study"
    command = ["study", mission, "--out", str(out), "--jobs", "2"]
    with subprocess.Popen(
        [sys.executable, "-m", "uav_router", *command, "--maps", "2000"],
        cwd=Path(uav_router.__file__).parents[1],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as study:
        while study.poll() is None and len(rows_of(out / "runs.csv")) < 4:
            time.sleep(0.05)
        os.killpg(study.pid, signal.SIGINT)  # as a terminal does: to the workers too
        _, errors = study.communicate(timeout=120)  # ends only when the workers have gone as well
    assert study.returncode == 130
    assert "runs are kept" in errors and "Traceback" not in errors
    before = rows_of(out / "runs.csv")

    maps = max(int(row["seed"]) for row in before) + 2
    assert main([*command, "--maps", str(maps)]) == 0
    after = rows_of(out / "runs.csv")
    assert after[: len(before)] == before
    assert len(after) == len({(row["strategy"], row["seed"]) for row in after}) == 3 * maps
    assert f"The three strategies ({maps} seeds)" in capsys.readouterr().out
    assert (out / "strategies.png").read_bytes().startswith(b"\x89PNG")

    tours = {row["seed"]: float(row["energy_j"]) for row in after if row["strategy"] == "tour"}
    assert tours["1"] == pytest.approx(simulate(load_mission(mission, seed=1)).energy_j, abs=1e-3)
    mean_j = float(rows_of(out / "results.csv")[2]["energy_j"])
    assert mean_j == pytest.approx(sum(tours.values()) / maps, abs=1e-3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--maps", "0"], "--maps is 0"),
        (["--jobs", "-1"], "--jobs is -1"),
        (["--wind", "8@270"], "--wind changes a mission"),
        (["--experiment", "periods"], "Did you mean 'period'"),
        (["absent.yaml"], "absent.yaml"),
    ],
)
def test_bad_options_are_refused_before_anything_is_written(tmp_path, capsys, options, message):
    assert main(["study", "--out", str(tmp_path / "out"), *options]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()

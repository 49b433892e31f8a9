"""Whatever users stored with a release opens whole in every later one."""

import csv
import json
import shutil
from pathlib import Path

import pytest
import yaml

from uav_router import load_mission, read_run, write_run
from uav_router.cli.main import main
from uav_router.onboard.saved_state import restore
from uav_router.vehicle.airframe_file import load_airframe

RELEASE = Path(__file__).with_name("e14b363")


def within(old, new):
    """Whether `new` holds all of `old`. A later release may add keys."""
    if isinstance(old, dict):
        return all(key in new and within(value, new[key]) for key, value in old.items())
    if isinstance(old, list):
        return len(old) == len(new) and all(map(within, old, new))
    return old == new


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("name", ["mission.yaml", "run/mission.json"])
def test_a_mission_means_what_it_meant(name, capsys):
    assert main(["check", str(RELEASE / name), "--json"]) == 0
    stored = json.loads((RELEASE / "run" / "mission.json").read_text())
    assert within(stored, json.loads(capsys.readouterr().out))


def test_an_airframe_keeps_every_value():
    stored = yaml.safe_load((RELEASE / "airframe.yaml").read_text())
    assert within(stored, load_airframe(RELEASE / "airframe.yaml").model_dump(mode="json"))


def test_a_run_can_be_read_and_written_again_with_nothing_lost(tmp_path):
    write_run(read_run(RELEASE / "run"), tmp_path)
    for name in ("summary.json", "mission.json"):
        old, new = (json.loads((run / name).read_text()) for run in (RELEASE / "run", tmp_path))
        assert within(old, new)
    assert within(rows(RELEASE / "run" / "tracks.csv"), rows(tmp_path / "tracks.csv"))


def test_a_saved_state_still_belongs_to_its_mission():
    path = RELEASE / "uav1.state.json"
    state = restore(path, load_mission(RELEASE / "mission.yaml").on_board(), 0)
    assert within(json.loads(path.read_text()), state.model_dump(mode="json"))


@pytest.fixture
def study(tmp_path):
    folder = shutil.copytree(RELEASE / "study", tmp_path / "study")
    (folder / "results.csv").unlink()
    return folder, ["study", str(RELEASE / "mission.yaml"), "--out", str(folder)]


def test_a_study_gives_its_results_again(study):
    folder, command = study
    assert main([*command, "--maps", "2"]) == 1  # one goal lies in an obstacle
    assert within(rows(RELEASE / "study" / "results.csv"), rows(folder / "results.csv"))


def test_a_study_is_not_extended_by_other_code(study, capsys):
    folder, command = study
    assert main([*command, "--maps", "3"]) == 2
    assert "3 runs are missing" in capsys.readouterr().err
    assert rows(folder / "runs.csv") == rows(RELEASE / "study" / "runs.csv")
    assert within(rows(RELEASE / "study" / "results.csv"), rows(folder / "results.csv"))

import pytest

from uav_router.errors import InputError
from uav_router.mission.random_map import random_mission
from uav_router.sim.study.journal import Outcome, open_journal
from uav_router.sim.study.setting import Setting

OWN = Setting(random_mission(0, 90, 90, 5, 2))
OUTCOME = Outcome(1234.567, 200.0, 61.5, 0, 1, 0.4)


def stored(folder, setting):
    with open_journal(folder, setting) as journal:
        return journal.outcomes


def add(folder, setting, seed):
    trial = (setting.experiments()[0].cells[0], seed)
    with open_journal(folder, setting) as journal:
        journal.add(trial, OUTCOME)
    return trial


@pytest.mark.parametrize("setting", [Setting(), OWN])
def test_a_line_that_a_crash_cut_short_is_flown_again(tmp_path, setting):
    first, _ = add(tmp_path, setting, 0), add(tmp_path, setting, 1)
    runs = tmp_path / "runs.csv"
    runs.write_bytes(runs.read_bytes()[:-2])
    third = add(tmp_path, setting, 2)
    assert stored(tmp_path, setting) == {first: OUTCOME, third: OUTCOME}


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (Setting(), "another mission"),
        (Setting(random_mission(0, 90, 90, 5, 2, simulation={"gusts": 1})), "another mission"),
        (Setting(OWN.mission, true_wind=True), "--true-wind"),
        (Setting(OWN.mission, first_seed=5), "--seed"),
    ],
)
def test_settings_are_never_mixed(tmp_path, other, message):
    trial = add(tmp_path, OWN, 0)
    with pytest.raises(InputError, match=message):
        stored(tmp_path, other)
    assert stored(tmp_path, OWN) == {trial: OUTCOME}


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("study.json", '"format": 1', '"format": 2', "upgrade"),
        ("study.json", "{", "", "not a study's file"),
        ("runs.csv", "1234.567", "much", "line 2"),
    ],
)
def test_a_damaged_or_foreign_study_is_refused(tmp_path, name, old, new, message):
    add(tmp_path, OWN, 0)
    (tmp_path / name).write_text((tmp_path / name).read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        stored(tmp_path, OWN)


def test_a_users_own_results_are_not_overwritten(tmp_path):
    (tmp_path / "results.csv").write_text("mine")
    with pytest.raises(InputError, match=r"results\.csv would be overwritten"):
        stored(tmp_path, OWN)


def test_two_studies_cannot_share_a_folder_at_once(tmp_path):
    with open_journal(tmp_path, OWN), pytest.raises(InputError, match="running there now"):
        stored(tmp_path, OWN)

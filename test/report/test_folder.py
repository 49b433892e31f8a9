import csv
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from report.scripted import eventful_run, mission

from uav_router.errors import InputError
from uav_router.report.folder import FILES, claim_folder, free_folder, read_run, write_run
from uav_router.report.recorder import Recorder
from uav_router.report.tracks_csv import parse_tracks, tracks_csv


@pytest.fixture
def stored(tmp_path):
    write_run(eventful_run(deadline=15), tmp_path / "run")
    return tmp_path / "run"


def rows_of(folder):
    with open(folder / "tracks.csv", encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_the_summary_says_what_happened(stored):
    assert sorted(path.name for path in stored.iterdir()) == sorted(FILES[:4])  # no photos
    summary = json.loads((stored / "summary.json").read_text())
    expected = {
        "format": 1,
        "complete": False,
        "energy_j": 2600,
        "energy_source": "modelled",
        "duration_s": 20,
        "deadline_missed": True,
        "repeat_visits": 0,
    }
    assert {key: summary[key] for key in expected} == expected
    visited, left = summary["goals"][:2]
    assert (visited["id"], visited["visited_by"], visited["at_s"]) == ("a", "u1", 10)
    assert "reason" not in visited and "visited_by" not in left
    assert summary["vehicles"][2]["stayed_on_pad"] == left["reason"] == "no battery"
    assert [event["vehicle"] for event in summary["events"]] == ["u3", "u2", None, "u1"]


def test_tracks_are_in_order_of_time_and_a_lost_one_ends(stored):
    rows = rows_of(stored)
    assert list(rows[0])[:6] == ["t", "vehicle", "x", "y", "z", "power_w"]
    times = [float(row["t"]) for row in rows]
    assert times == sorted(times)
    assert {row["vehicle"]: float(row["t"]) for row in rows} == {"u1": 20, "u2": 6, "u3": 20}
    (row,) = [row for row in rows if (row["t"], row["vehicle"]) == ("6.000", "u1")]
    assert [float(row[name]) for name in ("x", "z", "power_w", "used_j")] == [20, 10, 100, 600]
    assert rows[0]["estimated_wind_east"] == ""


def test_a_run_reads_back_whole(stored, tmp_path):
    run, again = eventful_run(deadline=15), read_run(stored)
    for name, value in vars(run).items():
        if name in ("tracks", "beliefs"):
            for ours, theirs in zip(value, getattr(again, name), strict=True):
                np.testing.assert_allclose(ours, theirs, atol=5e-4)
        else:
            assert getattr(again, name) == value
    write_run(again, tmp_path / "copy")
    for name in FILES[:3]:
        assert (tmp_path / "copy" / name).read_bytes() == (stored / name).read_bytes()


def test_a_run_that_never_started_is_stored_too(tmp_path):
    write_run(Recorder(mission(), "nothing").finish(0, interrupted=True, measured=True), tmp_path)
    run = read_run(tmp_path / "summary.json")
    assert run.interrupted and run.measured and not run.complete
    assert (run.duration_s, run.energy_j, len(run.tracks[0])) == (0, 0, 0)


def test_names_that_look_like_formulas_stay_text(tmp_path):
    names = ("=1+1", "'=1+1", 'a;@b,"nan"')
    write_run(eventful_run(vehicles=names), tmp_path)
    assert [row["vehicle"] for row in rows_of(tmp_path)[:3]] == ["'=1+1", "''=1+1", names[2]]
    assert [len(track) for track in read_run(tmp_path).tracks] == [201, 61, 201]


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.lists(
        st.text("=+-@', ;\"é%n", min_size=1).map("{}x".format), min_size=3, max_size=3, unique=True
    )
)
def test_any_names_survive_the_csv(names):
    lines = tracks_csv(eventful_run(vehicles=names)).splitlines()
    assert not any(row[1].lstrip().startswith(tuple("=+-@")) for row in csv.reader(lines))
    assert [track[0, 2] for track in parse_tracks(lines, names)[0]] == [0, 30, 60]


@pytest.mark.parametrize("name", FILES)
def test_no_file_of_an_earlier_run_is_overwritten(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=f"earlier run .{name}"):
        write_run(eventful_run(), tmp_path)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: "mine"}


def test_other_files_do_not_block_a_folder(tmp_path):
    (tmp_path / "logs").mkdir()
    assert claim_folder(tmp_path) == free_folder(tmp_path) == tmp_path


def test_a_free_folder_is_found_beside_a_taken_one(stored):
    stored.with_name("run-2").write_text("a file")
    assert free_folder(stored) == stored.with_name("run-3")


@pytest.mark.parametrize("place", ["file", "file/below"])
def test_a_file_is_no_folder(tmp_path, place):
    (tmp_path / "file").write_text("")
    with pytest.raises(InputError, match="name another folder"):
        claim_folder(tmp_path / place)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("summary.json", '"format": 1', '"format": 2', "format 2.*upgrade"),
        ("mission.json", '"format": 1', '"format": 2', "format 2.*upgrade"),
        ("summary.json", '"visits": [', '"trips": [', "'visits' is missing"),
        ("summary.json", "{", "", "damaged"),
        ("summary.json", '"id": "u2"', '"id": "other"', "not those of the mission"),
        ("tracks.csv", "0.100,u2,", "0.100,u9,", "line 6"),
        ("tracks.csv", "power_w", "watts", "no column power_w"),
    ],
)
def test_a_damaged_or_newer_run_is_refused_by_name(stored, name, old, new, message):
    file = stored / name
    file.write_text(file.read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        read_run(stored)


def test_a_folder_without_a_run_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"summary\.json"):
        read_run(tmp_path)

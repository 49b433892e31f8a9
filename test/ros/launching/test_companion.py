"""A real vehicle's launch, and what it makes of the last flight's record of visits."""

import time
from pathlib import Path

import pytest
from ros.ground.heard import MISSION

from uav_router.errors import InputError
from uav_router.onboard import saved_flight
from uav_router.onboard.saved_state import SavedState, restore, store
from uav_router.ros.launching.companion import prepare


@pytest.fixture
def yesterday(tmp_path):
    state = SavedState(mission=MISSION.fingerprint(), vehicle="b", boot=0, done=(0, 1), edits=())
    store(tmp_path / "b.state.json", state)
    return state


def found_by_dispatcher(processes):
    (dispatcher,) = (process for process in processes if process.name == "b.goal_dispatcher")
    return restore(Path(dispatcher.node.parameters["state_file"]), MISSION, 1)


def test_a_new_launch_flies_every_goal_and_keeps_the_old_record(tmp_path, yesterday):
    processes, notes = prepare(MISSION, "b", tmp_path, False, {})
    assert found_by_dispatcher(processes) is None
    assert restore(tmp_path / "b.state.previous.json", MISSION, 1) == yesterday
    assert "from the beginning" in notes[0]


def test_resuming_says_what_it_skips(tmp_path, yesterday):
    processes, notes = prepare(MISSION, "b", tmp_path, True, {})
    assert found_by_dispatcher(processes) == yesterday
    assert "2 goals" in notes[0]


def test_another_missions_record_is_not_resumed(tmp_path, yesterday):
    with pytest.raises(InputError, match="no record of this mission"):
        prepare(MISSION.model_copy(update={"altitude": 30.0}), "b", tmp_path, True, {})


def test_an_unknown_vehicle_is_refused_with_the_known_ones(tmp_path):
    with pytest.raises(InputError, match="no vehicle 'c', only a, b"):
        prepare(MISSION, "c", tmp_path, False, {})


def test_a_launch_after_a_change_of_battery_goes_on_by_itself(tmp_path, yesterday):
    waiting = yesterday.model_copy(update={"awaits_battery": True})
    store(tmp_path / "b.state.json", waiting)
    processes, notes = prepare(MISSION, "b", tmp_path, False, {})
    assert found_by_dispatcher(processes) == waiting
    assert "fresh battery" in notes[0] and "waits for `uav-router start`" in notes[1]


def test_a_launch_in_flight_goes_on_by_itself(tmp_path, yesterday):
    fields = {"mission": MISSION.fingerprint(), "vehicle": 1, "battery": 0.5, "datum": (0, 0, 0)}
    flight = saved_flight.SavedFlight(utc=time.time(), in_flight=True, **fields)
    saved_flight.store(tmp_path / "b.flight.json", flight)
    processes, notes = prepare(MISSION, "b", tmp_path, False, {})
    assert found_by_dispatcher(processes) == yesterday
    assert "stopped in flight" in notes[0]

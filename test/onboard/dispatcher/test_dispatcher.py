import json
import math

import pytest
from team.states import mission_of, state_of

from uav_router.errors import InputError
from uav_router.mission.edit import Edit, EditKind
from uav_router.onboard import saved_state
from uav_router.onboard.dispatcher import Dispatcher
from uav_router.sim.simulator import Simulator
from uav_router.team.messages import Round

MISSION = mission_of([(10, 0), (20, 0), (30, 0)], [(0, 0), (0, 20)], strategy="paper")


@pytest.mark.parametrize(
    "flaw",
    [
        {"mission": 5},
        {"sender": 2},
        {"sender": -1},
        {"position": (math.nan, 0.0)},
        {"wind": (math.inf, 0.0)},
        {"budget_j": math.nan},
        {"route": (3,)},
        {"route": (-1,)},
        {"done": b"\x09"},
        {"hears": (7,)},
        {"round": 2**40},
        {"edits": (Edit(EditKind.ADD_GOAL, "x", (math.nan, 0, 0), 4, 1),)},
        {"edits": (Edit(EditKind.ADD_GOAL, "x", (1, 0, 0), 2**30, 1),)},
        {"edits": (Edit(EditKind.KEEP_OUT, "", (0, 0, 1, 1, 0, 1, 1, 0), 4, 1),)},
    ],
)
def test_a_bad_message_is_dropped_and_counted(flaw):
    dispatcher, state = Dispatcher(MISSION, 0), state_of(MISSION, 1, **{"done": b"\x01", **flaw})
    assert dispatcher.receive(0, state) == []
    assert dispatcher.receive(0, Round(0, 1, 0, False, state, ())) == []
    assert (dispatcher.receiver.dropped, dispatcher.saved.done, dispatcher.saved.edits) == (
        2,
        (),
        (),
    )


@pytest.mark.parametrize(
    ("edit", "word"),
    [
        (Edit(EditKind.ADD_GOAL, "g0", (1, 1, 0)), "already"),
        (Edit(EditKind.ADD_GOAL, "new", (1, 1, -1)), "dwell"),
        (Edit(EditKind.CANCEL_GOAL, "nowhere"), "no goal"),
        (Edit(EditKind.KEEP_OUT, values=(0, 0, 0)), "radius"),
    ],
)
def test_a_bad_edit_is_refused_with_its_reason(edit, word):
    accepted, text = Dispatcher(MISSION, 0).submit(edit)
    assert not accepted and word in text


def test_visits_and_edits_survive_a_restart(tmp_path):
    dispatcher, path = Dispatcher(MISSION, 0), tmp_path / "state.json"
    dispatcher.receive(0, state_of(MISSION, 1, done=b"\x05"))
    dispatcher.submit(Edit(EditKind.ADD_GOAL, "new", (1, 2, 3)))
    saved_state.store(path, dispatcher.saved)
    again = Dispatcher(MISSION, 0, saved_state.restore(path, MISSION, 0)).saved
    assert (again.done, again.edits, again.boot) == ((0, 2), dispatcher.saved.edits, 1)
    assert saved_state.restore(path, MISSION.model_copy(update={"altitude": 30.0}), 0) is None


def test_format_1_opens(tmp_path):
    path = tmp_path / "state.json"
    edit = {"kind": 0, "name": "new", "values": [1, 2, 3], "key": 3, "author": 0}
    stored = {"format": 1, "vehicle": "v0", "boot": 2, "done": [1, 3], "edits": [edit]}
    path.write_text(json.dumps({**stored, "mission": 5625180917971786784}))
    assert saved_state.restore(path, MISSION, 0).done == (1, 3)


@pytest.mark.parametrize(
    ("text", "word"), [('{"format": 2}', "newer"), ('{"form', "Move the file")]
)
def test_a_state_that_cannot_be_read_is_named_and_kept(tmp_path, text, word):
    path = tmp_path / "state.json"
    path.write_text(text)
    with pytest.raises(InputError, match=f"state.json.*{word}"):
        saved_state.restore(path, MISSION, 0)
    assert path.read_text() == text


def test_it_joins_the_first_round_only_once_it_has_heard_everyone():
    mission = mission_of([(10, 0)], [(0, 0), (0, 20), (0, 40)], strategy="paper")
    aircraft = Simulator(mission).fleet[0]
    for tick in range(3):
        aircraft.step(tick / 10)
    opening = Round(0, 1, 0, False, state_of(mission, 1), ())
    assert aircraft.dispatcher.receive(0.3, opening) == []
    aircraft.dispatcher.receive(0.4, state_of(mission, 2))
    assert {part.to for part in aircraft.dispatcher.receive(0.5, opening)} == {1, 2}


def test_a_goal_is_not_called_out_of_range_while_a_peer_waits_for_its_start():
    mission = mission_of([(480, 0)], [(0, 0), (0, 20)])
    small = mission.vehicles[0].model_copy(update={"battery_wh": 3.0})
    mission = mission.model_copy(update={"vehicles": (small, mission.vehicles[1])})
    aircraft, said = Simulator(mission).fleet[0], []
    explain = aircraft.dispatcher._left_goals.explain
    aircraft.dispatcher._left_goals.explain = lambda *a: said.extend(explain(*a)) or []
    for tick in range(200):
        aircraft.dispatcher.receive(tick / 10, state_of(mission, 1, started=False, count=tick))
        aircraft.step(tick / 10)
    assert said and all("v1 has not been started" in event.text for event in said)

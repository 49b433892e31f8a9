"""Which vehicle is given an edit, and what its answer counts as."""

from concurrent.futures import Future
from dataclasses import replace
from types import SimpleNamespace

import pytest
from ros.flights import needs_ros
from ros.ground.heard import MISSION, beat

from uav_router.mission.edit import Edit, EditKind
from uav_router.ros.ground.fleet import Fleet

CANCEL = Edit(EditKind.CANCEL_GOAL, "gate")
TAKEN_BY_A = replace(CANCEL, key=2, author=0)
B_IS_DOWN = Edit(EditKind.DOWN, "b")


@pytest.mark.parametrize(
    ("edit", "heard_at", "among", "taker"),
    [
        (CANCEL, {0: 100, 1: 100}, [], 0),
        (CANCEL, {0: 50, 1: 100}, [], 1),
        (CANCEL, {}, [], 0),
        (CANCEL, {0: 100}, [1], 1),
        (B_IS_DOWN, {0: 100, 1: 100}, [], 1),
        (B_IS_DOWN, {0: 100, 1: 50}, [], 0),
        (B_IS_DOWN, {0: 100, 1: 100}, [0], 0),
    ],
)
def test_an_edit_goes_to_a_vehicle_that_is_heard(edit, heard_at, among, taker):
    fleet = Fleet(MISSION)
    for vehicle, at in heard_at.items():
        fleet.hear(at, vehicle, beat(vehicle))
    assert fleet.taker_of(100.0, edit, among) == taker


@needs_ros
@pytest.mark.parametrize(
    ("before", "after", "succeeds"),
    [
        ((), (TAKEN_BY_A,), True),
        ((), (), False),
        ((TAKEN_BY_A,), (TAKEN_BY_A,), False),  # a true duplicate
        ((), (replace(CANCEL, key=3, author=1),), False),  # somebody else's
        (None, (TAKEN_BY_A,), False),  # it may be old
    ],
)
def test_a_refusal_stands_unless_the_edit_then_appears(before, after, succeeds, monkeypatch):
    from uav_router.ros.ground import sent_edit
    from uav_router.ros.ground.orders import Answer

    clock = SimpleNamespace(monotonic=lambda: 0.0)
    monkeypatch.setattr(sent_edit, "time", clock)
    fleet, call = Fleet(MISSION), Future()
    if before is not None:
        fleet.hear(0.0, 0, beat(0, edits=before))
    relay = SimpleNamespace(kind=SimpleNamespace(Request=dict), ask=lambda request: call)
    sent = sent_edit.SentEdit(fleet, relay, CANCEL, 0)
    assert sent.answers() is None

    call.set_result({"a": Answer(False, "gate is already cancelled")})
    assert (sent.answers() is None) == (before is not None)
    fleet.hear(1.0, 0, beat(0, edits=after))
    clock.monotonic = lambda: sent_edit.ECHO_S
    assert sent.answers()["a"].success is succeeds

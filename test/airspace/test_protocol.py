"""The quicker part of the exhaustive search, and what that search leaves out: time."""

from dataclasses import replace

import pytest
from team.states import mission_of

from benchmarks.airspace_search import BROKEN, SOUND, Search
from uav_router.airspace.messages import Consent, Statement
from uav_router.airspace.protocol import Record
from uav_router.airspace.volumes import air_along
from uav_router.onboard import saved_air
from uav_router.onboard.pilot.air import PilotAir

MISSION = mission_of([(50, 0, 0, 30)], [(0, 0), (0, 20), (0, 40)])
LINE = [(0.0, 0.0, 30.0), (50.0, 0.0, 30.0)]


@pytest.mark.parametrize(
    "name", ["a standing grant", "a claimant is declared down", "two vehicles"]
)
def test_no_order_of_events_gives_two_vehicles_the_same_air_or_starves_one(name):
    assert Search(SOUND[name]).run().fault == ""


@pytest.mark.parametrize("name", BROKEN)
def test_the_search_finds_a_missing_safeguard(name):
    assert "hold conflicting air" in Search(BROKEN[name]).run().fault


def pilot(vehicle, record=None):
    return PilotAir(
        MISSION, vehicle, record or Record.blank(vehicle, 3, 1, False), lambda air: True
    )


def talk(pilots, start, seconds=3, ahead_s=0):
    """The first pilot's clock may be ahead."""
    for tick in range(10 * seconds):
        clocks = [start + tick / 10 + ahead_s * (one is pilots[0]) for one in pilots]
        for message in [
            m for one, clock in zip(pilots, clocks, strict=True) for m in one.step(clock)
        ]:
            for one, clock in zip(pilots, clocks, strict=True):
                one.hear(clock, message)


def test_a_silent_holders_air_comes_free_only_when_its_time_is_over():
    a, b, c = map(pilot, range(3))
    first = a.ask(air_along(LINE, end=100.0))
    talk([a, b], 0)
    second = c.ask(air_along(LINE, end=500.0))
    talk([b, c], 98, seconds=4)  # the clocks may differ by 2 s
    assert a.holds(first) and not c.holds(second)
    talk([b, c], 102)
    assert c.holds(second)


def test_a_release_that_one_peer_missed_is_passed_on():
    a, b, c = map(pilot, range(3))
    ticket = a.ask(air_along(LINE, end=1000.0))
    talk([a, b, c], 0)
    a.release(ticket)
    talk([a, b], 3)
    ticket = c.ask(air_along(LINE, end=1000.0))
    talk([b, c], 20, seconds=5)
    assert c.holds(ticket)


def test_the_consent_of_a_peer_whose_clock_is_far_ahead_does_not_count():
    a, b = pilot(0), pilot(1)
    ticket = b.ask(air_along(LINE, end=1000.0))
    talk([a, b], 0, ahead_s=5)
    assert not b.holds(ticket) and b.clocks_ahead[0] == pytest.approx(5)


def test_a_consent_survives_on_disk_and_a_damaged_file_counts_as_lost(tmp_path):
    a, b, c = map(pilot, range(3))
    a.ask(air_along(LINE, end=1000.0))
    talk([a, b], 0)
    path = tmp_path / "b.air.json"
    saved_air.store(path, MISSION.fingerprint(), 1, b.protocol.record)
    assert saved_air.restore(path, MISSION, 1) == b.protocol.record
    ticket = c.ask(air_along(LINE, end=1000.0))
    talk([pilot(1, saved_air.restore(path, MISSION, 1)), c], 10)
    assert not c.holds(ticket)
    assert saved_air.restore(path, MISSION, 2) is None
    path.write_text(path.read_text()[:-20])
    assert saved_air.restore(path, MISSION, 1) is None


def test_one_that_has_lost_its_record_learns_it_again_even_if_its_clock_has_gone_back():
    a, b, c = pilot(0), pilot(1, Record.blank(1, 3, 10**15, False)), pilot(2)
    b.ask(air_along(LINE, end=5.0))
    talk([a, b, c], 0)
    again = pilot(1, Record.blank(1, 3, 10**12))
    talk([a, again], 10)
    assert not again.informed
    talk([a, again, c], 20, seconds=5)
    ticket = again.ask(air_along(LINE, end=1000.0))
    talk([a, again, c], 30)
    assert again.holds(ticket)


@pytest.mark.parametrize("air", [(), (1.0, 2.0), (float("nan"),) * 5, (1e9, 0.0, 0.0, 0.0, 1.0)])
def test_malformed_and_foreign_messages_change_nothing(air):
    a, b = pilot(0), pilot(1)
    a.ask(air_along(LINE, end=100.0))
    (sound,) = a.step(0.0)
    before = b.protocol.record
    for message in (
        replace(sound, claims=(replace(sound.claims[0], air=air),)),
        replace(sound, sender=7),
        replace(sound, lives=()),
        replace(sound, mission=1),
        Consent(sound.mission, -1, 1, 1, (1,), 0.0),
    ):
        b.hear(0.0, message)
    assert isinstance(sound, Statement) and b.protocol.record == before

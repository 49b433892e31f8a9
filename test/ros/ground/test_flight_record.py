"""The record of a flight, from vehicles with their own clocks behind a bad radio."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
from ros.ground.heard import CRUISING, LANDED, MISSION, beat, hear_all

from uav_router.cli.outcome import print_outcome
from uav_router.mission.edit import Edit, EditKind
from uav_router.onboard.messages import Event, FlightPhase, Visit
from uav_router.report.folder import read_run, write_run
from uav_router.ros.ground.fleet import Fleet
from uav_router.ros.ground.flight_record import FlightRecord


def stretch(started_at, times, boot=1):
    """Flying east at 1 m/s on 100 W."""
    rows = [
        (t - started_at, 0, 20, 1, 0, 0, 100, 100 * (t - started_at), 1, 1, 0, 0, 90) for t in times
    ]
    samples = [value for row in rows for value in row]
    return SimpleNamespace(
        boot=boot, started_at=started_at, measured=False, times=times, samples=samples
    )


@pytest.fixture
def fleet():
    return Fleet(MISSION)


def test_clocks_are_aligned_by_the_quickest_message(fleet):
    record = FlightRecord(fleet, "test")
    # The ground's clock reads 100 at a's start. b starts a second later, by a clock of its own.
    record.track(101.3, 0, stretch(5000, [5000, 5001]))
    record.track(102.0, 0, stretch(5000, [5002]))
    record.track(102.0, 1, stretch(7, [7, 8]))
    record.track(125.0, 1, stretch(7, [9, 10]))  # held up by a split, like the visit
    record.hear(125.0, 1, Visit(9.5, 1, 1, "gate", (0, 20, 24)))
    run = record.run(126.0, interrupted=True)
    assert list(run.tracks[0][:, 0]) == pytest.approx([0, 1, 2])
    assert list(run.tracks[1][:, 0]) == pytest.approx([1, 2, 3, 4])
    assert (run.goals[1].visited_by, run.goals[1].at_s) == ("b", 3.5)


def test_what_is_sent_again_after_a_long_break_counts_once(fleet):
    record = FlightRecord(fleet, "test")
    for now in (101.0, 140.0):
        record.track(now, 0, stretch(0.0, [0.0, 1.0]))
        record.hear(now, 0, Visit(0.5, 0, 0, "[bold]mast", (10, 0, 20)))
    run = record.run(141.0, interrupted=True)
    assert (len(run.tracks[0]), len(run.visits), run.energy_j) == (2, 1, pytest.approx(100))


def test_a_computer_that_reboots_gets_its_new_clock_aligned(fleet):
    record = FlightRecord(fleet, "test")
    record.track(101.0, 0, stretch(900, [900, 901], boot=1))
    record.track(161.0, 0, stretch(30, [30, 31], boot=2))
    record.hear(161.0, 0, Visit(30.5, 0, 1, "gate", (0, 20, 20)))
    run = record.run(162.0, interrupted=True)
    assert list(run.tracks[0][:, 0]) == pytest.approx([0, 1, 60, 61])
    assert run.goals[1].at_s == 60.5


def test_a_visit_that_only_the_peers_heard_of_is_kept_and_marked(fleet):
    record = FlightRecord(fleet, "test")
    record.track(101.0, 0, stretch(0, [0, 1]))
    record.hear(101.0, 1, beat(1, route=(1,)))
    record.hear(130.0, 0, beat(0, done=b"\x02"))
    run = record.run(131.0, interrupted=False)
    assert run.goals[1].visited_by == "b"
    assert any("inferred" in event.text for event in run.events)


def test_a_vehicle_last_heard_in_the_air_is_lost_where_its_track_ends(fleet):
    record = FlightRecord(fleet, "test")
    record.track(110.0, 1, stretch(0, [0, 10]))
    hear_all(fleet, 110.0, 1, CRUISING)
    record.track(150.0, 0, stretch(0, [0, 50]))
    hear_all(fleet, 150.0, 0, LANDED)
    assert [v.lost_at_s for v in record.run(150.0, interrupted=False).vehicles] == [None, 10.0]


def test_a_malformed_stretch_is_ignored(fleet):
    record, short = FlightRecord(fleet, "test"), stretch(0, [0, 1])
    short.samples.pop()
    record.track(101.0, 0, short)
    assert len(record.run(102.0, interrupted=True).tracks[0]) == 0


def test_it_knows_when_part_of_a_track_is_still_on_its_way(fleet):
    record = FlightRecord(fleet, "test")
    record.track(110.0, 0, stretch(0, [0, 10]))
    hear_all(fleet, 130.0, 0, replace(LANDED, time=30.0))
    assert not record.is_caught_up(130.0)
    record.track(130.0, 0, stretch(0, [20, 29.5]))
    assert record.is_caught_up(130.0)


def test_a_simulators_wind_is_recorded_by_time_since_the_start(fleet):
    record = FlightRecord(fleet, "test")
    record.track(110.0, 0, stretch(50, [50, 60]))
    track = record.run(110.0, interrupted=True, wind=lambda t: (t, -1.0)).tracks[0]
    assert track[:, -3:-1].tolist() == [[0, -1], [10, -1]]


def test_the_true_wind_is_the_one_that_the_simulator_played(fleet):
    record = FlightRecord(fleet, "test", one_clock=True)
    record.track(60.0, 0, stretch(50, [50, 51, 52, 53]))
    record.played(51.5, (1.0, 0.0))
    record.played(52.9, (2.5, 0.0))
    track = record.run(60.0, interrupted=True, wind=lambda t: (t, 0.0)).tracks[0]
    assert track[:, -3].tolist() == [0, 0, 1, 2.5]


def test_a_crash_fails_a_run_that_has_visited_every_goal(fleet, tmp_path, capsys):
    record = FlightRecord(fleet, "test")
    record.track(110.0, 0, stretch(0, [0, 10]))
    for number, goal in enumerate(MISSION.goals):
        record.hear(110.0, 0, Visit(5.0, 0, number, goal.id, (goal.x, goal.y, 20)))
    assert record.run(110.0, interrupted=False).complete
    record.hear(110.0, 0, Event(8.0, 0, "crash", "has crashed: it lies overturned"))
    write_run(record.run(110.0, interrupted=False), tmp_path)
    run = read_run(tmp_path)
    assert (run.complete, run.goals_left) == (False, ())
    assert [vehicle.crashed_at_s for vehicle in run.vehicles] == [8.0, None]
    assert print_outcome(run, tmp_path) == 1
    assert "The run failed: a tumbled or crashed" in capsys.readouterr().out
    assert "a has crashed: it lies overturned" in (tmp_path / "report.html").read_text()


BLIND = replace(LANDED, phase=FlightPhase.SILENT, started=False)


@pytest.mark.parametrize(
    ("heard", "why"),
    [
        ({50: replace(CRUISING, phase=FlightPhase.MANUAL)}, "it is armed, at x = 1 m, y = 2 m"),
        ({10: CRUISING}, "armed when last heard, 40 s ago"),
        ({10: CRUISING, 50: BLIND}, "when its autopilot last gave a position"),  # a new pilot
        ({}, "never heard"),
        ({10: CRUISING, 20: LANDED}, None),
    ],
)
def test_all_goals_are_no_success_while_a_vehicle_may_be_in_the_air(
    fleet, tmp_path, capsys, heard, why
):
    record = FlightRecord(fleet, "test")
    record.track(1.0, 0, stretch(0, [0, 1]))
    for number, goal in enumerate(MISSION.goals):
        record.hear(1.0, 0, Visit(1.0, 0, number, goal.id, (goal.x, goal.y, 20)))
    for now, state in heard.items():
        hear_all(fleet, now, 1, state)
    hear_all(fleet, 50, 0, LANDED)
    write_run(record.run(50.0, interrupted=False), tmp_path)
    run = read_run(tmp_path)
    assert (run.complete, print_outcome(run, tmp_path)) == (why is None, int(why is not None))
    if why:
        assert why in capsys.readouterr().out and why in (tmp_path / "report.html").read_text()
    hear_all(fleet, 50, 0, LANDED, edits=(Edit(EditKind.DOWN, "b", key=1, author=0),))
    assert record.run(50.0, interrupted=False).complete == ("it is armed" not in (why or ""))

import math

import numpy as np
import pytest
from report.scripted import ADDED, assign, eventful_run, fly, mission, out_and_back, tell, visit

from uav_router.mission.edit import Edit, EditKind
from uav_router.report import tracks
from uav_router.report.recorder import Recorder
from uav_router.report.tracks import Sample


def both_fly(**fields):
    recorder = Recorder(mission(**fields), "a script")
    for vehicle in (0, 1):
        out_and_back(recorder, vehicle)
        visit(recorder, 10, vehicle, vehicle)
    return recorder


def test_a_plain_flight_adds_up():
    run = both_fly().finish(25)
    assert run.complete and not run.interrupted and not run.measured
    assert (run.energy_j, run.distance_m, run.repeat_visits) == (4000, 200, 0)
    assert [(g.id, g.visited_by, g.at_s, g.reason) for g in run.goals] == [
        ("a", "u1", 10, None),
        ("b", "u2", 10, None),
    ]
    assert [(v.flight_s, v.visits, v.battery_left) for v in run.vehicles] == [(20, 1, 0.8)] * 2


def test_the_record_ends_at_the_last_landing():
    run = both_fly().finish(25)
    assert run.duration_s == 20
    for track in run.tracks:
        assert track[:, tracks.T] == pytest.approx(np.arange(201) / 10)
        assert track[-1, tracks.Z] == 0


def test_parking_ends_a_flight_but_a_parked_vehicle_keeps_its_track():
    recorder = Recorder(mission(finish="stop"), "a script")
    fly(recorder, 0, [(0, 0, 0, 20), (8, 40, 0, 20)], 15)
    fly(recorder, 1, [(0, 0, 30, 20), (4, 40, 30, 20)], 15)
    run = recorder.finish(15, interrupted=True)
    assert run.duration_s == 8
    assert [len(track) for track in run.tracks] == [81, 81]
    assert [vehicle.flight_s for vehicle in run.vehicles] == [8, 4]


@pytest.mark.parametrize(("deadline", "missed"), [(None, False), (20, False), (19.9, True)])
def test_the_deadline_is_held_against_the_last_landing(deadline, missed):
    assert both_fly(deadline=deadline).finish(25).deadline_missed is missed


def test_a_second_visit_is_counted_but_a_second_delivery_is_not():
    recorder = both_fly()
    visit(recorder, 10, 0, 0)
    visit(recorder, 7, 1, 0)
    run = recorder.finish(25)
    assert run.repeat_visits == 1
    assert (run.goals[0].visited_by, run.goals[0].at_s) == ("u2", 7)


def test_faults_and_edits_each_leave_their_mark():
    run = eventful_run()
    assert [(g.id, g.visited_by, g.reason) for g in run.goals] == [
        ("a", "u1", None),
        ("b", None, "no battery"),
        ("c", None, "cancelled"),
        ("late", "u1", None),
    ]
    assert [goal.id for goal in run.goals_left] == ["b"]
    assert (run.goals[3].number, run.goals[3].added_at_s) == (ADDED, 12)
    assert [v.stayed_on_pad for v in run.vehicles] == [None, None, "no battery"]
    assert [v.lost_at_s for v in run.vehicles] == [None, 6, None]
    assert [v.energy_j for v in run.vehicles] == [2000, 600, 0]
    assert [track[-1, tracks.T] for track in run.tracks] == [20, 6, 20]


def test_a_cancelled_goal_leaves_the_run_complete():
    recorder = Recorder(mission(), "a script")
    visit(recorder, 10, 0, 0)
    cancels = tuple(Edit(EditKind.CANCEL_GOAL, name, key=90 + i) for i, name in enumerate("ab"))
    assign(recorder, 11, 0, (), cancels)
    run = recorder.finish(25)
    assert run.complete
    assert [(goal.visited_by, goal.reason) for goal in run.goals] == [
        ("u1", None),
        (None, "cancelled"),
    ]


def test_reasons_come_from_the_map_then_the_latest_event_then_the_ending():
    wall = {"circle": {"x": 40, "y": 0, "radius": 8}}
    recorder = Recorder(mission(goals="abc", obstacles=[wall]), "a script")
    tell(recorder, 2, 0, "unvisited", "later", (0, 1))
    tell(recorder, 1, 1, "unvisited", "earlier", (1,))
    inside, told, other = recorder.finish(3, interrupted=True).goals
    assert "obstacle" in inside.reason
    assert (told.reason, other.reason) == ("later", "the run was interrupted")
    assert "no vehicle was left" in recorder.finish(3).goals[2].reason


def test_added_goals_are_kept_apart_even_if_their_edit_was_not_heard():
    recorder = both_fly()
    assign(recorder, 3, 0, (77, 78), (Edit(EditKind.ADD_GOAL, "new", (5.0, 5.0, 0.0), 77),))
    visit(recorder, 12, 1, 99, "new", (7.0, 8.0, 10.0))
    run = recorder.finish(25)
    assert [(g.id, g.x, g.visited_by) for g in run.goals[2:]] == [
        ("new", 5, None),
        ("new (2)", 7, "u2"),
    ]
    assert [change.route for change in run.routes] == [(77,)]


def test_routes_are_kept_only_when_they_change():
    recorder = both_fly()
    for t, route in enumerate([(), (0, 1), (0, 1), (1,), ()]):
        assign(recorder, t, 0, route)
    assert recorder.finish(25).routes == ((1, 0, (0, 1)), (3, 0, (1,)), (4, 0, ()))


def test_a_vehicle_that_is_heard_again_was_not_lost():
    recorder = both_fly()
    tell(recorder, 5, 0, "lost", "silent")
    assert recorder.finish(25).vehicles[0].lost_at_s is None


def test_late_early_and_invalid_samples_and_a_restart_do_not_spoil_the_sums():
    recorder = Recorder(mission(vehicles=["u1"]), "a script")
    rows = [(-1, -50, 0), (0, 0, 0), (2, 2, 200), (1, 1, 100), (2.5, math.nan, 250), (3, 3, 10)]
    for t, x, used_j in [*rows, (4, 4, math.nan), (5, 5, 210)]:
        recorder.track(t, 0, Sample(x, 0, 9, 1, 0, 0, 100, used_j, math.nan, True, 0, 0))
    (vehicle,) = recorder.finish(5, interrupted=True).vehicles
    assert (vehicle.energy_j, vehicle.distance_m, vehicle.battery_left) == (410, 5, None)


def test_a_wandering_position_on_the_pad_is_no_distance():
    recorder = Recorder(mission(), "a script")
    out_and_back(recorder, 0)
    for tick in range(200):
        recorder.track(tick / 10, 1, Sample(tick % 2 / 10, 30, 0, 0, 0, 0, 0, 0, 1, False, 0, 0))
    assert recorder.finish(25).vehicles[1].distance_m == 0


def test_beliefs_hold_from_when_they_were_heard():
    beliefs = eventful_run().beliefs[0]
    np.testing.assert_array_equal(
        beliefs[[0, 5, 29, 30, 200]],
        [[np.nan] * 3, *[[np.nan, np.nan, 1900]] * 2, *[[0, -2, 1900]] * 2],
    )

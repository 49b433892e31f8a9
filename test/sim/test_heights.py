"""Flights at stated heights, over obstacles and hills, and with a position that wanders."""

import math

import numpy as np
import pytest
from team.states import ground_of, mission_of

from uav_router.report.tracks import HEADING, VX, VY, VZ, T, X, Y, Z
from uav_router.sim.guarantees import breaches
from uav_router.sim.planned_route import planned_flights
from uav_router.sim.simulator import simulate

ALONE, PAIR = [(0, 0)], [(0, 0), (0, 20)]
TRUCK = [(3 * n, 0) for n in range(5)]


def fly(goals, pads, *faults, orders=(), world=None, **fields):
    simulation = {"faults": faults, "orders": orders, **(world or {})}
    run = simulate(mission_of(goals, pads, simulation=simulation, **fields))
    assert breaches(run) == []
    return run


def wall(half_length, height):
    corners = [(95, -half_length), (105, -half_length), (105, half_length), (95, half_length)]
    return {"polygon": corners, "height": height}


def at_visit(run, goal):
    result = run.goals[goal]
    track = run.tracks[[vehicle.id for vehicle in run.vehicles].index(result.visited_by)]
    return track[track[:, T].searchsorted(result.at_s)]


def test_three_heights_in_one_place_each_with_its_heading():
    run = fly([(40, 0, 2, 10, 0), (40, 0, 2, 25, 200), (40, 0, 2, 40, 315)], ALONE)
    for goal, (height, heading) in enumerate([(10, 0), (25, 200), (40, 315)]):
        row = at_visit(run, goal)
        assert row[Z] == pytest.approx(height, abs=0.2)
        assert math.remainder(row[HEADING] - heading, 360) == pytest.approx(0, abs=1)


def test_it_travels_at_the_altitude_and_climbs_no_higher_than_it_must():
    run = fly([(100, 0, 0, 5), (100, 100, 0, 5)], [(0, 20 * n) for n in range(4)], objective="time")
    for track in run.tracks:
        travelling = np.hypot(track[:, VX], track[:, VY]) > 1
        assert (track[travelling, Z] > 19.5).all() and track[:, Z].max() < 20.5


@pytest.mark.parametrize(
    ("half_length", "height", "over"), [(200, 30, True), (8, 90, False), (200, None, False)]
)
def test_it_flies_over_an_obstacle_only_when_that_is_cheaper(half_length, height, over):
    track = fly([(200, 0)], ALONE, obstacles=[wall(half_length, height)]).tracks[0]
    assert (abs(track[:, Y]).max() < 1) == over
    assert track[:, Z].max() == pytest.approx(32.5 if over else 20, abs=0.5)


def test_each_goal_at_a_bad_height_has_its_reason_and_the_others_are_flown():
    goals = [
        (50, 0, 0, -3),
        (100, 0, 0, 10),
        (100, 0, 0, 31),
        (50, 0, 0, 130),
        (100, 0, 0, 40),
        (100, 5),
    ]
    run = fly(goals, ALONE, obstacles=[wall(20, 30)])
    words = ("3 m under the ground", "inside an obstacle", "clearance above", "over the ceiling")
    assert [word in goal.reason for word, goal in zip(words, run.goals_left, strict=True)] == [
        True
    ] * 4


@pytest.mark.parametrize("slope", [0.1, -0.6])
def test_it_keeps_its_height_over_a_slope_within_its_climb_rates(slope):
    run = fly([(200, 0)], ALONE, ground=ground_of(lambda x, y: slope * x))
    track = run.tracks[0]
    away = track[track[:, X] > 5]
    assert away[:, Z] - slope * away[:, X] == pytest.approx(20, abs=0.4)
    assert away[:, VZ].min() > -1.6 and away[:, VZ].max() < 2.6
    waypoints = [waypoint.point for waypoint in planned_flights(run, 0)[0]]
    assert [z - slope * x for x, _, z in waypoints] == pytest.approx([20] * len(waypoints), abs=0.1)


def test_pads_at_different_elevations_share_one_datum():
    cliff = ground_of(lambda x, y: 30.0 * (x > 50), cell_m=5)
    run = fly(
        [(150, 0, 1, 12), (-60, 0, 1, 12)], [(0, 0), (120, 0)], ground=cliff, objective="time"
    )
    assert [at_visit(run, goal)[Z] for goal in (0, 1)] == pytest.approx([42, 12], abs=0.3)
    assert [track[-1, Z] for track in run.tracks] == pytest.approx([0, 30])


def test_the_reserve_allows_for_the_climb():
    pad, hill = {"id": "v0", "x": 0, "y": 0, "battery_wh": 14}, ground_of(lambda x, y: 0.8 * x)
    assert fly([(200, 0)], [], vehicles=[pad]).complete
    assert "battery" in fly([(200, 0)], [], vehicles=[pad], ground=hill).goals[0].reason


def test_with_plain_gnss_the_margins_hold_in_truth():
    run = fly(
        [(80, 12, 3, 20), (80, -12, 3, 20), (130, 0, 3, 20), (93, 0, 0, 20)],
        TRUCK[:3],
        obstacles=[wall(30, None)],
        position_error={"level": 3, "height": 5},
        goal_radius=9,
        objective="time",
        world={"position_noise": 0.85, "height_noise": 2},
    )
    assert [goal.id for goal in run.goals_left] == ["g3"]
    stay = run.tracks[[v.id for v in run.vehicles].index(run.goals[0].visited_by)]
    assert np.ptp(stay[abs(stay[:, T] - run.goals[0].at_s + 1.5) < 1.5, Z]) > 0.3  # it does wander


def test_a_goal_added_with_a_height_takes_the_consent_of_the_levels_on_the_way():
    low = {"at": 5, "add_goal": {"id": "low", "x": 60, "y": 60, "height": 6}}
    assert fly([(150, 0)], PAIR, orders=[low, {"return": "v0"}]).complete
    run = fly([(150, 0)], PAIR, {"lose": "v0"}, orders=[low])
    assert "v1 does not hear enough of the team" in run.goals[1].reason
    assert fly([(150, 0)], PAIR, {"lose": "v0"}, orders=[low, {"at": 30, "down": "v0"}]).complete


def test_out_of_radio_range_it_finishes_its_goals_and_comes_home():
    run = fly([(100 * n, 0, 1, 30) for n in range(1, 5)], TRUCK[:3], world={"radio_range": 60})
    assert run.complete and not run.repeat_visits and sum(v.visits > 0 for v in run.vehicles) == 1
    assert not any(event.kind in ("forced", "landing") for event in run.events)


def test_five_at_one_height_finish_through_loss_a_split_and_a_lost_vehicle():
    goals = [(40 * (n % 5) - 80, 50 + 45 * (n // 5), 1, 25) for n in range(15)]
    vehicles = [{"id": f"v{n}", "x": 11 * n, "y": 0, "battery_wh": 25} for n in range(5)]
    faults = (
        {"loss": 0.4},
        {"at": 15, "until": 45, "split": [["v0", "v1"]]},
        {"at": 20, "lose": "v3"},
    )
    run = fly(goals, [], *faults, vehicles=vehicles, objective="time")
    assert run.complete and not any(event.kind == "forced" for event in run.events)
    assert any("`down v3`" in event.text for event in run.events)


@pytest.mark.parametrize(
    ("lost", "down", "complete"), [("v1", False, True), ("v0", False, False), ("v0", True, True)]
)
def test_of_two_vehicles_only_the_first_goes_on_unless_the_other_is_declared_down(
    lost, down, complete
):
    orders = [{"at": 20, "down": lost}] * down
    assert fly([(60, 10, 0, 30)], PAIR, {"lose": lost}, orders=orders).complete == complete


def test_a_vehicle_in_the_air_cannot_be_declared_down_and_one_that_is_stays_down():
    run = fly(
        [(150, 0, 0, 20)], PAIR, orders=[{"at": 10, "down": "all"}, {"at": 12, "return": "v0"}]
    )
    assert any("`down v0` was not carried out" in event.text for event in run.events)
    assert run.goals[0].reason == "v0 is ordered home; v1 has been declared down"


@pytest.mark.parametrize(("calms_at", "complete"), [(40, True), (400, False)])
def test_it_goes_on_only_after_a_calm_that_it_has_felt(calms_at, complete):
    samples = [(0, 0, 0), (24, 0, 0), (25, 0, 14), (calms_at, 0, 14), (calms_at + 1, 0, 0)]
    goals, world = [(400, 0)], {"wind": {"samples": samples}}
    run = fly(goals, ALONE, world=world)
    assert run.complete == complete and (complete or "wind" in run.goals[0].reason)
    assert fly(goals, ALONE, world=world, orders=[{"at": 420, "resume": "all"}]).complete

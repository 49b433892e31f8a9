"""Missions of kinds that users bring, each with the outcome that they should get."""

import math
from pathlib import Path

import numpy as np
import pytest
import shapely

from uav_router import load_mission, simulate
from uav_router.mission.simulation import Fault, Order, Simulation
from uav_router.report.tracks import AIRBORNE, T, X, Y, Z
from uav_router.sim.guarantees import breaches


def case(name, **changes):
    return load_mission(Path(__file__).with_name("cases") / f"{name}.yaml").model_copy(
        update=changes
    )


def fly(mission, *orders):
    world = mission.simulation
    world = world.model_copy(update={"orders": (*world.orders, *map(Order.model_validate, orders))})
    run = simulate(mission.model_copy(update={"simulation": world}))
    assert breaches(run) == []
    return run


def said(run, kind):
    return [event for event in run.events if event.kind == kind]


def end_of(run, vehicle=0):
    return tuple(run.tracks[vehicle][-1, X : Y + 1])


def on_wide_pads(mission):
    spread = [v.model_copy(update={"x": 4.4 * v.x, "y": 4.4 * v.y}) for v in mission.vehicles]
    return mission.model_copy(update={"vehicles": tuple(spread)})


def test_a_zone_over_a_courtyard_is_left_round_the_buildings():
    run = fly(case("zone_over_courtyard"))
    track = run.tracks[0]
    assert end_of(run) == pytest.approx((0, 0), abs=0.2)
    assert np.hypot(track[:, X], track[:, Y] - 125)[track[:, T] > 70].min() > 60


def test_with_its_way_home_closed_it_lands_once_and_says_so():
    run = fly(case("zone_cuts_way_home"))
    assert len(said(run, "takeoff")) == 1 and end_of(run)[0] > 330
    assert "way home closed by a keep-out zone" in said(run, "landing")[0].text
    assert not any("battery" in goal.reason for goal in run.goals_left)


def test_once_resumed_it_flies_what_it_can_reach_and_comes_back_there():
    run = fly(case("zone_cuts_way_home"), {"at": 200, "resume": "uav1"})
    assert [event.t > 200 for event in said(run, "takeoff")] == [False, True]
    assert run.goals_left and all(goal.x < 330 for goal in run.goals_left)
    assert 330 < end_of(run)[0] < 340
    flown = {visit.goal for visit in run.visits if visit.t > 200}
    assert not any(flown & set(event.goals) for event in said(run, "unvisited") if event.t >= 200)


def test_a_zone_over_a_pad_puts_that_vehicle_down_outside_it():
    run = fly(case("zone_over_pad"))
    assert run.complete and math.hypot(*end_of(run)) > 7
    assert [event.vehicle for event in said(run, "takeoff")].count(0) == 1


def test_it_takes_off_and_comes_back_with_plain_gnss():
    run = fly(case("gnss_on_the_pad"))
    assert run.complete and math.hypot(*end_of(run)) < 6


@pytest.mark.parametrize("wall_m", [2, 8])
def test_with_plain_gnss_it_keeps_the_clearance_in_truth(wall_m):
    mission = case("gnss_beside_wall")
    goals = tuple(goal.model_copy(update={"y": 40.0 - wall_m}) for goal in mission.goals)
    run = fly(mission.model_copy(update={"goals": goals, "goal_radius": 2.0 + wall_m}))
    walls = shapely.MultiPolygon(
        [shapely.Polygon(obstacle.polygon) for obstacle in mission.obstacles]
    )
    assert walls.distance(shapely.MultiPoint(run.tracks[0][:, X : Y + 1])) >= 2
    assert len(run.goals_left) == (5 if wall_m == 2 else 0)
    assert all("position may be" in goal.reason for goal in run.goals_left)


def test_a_long_pause_frees_a_vehicles_goals():
    run = fly(case("paused_on_pad"))
    assert {goal.visited_by for goal in run.goals} == {"uav2"}
    assert 15 < said(run, "takeoff")[0].t < 18


@pytest.mark.parametrize("first_is_lost", [False, True])
def test_twelve_on_a_truck_reach_far_goals(first_is_lost):
    orders = [{"at": 0, "return": "uav1"}] * first_is_lost
    assert fly(case("truck_12_far_goals"), *orders).complete


@pytest.mark.parametrize("dead", ["uav3", "uav5"])
def test_one_dead_on_a_truck_holds_the_others_up_little(dead):
    mission = case("truck_6_one_dead", simulation=Simulation(faults=[Fault(lose=dead)]))
    assert fly(mission).duration_s <= 1.3 * fly(on_wide_pads(mission)).duration_s


def test_six_on_a_truck_are_down_90_s_after_the_order():
    run = fly(case("truck_6_return_all"))
    assert run.duration_s <= 170 + 90
    for vehicle, entry in enumerate(run.mission.vehicles):
        assert end_of(run, vehicle) == pytest.approx((entry.x, entry.y), abs=0.2)


def test_thirty_vehicles_fly_under_the_ceiling():
    mission = case("thirty_vehicles")
    run = fly(mission.model_copy(update={"goals": mission.goals[4:6]}))
    assert run.complete and max(track[:, Z].max() for track in run.tracks) < 21


def test_no_spare_follows_a_vehicle_out_of_radio_range():
    run = fly(case("beyond_radio_range"))
    assert run.complete and not run.repeat_visits
    assert sum(track[:, AIRBORNE].any() for track in run.tracks) == 1


def test_three_share_the_work_beside_a_deaf_vehicle():
    run = fly(case("deaf_vehicle"))
    assert all(vehicle.visits for vehicle in run.vehicles)
    assert max(goal.at_s for goal in run.goals) < 160


def test_a_looser_deadline_costs_no_more():
    tight, loose = (fly(case("loose_deadline", deadline=s)) for s in (260.0, 300.0))
    assert loose.energy_j <= 1.02 * tight.energy_j and not loose.deadline_missed


def test_they_wait_out_a_gust():
    run = fly(case("one_gust"))
    assert run.complete and said(run, "wind")

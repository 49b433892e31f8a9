"""Missions that random ones do not produce. Each once broke a guarantee."""

import math
from dataclasses import replace
from functools import partial

import pytest
from team.states import mission_of

from uav_router.mission.edit import Edit, EditKind
from uav_router.report.tracks import T, X, Y
from uav_router.sim.guarantees import breaches
from uav_router.sim.simulator import Simulator

CLOSE_PADS = [(0, 0), (1.5, 0), (3, 0)]
NO_RADIO = {"loss": 1}


def fly(goals, pads, *faults, orders=(), sense=None, **fields):
    """`orders` are (time, vehicle, order or edit). `sense` alters each vehicle's telemetry."""
    simulator = Simulator(mission_of(goals, pads, simulation={"faults": faults}, **fields))
    for at, vehicle, order in orders:
        aircraft = simulator.fleet[vehicle]
        give = aircraft.submit if isinstance(order, Edit) else aircraft.pilot.order
        simulator.at(at, partial(give, order))
    for aircraft in simulator.fleet if sense else ():
        aircraft.body.read = partial(sense, aircraft.vehicle, aircraft.body.read)
    return simulator.run()


def unsafe(run):
    return [breach for breach in breaches(run) if breach.guarantee != "goals"]


def test_a_corridor_that_a_column_closes():
    corridor = [(-600, -7), (600, -7), (600, 7), (-600, 7)]
    run = fly([(-590, 0), (-300, 0), (300, 0), (590, 0)], [(0, 0), (20, 0)], area=corridor)
    assert run.complete and not breaches(run) and run.duration_s < 300


def test_a_forced_landing_among_dense_goals_is_made_nearby():
    grid = [(20 + 7 * i, 7 * j - 42) for i in range(13) for j in range(13)]
    run = fly(grid, [(0, 0), (0, 20)], {"lose": "v1"}, orders=[(60, 0, "land")], strategy="greedy")
    track = run.tracks[0]
    assert math.dist(track[track[:, T] >= 60][0, X : Y + 1], track[-1, X : Y + 1]) < 25


@pytest.mark.parametrize("crash_at", [5, 13])
def test_a_climb_in_shared_air_that_is_called_off(crash_at):
    crash = {"at": crash_at, "crash": ("v2", "planner")}
    assert not breaches(fly([(160, 0)], CLOSE_PADS, NO_RADIO, crash, altitude=30))


def test_a_vehicle_let_go_in_shared_air_keeps_its_neighbour_down():
    def blind(vehicle, read, now):
        return None if vehicle == 1 and 6 < now < 7.5 else read(now)

    run = fly([(160, 0)], CLOSE_PADS[:2], orders=[(70, 1, "resume")], sense=blind, objective="time")
    assert run.complete and not unsafe(run)


def test_it_never_takes_off_from_a_forced_landing():
    orders = [(18, 1, "land"), (30, 1, "resume")]
    run = fly([(400, 0)], [(0, 0), (0, 20)], {"lose": "v0"}, orders=orders, altitude=5)
    assert [event.kind for event in run.events].count("takeoff") == 1 and not unsafe(run)


def test_a_holding_vehicle_steps_aside_for_one_that_must_land():
    orders = [(40, 0, "pause"), (40, 1, "pause"), (45, 1, "land"), (80, 0, "resume")]
    goals = [(150, 0, 60), (150, 7, 60)]
    run = fly(goals, [(0, 0), (0, 20)], orders=orders, objective="time", altitude=5)
    assert not any("without the consent" in event.text for event in run.events)
    assert run.complete and not unsafe(run)


def test_a_landing_in_a_passage_closes_it_only_for_a_while():
    walls = [{"polygon": [(50, y), (130, y), (130, 120 * y), (50, 120 * y)]} for y in (-5, 5)]
    goals, orders = [(190, -20, 20), (190, 20, 20)], [(15.3, 1, "land")]
    run = fly(
        goals, [(0, -10), (0, 10)], orders=orders, obstacles=walls, altitude=10, objective="time"
    )
    assert 50 < run.tracks[1][-1, X] < 130
    assert run.complete and not breaches(run)


def test_a_dwell_of_most_of_a_battery_is_served_to_its_end():
    pad = {"id": "v0", "x": 0, "y": 0, "battery_wh": 20}
    assert fly([(50, 0, 140)], [], vehicles=[pad]).complete


def test_a_long_dwell_by_the_pads_does_not_ground_the_team():
    run = fly([(2, 1, 2000), (100, 0)], CLOSE_PADS[:2])
    assert [goal.id for goal in run.goals_left] == ["g0"]


def test_a_long_pause_while_parked_loses_no_goal():
    orders = [(3, 0, "pause"), (63, 0, "resume")]
    assert fly([(100, 0), (100, 100)], [(0, 0)], orders=orders, finish="stop").complete


def test_a_paused_vehicle_leaves_a_new_zone():
    zone = Edit(EditKind.KEEP_OUT, values=(60.0, 0.0, 45.0))
    orders = [(15, 0, "pause"), (25, 0, zone), (100, 0, "resume")]
    assert not breaches(fly([(300, 0)], [(0, 0)], orders=orders))


def test_hurrying_from_close_pads_is_no_slower_than_one_vehicle():
    goals = [(150, 0), (0, 150), (-150, 0)]
    team, alone = (fly(goals, pads, objective="time") for pads in (CLOSE_PADS, CLOSE_PADS[:1]))
    assert team.duration_s < alone.duration_s + 25  # the first to go flies highest


def test_a_gauge_in_whole_percent_sends_nobody_home():
    def coarse(vehicle, read, now):
        telemetry = read(now)
        return replace(telemetry, battery=math.floor(100 * telemetry.battery - 0.92) / 100)

    assert fly([(450, 0)], CLOSE_PADS, sense=coarse, strategy="paper").complete

"""Air changing hands at bad moments. Each of these once went wrong."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from team.states import mission_of

from uav_router.airspace.messages import Claim, Stage, Statement
from uav_router.airspace.volumes import air_along
from uav_router.onboard.link import LinkMode
from uav_router.report.tracks import T, X, Y, Z
from uav_router.sim.guarantees import breaches
from uav_router.sim.simulator import Simulator

WIDE, CLOSE = [(0, 0), (0, -20), (0, -40)], [(0, 0), (0, -2.5), (0, -5)]


def team(goals, pads, *faults, orders=(), **fields):
    return Simulator(
        mission_of(goals, pads, simulation={"faults": faults, "orders": orders}, **fields)
    )


def unsafe(run):
    return [breach for breach in breaches(run) if breach.guarantee != "goals"]


def test_handed_back_in_the_air_it_is_granted_a_way_and_finishes():
    simulator = team([(200, 0, 0, 30)], WIDE, orders=[{"at": 23, "resume": "v0"}])
    body = simulator.fleet[0].body
    body.read = partial(lambda read, now: replace(read(now), overridden=20 <= now < 22), body.read)
    run = simulator.run()
    assert run.complete and run.tracks[0][-1, X : Y + 1] == pytest.approx((0, 0), abs=0.2)
    assert sum(event.kind == "forced" for event in run.events) == 2


@pytest.mark.parametrize("resumed_s", [35.3, 35.8, 36.3])
def test_a_way_that_is_granted_late_is_not_taken(resumed_s):
    goals = [(100, 0, 0, 25), (200, 0, 0, 25), (200, 100, 0, 25), (100, 100, 0, 25)]
    orders = [{"at": 20, "pause": "all"}, {"at": resumed_s, "resume": "all"}]
    assert breaches(team(goals, WIDE, {"delay": 1}, orders=orders).run()) == []


@pytest.mark.parametrize("paused_s", [1.2, 1.6, 2.0])
def test_paused_as_it_lifts_off_it_first_climbs_clear_of_its_height_error(paused_s):
    orders = [{"at": paused_s, "pause": "v0"}, {"at": 14, "resume": "v0"}]
    error = {"level": 0, "height": 3}
    run = team([(50, 0)], WIDE[:1], orders=orders, position_error=error, goal_radius=5).run()
    assert run.complete
    assert 3.9 < run.tracks[0][120, Z] < 6.5


def test_stopped_on_its_way_to_a_column_it_books_the_one_that_it_descends_in():
    zone = {"circle": {"x": 14, "y": -20, "radius": 3}}
    orders = [{"return": "v0"}, {"at": 15, "land": "v1"}, {"at": 19, "keep_out": zone}]
    assert unsafe(team([(200, -20)], WIDE[:2], orders=orders).run()) == []


@pytest.mark.parametrize("ahead_m", [27, 29, 40])
def test_it_keeps_clear_of_a_vehicle_that_has_to_land_in_its_way(ahead_m):
    simulator, spots = team([(300, 0, 0, 20)], WIDE, {"lose": "v2"}), []

    def emergency():
        spots.append((simulator.fleet[0].body.sample().x + ahead_m, 0.0))
        claim = Claim(
            9, 1, Stage.FORCED, 500.0, air_along([(*spots[0], 30.0), (*spots[0], 0.0)], end=500.0)
        )
        told = Statement(
            simulator._mission.fingerprint(), 2, 1, 9, False, (1, 1, 1), (claim,), (0, 0, 0)
        )
        for aircraft in simulator.fleet[:2]:
            aircraft.hear(simulator.time, told)

    simulator.at(20, emergency)
    run = simulator.run()
    distances = np.linalg.norm(run.tracks[0][:, X : Y + 1] - spots[0], axis=1)
    assert run.complete and distances.min() > 1
    assert distances[run.tracks[0][:, T] > 35].min() > 4.5


def test_it_does_not_land_at_a_gate_where_another_stands():
    orders = [{"at": 10.5, "land": "v0"}, {"at": 80, "land": "v1"}, {"at": 80, "land": "v2"}]
    for at in (76, 80, 84):
        orders[1]["at"] = orders[2]["at"] = at
        run = team([(0, 100, 0, 20)], CLOSE, orders=orders).run()
        assert unsafe(run) == []


def test_high_up_and_cut_off_it_still_lands_with_its_reserve():
    vehicles = [{"id": f"v{n}", "x": 0, "y": 20 * n, "battery_wh": 25} for n in (0, 1)]
    orders = [{"return": "v0"}, {"at": 55, "pause": "v1"}]
    goals, split = [(60, 0, 30, 100), (90, 0, 0, 100)], {"at": 50, "split": [["v0"]]}
    run = team(goals, [], split, vehicles=vehicles, orders=orders).run()
    assert unsafe(run) == [] and math.dist(run.tracks[1][-1, X : Y + 1], (0, 20)) < 0.3


def test_one_that_cannot_lift_off_from_close_pads_says_so_and_another_flies():
    simulator = team([(100, 0)], CLOSE)
    body = simulator.fleet[0].body
    body.write = partial(
        lambda write, now, c: write(now, replace(c, mode=LinkMode.IDLE)), body.write
    )
    run = simulator.run()
    assert run.complete and any("could not take off" in event.text for event in run.events)

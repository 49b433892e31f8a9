"""Dividing lines and batteries' worth of work, on cases that can be checked by hand."""

import random
from dataclasses import replace

import pytest
from team.states import mission_of, state_of

from uav_router.mission.places import Goal
from uav_router.mission.work import parts_of
from uav_router.planning.line_ways import directions
from uav_router.planning.performance import Performance
from uav_router.team.division import View
from uav_router.team.flights.search import FlightSearch
from uav_router.team.proposal import CHANGE, adopt


def with_lines(lines, pads, speed=None, **fields):
    goals = tuple(Goal(id=f"l{n}", line=line, speed=speed) for n, line in enumerate(lines))
    return mission_of([], pads, **fields).model_copy(update={"goals": goals})


def view_of(mission, **changes):
    states = {v: state_of(mission, v, **changes) for v in range(len(mission.vehicles))}
    goals = dict(enumerate(parts_of(mission)))
    return View(mission, 0, 1, states, list(goals), goals, ())


def proposal_for(view):
    steps = FlightSearch([Performance(view.mission, v) for v in view.states]).propose(view)
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


def test_parallel_lines_are_flown_up_and_down():
    view = view_of(with_lines([[(x, 20), (x, 140)] for x in (0, 20, 40, 60)], [(0, 0)]))
    route = proposal_for(view).routes[0]
    strands = [view.goals[goal].strand for goal in route]
    assert strands in (sorted(strands), sorted(strands, reverse=True))
    assert directions((0, 0), route, view.goals) == ([False] * 4 + [True] * 4) * 2


@pytest.mark.parametrize("east", [8.0, -8.0])
def test_the_wind_decides_which_way_a_slow_line_is_flown(east):
    """With the wind behind it, the fast leg back would be the dearer one for a draggy airframe."""
    mission = with_lines([[(-200, 0), (200, 0)]], [(0, -30)], speed=3)
    mission = mission.model_copy(
        update={"vehicles": (mission.vehicles[0].model_copy(update={"airframe": "iris"}),)}
    )
    wind = {
        "airborne": True,
        "level": 20.0,
        "wind_known": True,
        "wind": (east, 0.0),
        "mean_wind": (east, 0.0),
    }
    view = view_of(mission, **wind)
    performance = Performance(mission, 0)
    slow, fast = (
        p.table((east, 0.0)).per_metre_j for p in (performance.no_faster_than(3), performance)
    )
    eastwards_j, westwards_j = slow[0] + fast[18], slow[18] + fast[0]
    assert abs(eastwards_j / westwards_j - 1) > 0.005
    backwards = directions((0, -30), proposal_for(view).routes[0], view.goals)
    assert set(backwards) == {westwards_j < eastwards_j}


def test_in_a_hurry_one_long_line_is_cut_between_two():
    view = view_of(with_lines([[(-450, 20), (450, 20)]], [(-20, 0), (20, 0)], objective="time"))
    sides = [
        {view.goals[goal].x > 0 for goal in route} for route in proposal_for(view).routes.values()
    ]
    assert sides == [{False}, {True}]


def test_work_for_a_fresh_battery_is_put_off_and_not_held():
    mission = with_lines([[(x, 20), (x, 320)] for x in (0, 20, 40, 60)], [(0, 0)])
    view = view_of(mission, budget_j=35e3, fresh_budget_j=35e3, spares=3)
    proposal = proposal_for(view)
    share = adopt({0: proposal.values()}, view)
    assert proposal.routes[0].count(CHANGE) == 1 and not proposal.left
    assert sorted(share.route + share.later) == view.to_divide and share.left == share.later


@pytest.mark.parametrize("seed", range(8))
def test_every_part_is_given_out_once_or_left(seed):
    draw = random.Random(seed)
    lines = [
        [(draw.uniform(-400, 400), draw.uniform(-400, 400)) for _ in range(2)] for _ in range(6)
    ]
    mission = with_lines(
        lines, [(0, 0), (30, 0), (200, 200)], objective=draw.choice(["time", "energy"])
    )
    view = view_of(mission, budget_j=draw.uniform(2e4, 9e4), fresh_budget_j=6e4, spares=seed % 3)
    for _ in range(2):  # afresh, and from the plan that stands
        proposal = proposal_for(view)
        given = [goal for route in proposal.routes.values() for goal in route if goal != CHANGE]
        assert sorted([*given, *proposal.left]) == view.to_divide
        shares = {v: adopt({0: proposal.values()}, replace(view, me=v)) for v in view.states}
        view = replace(
            view, states={v: replace(s, route=shares[v].route) for v, s in view.states.items()}
        )


def keeps_its_route(position, velocity, stretches):
    """Of three lines, whose stretches count from the south: 0 to 2, 3 to 5 and 6 to 8."""
    mission = with_lines([[(x, 15), (x, 105)] for x in (-35, -25, -15)], [(-10, 0)], finish="land")
    numbers = {(p.strand, p.place): number for number, p in enumerate(parts_of(mission))}
    route = tuple(numbers[divmod(stretch, 3)] for stretch in stretches)
    flight = {"airborne": True, "level": mission.altitude, "route": route}
    view = view_of(mission, position=position, velocity=velocity, **flight)
    return proposal_for(replace(view, to_divide=sorted(route))).routes[0] == route


def test_a_vehicle_does_not_turn_round_for_a_start_that_it_is_about_to_pass():
    """From the near corner it would fly 95 m less, but stopping and coming back takes more."""
    route = (2, 1, 0, 3, 4, 5, 8, 7, 6)
    assert not keeps_its_route((-14, 17), (0, 0), route)
    assert keeps_its_route((-14, 17), (-2.8, 11.7), route)


def test_flying_beside_a_line_to_its_start_is_not_flying_the_line():
    assert keeps_its_route((-34, 102), (0, 4), (2, 1, 0, 3, 4, 5))
    assert keeps_its_route((-34, 47), (0, -4), (1, 2, 5, 4, 3))

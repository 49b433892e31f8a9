import math
from itertools import pairwise, permutations

import numpy as np
import pytest
from team.states import divide, mission_of, view_of

from uav_router.team import tour
from uav_router.team.proposal import Proposal, adopt, parsed


def routes(mission, changes=None):
    return [share.route for share in divide(tour.Tour(mission), mission, changes)]


@pytest.mark.parametrize("seed", range(4))
def test_it_finds_the_optimum_that_enumeration_finds(seed):
    points = np.random.default_rng(seed).uniform(0, 400, (8, 2)).tolist()
    goals, pads = points[:6], points[6:]

    def metres(plan):
        ways = ([pad, *(goals[g] for g in route)] for pad, route in zip(pads, plan, strict=True))
        return sum(math.dist(a, b) for way in ways for a, b in pairwise(way))

    plans = ((order[:cut], order[cut:]) for order in permutations(range(6)) for cut in range(7))
    found = routes(mission_of(goals, pads, finish="stop"))
    assert metres(found) == pytest.approx(min(map(metres, plans)), rel=1e-4)


def test_a_second_vehicle_launches_only_when_it_pays_or_time_is_short():
    goals, pads = [(-200, 0), (210, 0)], [(0, 0), (15, 0)]
    assert sorted(map(len, routes(mission_of(goals, pads)))) == [0, 2]
    assert routes(mission_of(goals, pads, objective="time")) == [(0,), (1,)]
    assert routes(mission_of(goals, pads, deadline=85)) == [(0,), (1,)]
    assert routes(mission_of(goals, [(-190, 0), (200, 0)])) == [(0,), (1,)]


def test_a_goal_beyond_every_battery_is_left_and_the_rest_are_flown():
    # About 21 J a metre, and 8 kJ to climb and land.
    mission = mission_of([(50, 0), (450, 0)], [(0, 0), (0, 20)])
    shares = divide(tour.Tour(mission), mission, {0: {"budget_j": 15e3}, 1: {"budget_j": 5e3}})
    assert [share[:2] for share in shares] == [((0,), (1,)), ((), (1,))]


def test_a_small_gain_does_not_turn_a_vehicle_round():
    mission = mission_of([(100, 0), (-95, 0)], [(0, 0)], finish="stop")
    flying = {"airborne": True, "route": (0, 1)}
    assert routes(mission, {0: {**flying, "velocity": (12.0, 0.0)}}) == [(0, 1)]
    assert routes(mission, {0: flying}) == [(1, 0)]


def test_all_adopt_the_cheapest_sound_proposal():
    view = view_of(mission_of([(1, 1), (2, 2)], [(0, 0), (50, 0)]), 0)
    dear = Proposal((0, 0, 9), (), {0: (0, 1), 1: ()})
    cheap = Proposal((0, 0, 5), (), {0: (1,), 1: (0,)})
    unknown_goal = Proposal((0, 0, 1), (), {0: (7,), 1: ()})
    assert parsed(cheap.values(), view) == cheap
    offers = [dear.values(), cheap.values(), unknown_goal.values(), (0, 0, 0, 0, 0, -1), ()]
    assert adopt(dict(enumerate(offers)), view).route == (1,)

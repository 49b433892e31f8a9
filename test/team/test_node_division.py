import math

import numpy as np
import pytest
from team.states import divide, mission_of, view_of

from uav_router.team.node_division import claims, extra_tour_m, node_division


def test_it_claims_while_twice_its_summed_trips_stay_under_a_rivals_trip():
    # In still air: 2 x 5 < 95, 2 x 15 < 90, 2 x 35 < 80, but 2 x 65 > 70.
    mission = mission_of([(5, 0), (10, 0), (20, 0), (30, 0)], [(0, 0), (100, 0)], max_wind=0)
    assert claims(view_of(mission, 0)) == [0, 1, 2]
    assert claims(view_of(mission, 1)) == []


def test_bids_are_the_growth_of_the_enclosing_circle_estimate():
    root_pi = math.sqrt(math.pi)
    assert extra_tour_m([(0, 0)], [(6, 8)]) == pytest.approx([math.sqrt(2) * root_pi * 5])
    inside, outside = extra_tour_m([(0, 0), (4, 0)], [(2, 1), (10, 0)])
    assert inside == pytest.approx(root_pi * 2 * (math.sqrt(3) - math.sqrt(2)))
    assert outside == pytest.approx(root_pi * (5 * math.sqrt(3) - 2 * math.sqrt(2)))


def test_a_tie_goes_to_the_first_vehicle():
    shares = divide(node_division, mission_of([(50, 0)], [(0, 0), (100, 0)]))
    assert [share.route for share in shares] == [(0,), ()]


@pytest.mark.parametrize("seed", range(20))
def test_every_goal_goes_to_exactly_one_available_vehicle(seed):
    points = np.random.default_rng(seed).uniform(0, 50, (24, 2)).tolist()
    shares = divide(
        node_division, mission_of(points[:20], points[20:]), {2: {"standby": "is paused"}}
    )
    assert sorted(goal for share in shares for goal in share.route) == list(range(20))
    assert shares[2].route == ()

"""A change of way never makes the setpoint's velocity jump."""

import math
import random

import pytest
from team.states import mission_of

from uav_router.onboard.pilot.follower import LEAD_S, RETRY_S, Follower
from uav_router.onboard.pilot.setpoint import Setpoint
from uav_router.planning.performance import Performance
from uav_router.planning.way import WayNode

MISSION = mission_of([], [(0, 0)])
START, FAR = WayNode((0.0, 0.0, 20.0)), WayNode((400.0, 0.0, 20.0))


@pytest.mark.parametrize("seed", range(30))
def test_it_joins_a_branch_only_if_it_can_take_the_corner(seed):
    draw, setpoint = random.Random(seed), Setpoint(MISSION.surface)
    follower = Follower(setpoint, Performance(MISSION, 0), blend_m=0.125)
    follower.start(0.0, [START, FAR])
    # The corner is exactly where it will be at one of the moments at which it tries to join.
    corner = setpoint.trajectory.point_at(10 + LEAD_S + draw.randint(0, 25) * RETRY_S)
    turn = draw.choice((math.pi, draw.uniform(0.3, 3)))
    onward = (corner[0] + 90 * math.cos(turn), 90 * math.sin(turn), 20.0)
    joined = follower.join(10.0, [START, WayNode(corner), WayNode(onward)], shared=2)
    assert setpoint.end == pytest.approx(onward if joined else FAR.point)
    most_m_s = 0.02 * MISSION.airframe(0).max_acceleration_m_s2 + 1e-6
    for step in range(500, 1500):
        velocities = (setpoint.trajectory.velocity_at(n * 0.02) for n in (step, step + 1))
        assert math.dist(*velocities) <= most_m_s

import numpy as np
import pytest

from uav_router.mission.random_map import random_mission
from uav_router.onboard.link import Command, LinkMode
from uav_router.sim.body import Body
from uav_router.vehicle.wind_estimator import WindEstimator


@pytest.mark.parametrize("airframe", ["nano", "x500", "iris", "sih"])
@pytest.mark.parametrize("velocity", [(0, 0, 0), (2, -1, 0), (0, 0, 2)])
def test_it_finds_a_steady_wind_from_attitude_and_motion(airframe, velocity):
    mission = random_mission(0, 10, 10, 1, 1, airframe, finish="stop")
    body, estimator = Body(mission, 0), WindEstimator(mission.airframe(0))
    start = np.array(body.read(0).position)
    for time in np.arange(0, 15, 0.1):
        body.write(time, Command(LinkMode.FLY, tuple(start + time * np.array(velocity)), velocity))
        body.advance(0.1, (3.0, -4.0))
        telemetry = body.read(time)
        estimator.observe(time, telemetry.velocity, telemetry.thrust_axis)
    assert estimator.known
    assert estimator.wind == pytest.approx((3, -4), abs=0.1)

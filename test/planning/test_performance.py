import pytest
from ros.ground.heard import MISSION

from uav_router.planning.performance import Performance
from uav_router.planning.trajectory import Waypoint, through
from uav_router.vehicle.power import power_now_w


@pytest.mark.parametrize("wind", [(0.0, 0.0), (6.0, -3.0)])
def test_a_trajectorys_energy_is_the_sum_of_its_moments(wind):
    performance = Performance(MISSION, 0)
    waypoints = [Waypoint((*point, 0), 8.0, 1.0) for point in [(60, 0), (60, 40), (10, 5)]]
    trajectory, _ = through(0.0, (0, 0, 0), 0.0, waypoints, 3.0)
    summed_j = 0.0
    for step in range(round(trajectory.end_time / 0.01)):
        vx, vy, ax, ay = trajectory.at(0.01 * (step + 0.5))[2:6]
        air = (vx - wind[0], vy - wind[1], 0.0)
        summed_j += 0.01 * power_now_w(performance.airframe, air, (ax, ay, 0.0))
    assert performance.trajectory_j(trajectory, wind) == pytest.approx(summed_j, rel=0.003)

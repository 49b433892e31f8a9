import numpy as np
import pytest
from ros.ground.heard import MISSION

from uav_router.mission.random_map import random_mission
from uav_router.planning.performance import HURRY, Performance
from uav_router.planning.trajectory import Waypoint, through
from uav_router.vehicle.power import PowerModel


@pytest.mark.parametrize("wind", [(0.0, 0.0), (6.0, -3.0)])
def test_a_trajectorys_energy_is_the_sum_of_its_moments(wind):
    performance = Performance(MISSION, 0)
    waypoints = [Waypoint((*point, 0), 8.0, 1.0) for point in [(60, 0), (60, 40), (10, 5)]]
    trajectory, _ = through(0.0, (0, 0, 0), 0.0, waypoints, 3.0)
    summed_j = 0.0
    for step in range(round(trajectory.end_time / 0.01)):
        vx, vy, ax, ay = trajectory.at(0.01 * (step + 0.5))[2:6]
        air = (vx - wind[0], vy - wind[1], 0.0)
        summed_j += 0.01 * PowerModel(performance.airframe).now_w(air, (ax, ay, 0.0))
    assert performance.trajectory_j(trajectory, wind) == pytest.approx(summed_j, rel=0.003)


HERE, EAST, WEST = (0, 0), (1, 0), (-1, 0)


def m100(**keys):
    return Performance(random_mission(0, 100, 100, 1, 1, "m100", max_speed=20, **keys), 0)


def test_it_flies_fast_downwind_and_at_its_best_speed_upwind():
    performance, speeds = m100(), np.linspace(4, 20, 161)
    upwind_j_m = PowerModel(performance.airframe).level_w(speeds + 8) / speeds
    assert performance.speed(HERE, EAST, (8, 0)) == 20
    assert performance.speed(HERE, WEST, (8, 0)) == pytest.approx(speeds[upwind_j_m.argmin()], 0.03)


@pytest.mark.parametrize("wind", [0, 3, 8, 12])
def test_no_speed_asks_for_too_much_airspeed_if_the_wind_changes_by_max_wind(wind):
    performance = m100(max_wind=9)
    for heading, tailwind in ((EAST, wind), (WEST, 0)):
        speed = performance.speed(HERE, heading, (wind, 0), HURRY)
        assert speed - tailwind + max(9, wind) < performance.airframe.top_airspeed_m_s


def test_along_ways_it_can_hold_its_speed_even_if_the_wind_turns_round():
    mission = random_mission(0, 100, 100, 1, 1, "m100", max_speed=20)
    high = mission.model_copy(
        update={"goals": (mission.goals[0].model_copy(update={"height": 30}),)}
    )
    performance = Performance(high, 0)
    assert performance.speed(HERE, EAST, (8, 0)) + 10 < performance.airframe.top_airspeed_m_s


@pytest.mark.parametrize("keys", [{}, {"objective": "time"}, {"tuning": {"wind_source": "none"}}])
def test_the_way_home_is_priced_at_the_pace_flown_and_with_the_uncertainty(keys):
    performance = m100(**keys)
    believed = (0, 0) if "tuning" in keys else (10, 0)
    speed = performance.speed(HERE, WEST, believed, HURRY * ("objective" in keys))
    fit, airspeed = performance.airframe.power, speed + 10
    doubt = 1 + fit.uncertainty + fit.uncertainty_per_m_s * (airspeed - fit.airspeed_range_m_s[1])
    watts = PowerModel(performance.airframe).now_w((airspeed, 0, 0))
    assert performance.worst_per_metre_j(0.0) == pytest.approx(doubt * watts / speed)

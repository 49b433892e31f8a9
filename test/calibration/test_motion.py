from dataclasses import replace

import numpy as np
import pytest
from calibration.made_up_logs import G, as_log, out_and_back, rows, sortie, without

from uav_router.calibration.motion import motion_of

STAND, UP, DOWN = (20, 0, 0, 0), (10, 0, 0, 2), (20, 0, 0, -1)


def motion(columns, notes=None):
    return motion_of(as_log(columns), [] if notes is None else notes)


def airborne_s(columns):
    found = motion(columns)
    return found.seconds(found.airborne)


@pytest.mark.parametrize("dropped", [(), ("z",)])
@pytest.mark.parametrize(
    ("stages", "start_z", "expected_s"),
    [
        ([STAND, UP, (60, 0, 0, 0), DOWN, STAND], 0, 93),
        ([STAND, UP, DOWN, (43, 0, 0, 0), UP, DOWN, STAND], 0, 66),  # two flights
        ([STAND, UP, (10, 0, 0, -1), (40, 0, 0, 0), (5, 0, 0, 2), DOWN, STAND], 0, 88),  # a dip
        ([STAND, UP, (30, 0, 0, 0)], 0, 40),  # ends in the air
        ([(20, 0, 0, 0), DOWN, STAND], 20, 43),  # starts in the air
        ([(20, 0, 0, 0), (20, 8, 0, 0), (20, 0, 0, 0)], 20, 60),  # never sees the ground
        ([(60, 0, 0, 0)], 20, 60),
    ],
)
def test_standing_is_told_from_hovering(stages, start_z, expected_s, dropped):
    flown = without(rows(*stages, start_z=start_z, noise=0.02), *dropped)
    assert airborne_s(flown) == pytest.approx(expected_s, abs=3)


def test_a_vehicle_that_stays_at_height_zero_stands():
    assert airborne_s(rows((60, 0, 0, 0), noise=0.02)) == 0


def test_heights_above_the_sea_drift_and_handling_do_not_hide_the_ground():
    flown = out_and_back(6, standing_s=40)
    picked_up = (flown["t"] > 170) & (flown["t"] < 171)
    awkward = flown | {"z": flown["z"] + 430 + 0.04 * flown["t"], "vz": flown["vz"] + picked_up}
    assert airborne_s(awkward) == pytest.approx(108, abs=3)


@pytest.mark.parametrize("dropped", [(), ("z",)])
def test_velocity_in_body_axes_does_not_pass_for_a_climb(dropped):
    flown = sortie((20, 10, 0), (6, 0, 0), (20, 8, 0), (6, 0, 0), (20, 10, 0))
    lean = np.arctan(np.gradient(flown["vx"], flown["t"]) / G + 0.02 * flown["vx"])
    body = {"vx": flown["vx"] * np.cos(lean), "vz": flown["vz"] + flown["vx"] * np.sin(lean)}
    assert body["vz"][350] > 1.9
    found = motion(without(flown | body, *dropped))
    assert found.air_velocity[175] == pytest.approx([10, 0, 0], abs=0.1)
    assert found.air_velocity[75] == pytest.approx([0, 0, 2], abs=0.1)


def test_a_real_climb_at_speed_is_kept_without_z():
    flown = rows(STAND, UP, (8, 0, 0, 0), (40, 8, 0, 1), (8, 0, 0, 0), DOWN, STAND)
    assert motion(without(flown, "z")).air_velocity[300] == pytest.approx([8, 0, 1], abs=0.01)


def test_a_turn_has_its_centripetal_acceleration():
    flown = rows((60, 0, 0, 0), start_z=20)
    circling = {"vx": 6 * np.cos(flown["t"] / 3), "vy": 6 * np.sin(flown["t"] / 3)}
    assert np.linalg.norm(motion(flown | circling).acceleration[150]) == pytest.approx(2, rel=0.02)


def test_a_jump_of_the_height_is_no_climb():
    flown = out_and_back(6)
    found = motion(flown | {"z": flown["z"] + 15 * (flown["t"] > 40.05)})
    assert np.abs(found.air_velocity[190:210, 2]).max() < 1


def test_the_airspeed_replaces_the_ground_speed_unless_its_sensor_is_dead():
    flown, notes = out_and_back(6), []
    assert motion(flown | {"airspeed": np.abs(flown["vx"]) + 3}).airspeed_m_s[200] == pytest.approx(
        9
    )
    assert motion(flown | {"airspeed": 0 * flown["t"]}, notes).airspeed_m_s[200] == pytest.approx(6)
    assert "never changes" in notes[0]


def test_gaps_are_bridged_marked_and_reported():
    flown, notes = out_and_back(6), []
    flown["vx"][300:500] = np.nan
    found = motion(flown, notes)
    assert found.seconds(~found.recorded) == pytest.approx(20, abs=0.3)
    assert found.ground_speed_m_s[200] == pytest.approx(6)
    assert "20 s of gaps" in notes[0]


@pytest.mark.parametrize("down", [("z", "vz"), ("z",), ("vz",)])
def test_axes_that_point_down_are_turned_up(down):
    flown, notes = out_and_back(6), []
    found = motion(flown | {name: -flown[name] for name in down}, notes)
    assert found.air_velocity == pytest.approx(motion(flown).air_velocity)
    assert found.seconds(found.airborne) == pytest.approx(108, abs=3)
    assert ("point down" in "".join(notes)) == ("z" in down)


def test_a_flight_from_a_cliff_into_the_valley_is_not_turned_over():
    flown = rows(STAND, (3, 0, 0, 1.5), (20, 3, 0, -2), (20, -3, 0, 2), (5, 0, 0, -0.9), STAND)
    assert motion(flown).air_velocity[175, 2] == pytest.approx(-2, abs=0.1)


def gusty(flown, seed):
    """As in real logs, the velocity is ten times as restless in the air as on the ground."""
    random, spread = np.random.default_rng(seed), np.where(flown["current"] > 1, 0.1, 0.01)
    return flown | {axis: flown[axis] + random.normal(0, spread) for axis in ("vx", "vy", "vz")}


def test_a_hover_at_chest_height_is_told_from_a_stand_by_its_unrest():
    flown = rows(STAND, (3, 0, 0, 0.4), (60, 0, 0, 0), UP, (21.2, 0, 0, -1), STAND)
    assert airborne_s(gusty(flown, 0)) == pytest.approx(96, abs=4)


@pytest.mark.parametrize("seed", range(10))
def test_long_stands_and_a_wandering_barometer_add_no_flight(seed):
    draw = np.random.default_rng(seed)
    stands = [(draw.uniform(10, 300), 0, 0, 0) for _ in range(3)]
    sortie_stages = [(15, 0, 0, 2), (60, draw.uniform(3, 10), 0, 0), (30, 0, 0, -1)]
    flown = rows(stands[0], *sortie_stages, stands[1], *sortie_stages, stands[2])
    flown_s = (flown["current"] > 1).sum() / 10
    drift_m = 4 * np.sin(flown["t"] / draw.uniform(100, 300)) * draw.choice([-1, 1])
    drifting = gusty(flown, seed) | {"z": flown["z"] + drift_m}
    assert airborne_s(drifting) == pytest.approx(flown_s, abs=8)


def test_a_vehicle_that_is_not_armed_does_not_fly_and_one_that_is_runs_its_motors():
    flown = rows(STAND, UP, DOWN, STAND, UP, DOWN, STAND)
    found = motion_of(replace(as_log(flown), armed=1.0 * (flown["t"] < 60)), [])
    assert found.seconds(found.airborne) == pytest.approx(33, abs=2)
    assert found.seconds(found.spinning_up) == pytest.approx(27, abs=2)

import numpy as np
import pytest
from calibration.made_up_logs import G, as_log, out_and_back, rows, sortie, without

from uav_router.calibration.motion import motion_of
from uav_router.errors import InputError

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


def test_axes_that_point_down_are_refused():
    flown = out_and_back(6)
    with pytest.raises(InputError, match="point down"):
        motion(flown | {"z": -flown["z"], "vz": -flown["vz"]})

"""Each test runs in memory and over DDS, and in memory on each real px4_msgs that is named."""

import math
from itertools import pairwise

import numpy as np
import pytest
from ros.px4.bench import PAD, TICK_S, mission
from ros.px4.fake_px4 import HOLD, LAND, OFFBOARD
from team.states import ground_of

from uav_router.mission.tuning import Tuning
from uav_router.onboard.link import Command, LinkMode

OVER_PAD = (*PAD, 3.0)


def test_it_sends_nothing_until_it_is_told_to_fly(bench):
    b = bench().ready()
    b.run(2)
    assert b.sent() == (0, 0, 0)
    assert b.state.position == pytest.approx((*PAD, 0.0), abs=0.01)  # its origin is 0.35 m off
    assert 0.3 < b.state.error_m < 0.6  # for a standard deviation of 0.3 m


def test_it_flies_lands_and_flies_again(bench):
    b = bench().hover()
    b.fly_to((PAD[0] + 4, PAD[1] - 2, 2.0))
    assert b.px4.true == pytest.approx((-2, 4, -2), abs=0.05)
    b.fly_to((*PAD, 0.5))
    b.command = Command(LinkMode.LAND)
    b.run(6, until=lambda state: not state.armed)
    b.command = Command(LinkMode.IDLE)
    b.ready()
    assert b.px4.mode == HOLD
    b.fly_to(OVER_PAD)
    assert (b.px4.failsafes, b.px4.fighting_s, b.state.overridden) == (0, 0, False)


def test_the_pilot_gets_the_vehicle_only_once_it_is_off_the_ground(bench):
    b = bench().ready()
    b.command = Command(LinkMode.FLY, (*PAD, 0.0))
    b.run(6, until=lambda state: state.engaged)
    assert 0.3 <= -b.px4.true[2] < 0.6


def test_what_a_setpoint_does_not_use_is_nan(bench):
    setpoint = bench().hover().px4.setpoints[-1][1]
    assert np.isnan([*setpoint.jerk, setpoint.yawspeed]).all()
    assert np.isfinite([*setpoint.position, *setpoint.velocity, *setpoint.acceleration]).all()
    assert setpoint.yaw == pytest.approx(0.5)


def test_a_compass_heading_becomes_px4s_yaw_and_is_kept(bench):
    b = bench().hover()
    for heading in (270.0, math.nan):
        b.command = Command(LinkMode.FLY, OVER_PAD, heading=heading)
        b.run(0.4)
        assert b.px4.setpoints[-1][1].yaw == pytest.approx(-math.pi / 2)


def test_px4s_heights_count_from_the_ground_under_the_pad(bench):
    area = ((-400, -400), (400, -400), (400, 400), (-400, 400))
    b = bench(flown=mission(area=area, ground=ground_of(lambda x, y: 0.1 * x))).ready()
    assert b.state.position == pytest.approx((*PAD, 7.6056), abs=0.02)
    b.fly_to((*PAD, 10.6056))
    assert b.px4.true[2] == pytest.approx(-3, abs=0.05)


def test_a_far_command_does_not_make_the_setpoint_jump(bench):
    b = bench().hover()
    b.command = Command(LinkMode.FLY, (500.0, 0.0, 90.0), (80.0, 0.0, 40.0), (50.0, 0.0, 0.0))
    b.run(8)
    for (t0, before), (t1, after) in pairwise(b.px4.setpoints[-200:]):
        step = np.subtract(after.position, before.position) / max(t1 - t0, TICK_S)
        assert math.hypot(*step[:2]) < 15 * 1.1  # the x500's limits
        assert -step[2] < 2.5 * 1.1
        assert math.hypot(*after.velocity[:2]) < 15.001


def test_a_nose_down_attitude_tilts_the_thrust_forward(bench):
    b = bench().ready()
    # Facing east, pitched down by 30°: half-angles of 45° in yaw and -15° in pitch.
    c, s, half = math.cos(math.radians(15)), math.sin(math.radians(15)), math.sqrt(0.5)
    b.px4.attitude = [half * c, half * s, -half * s, half * c]
    b.run(0.4)
    assert b.state.thrust_axis == pytest.approx((0.5, 0.0, math.sqrt(0.75)), abs=1e-6)


def test_lost_commands_are_repeated(bench):
    b = bench()
    b.px4.loses_commands = 3
    assert b.hover().state.engaged


def test_an_autopilot_that_never_answers_is_named(bench):
    b = bench().ready()
    b.px4.loses_commands = 1000
    b.command = Command(LinkMode.FLY, OVER_PAD)
    b.run(4, until=lambda state: "does not answer" in state.problem)
    assert "/px4_6/fmu/in/vehicle_command" in b.state.problem


def test_failing_preflight_checks_are_shown_with_their_reason(bench):
    b = bench().ready()
    b.px4.healthy, b.px4.flags = False, {"battery_unhealthy": True}
    b.run(5)
    assert b.notices == ["PX4's preflight checks fail: the battery is unhealthy"]


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ({"home_position_invalid": True, "mode_req_home_position": 1 << 5}, "does not tell us"),
        ({"home_position_invalid": True, "mode_req_home_position": 2**32 - 1}, "no home position"),
        ({"battery_warning": 1}, "does not tell us"),
        ({"battery_warning": 2}, "the battery is low"),
        ({"mode_req_prevent_arming": 2**32 - 1}, "switch it to Hold"),
    ],
)
def test_only_a_flag_that_forbids_arming_is_given_as_the_reason(bench, flags, reason):
    b = bench().ready()
    b.px4.healthy, b.px4.flags = False, flags
    b.run(2)
    assert reason in b.link.problem


@pytest.mark.parametrize("estimate", [{"eph": 4.0}, {"eph": math.nan}, {"dead_reckoning": True}])
def test_a_poor_position_forbids_the_start(bench, estimate):
    b = bench().ready()
    b.px4.estimate |= estimate
    b.run(1, until=lambda state: "position" in state.problem)


@pytest.mark.parametrize("estimate", [{"xy_valid": False}, {"xy_global": False}])
def test_there_is_no_telemetry_without_a_place_on_earth(bench, estimate):
    b = bench().ready()
    b.px4.estimate |= estimate
    b.run(0.4)
    assert b.state is None
    assert "position" in b.link.problem


def test_refused_arming_is_explained_and_not_tried_for_ever(bench):
    b = bench().ready()
    b.px4.denies_arming, b.px4.flags = True, {"gcs_connection_lost": True}
    b.command = Command(LinkMode.FLY, OVER_PAD)
    b.run(3, until=lambda state: "refused to arm" in state.problem)
    assert "NAV_DLL_ACT" in b.state.problem
    b.run(15, until=lambda state: state.overridden)
    b.px4.denies_arming = False
    b.run(5)
    assert not b.px4.armed


@pytest.mark.parametrize(("lost", "photos"), [(0, 1), (1, 1), (2, 1), (3, 0)])
def test_a_photo_whose_command_is_lost_is_asked_for_again_or_reported(bench, lost, photos):
    b = bench().hover()
    b.px4.loses_commands, b.command.photo = lost, True
    b.run(TICK_S)
    b.command.photo = False
    b.run(3)
    assert len(b.px4.photos) == photos
    assert any("take a photo" in notice for notice in b.notices) == (not photos)


def test_a_take_off_that_is_called_off_ends_disarmed(bench):
    b = bench().ready()
    b.command = Command(LinkMode.FLY, OVER_PAD)
    while not b.px4.armed:  # which the link has not heard yet
        b.run(TICK_S)
    b.command = Command(LinkMode.IDLE)
    b.run(7)
    assert not b.px4.armed
    assert (b.px4.failsafes, b.state.overridden) == (0, False)


def test_it_disarms_where_px4_is_set_not_to(bench):
    b = bench().hover()
    b.px4.disarms_itself = False
    b.command = Command(LinkMode.LAND)
    b.run(12, until=lambda state: not state.armed)
    assert b.px4.true[2] == 0


def test_ground_that_comes_early_is_a_landing(bench):
    b = bench().hover()
    b.px4.ground_down = -2.0
    b.command = Command(LinkMode.FLY, (*PAD, 0.0), (0.0, 0.0, -0.7))
    b.run(8, until=lambda state: not state.armed)
    assert not b.state.overridden


def lets_go_until_reclaimed(b, reason):
    b.run(1, until=lambda state: state.overridden)
    assert reason in b.state.problem
    b.run(0.4)
    sent = b.sent()
    b.run(4)
    assert (b.sent(), b.state.engaged, b.state.overridden) == (sent, False, True)
    assert b.px4.mode != OFFBOARD or not b.px4.armed
    b.link.reclaim()
    b.fly_to((PAD[0] + 2, PAD[1], 3.0))


def test_a_person_who_switches_to_hold_keeps_the_vehicle(bench):
    b = bench().hover()
    b.px4.intention = HOLD
    lets_go_until_reclaimed(b, "switched to Hold")
    assert b.px4.fighting_s <= 0.4


def test_a_person_can_take_over_a_landing(bench):
    b = bench().hover()
    b.command = Command(LinkMode.LAND)
    b.run(1.2)
    assert b.px4.mode == LAND
    b.px4.intention = HOLD
    lets_go_until_reclaimed(b, "switched to Hold")


def test_it_does_not_resume_the_stream_after_a_failsafe(bench):
    b = bench().hover()
    b.stall(2)
    lets_go_until_reclaimed(b, "failsafe chose Hold (setpoints stopped arriving)")


def test_a_failsafe_that_came_and_went_unseen_still_counts(bench):
    b = bench().hover()
    b.px4.muted = {"vehicle_status"}
    b.stall(1.2)
    b.run(0.4)
    assert (b.px4.failsafes, b.px4.mode) == (1, OFFBOARD)
    b.px4.muted = set()
    lets_go_until_reclaimed(b, "came back by itself")


def test_a_broken_link_ends_the_stream_and_the_telemetry(bench):
    b = bench().hover()
    b.px4.connected = False
    b.run(3)
    assert b.state is None
    b.px4.connected = True
    lets_go_until_reclaimed(b, "failsafe")


def test_it_does_not_arm_again_after_a_kill_switch(bench):
    b = bench().hover()
    b.px4.disarm(8)
    lets_go_until_reclaimed(b, "disarmed, and not by us")


def test_it_does_not_take_a_vehicle_that_it_finds_in_the_air(bench):
    b = bench()
    b.px4.armed, b.px4.true[2] = True, -5.0
    b.command = Command(LinkMode.FLY, OVER_PAD)
    b.run(3, until=lambda state: True)
    assert b.state.position[2] == pytest.approx(4.65, abs=0.01)
    lets_go_until_reclaimed(b, "armed before this pilot heard it")


@pytest.mark.parametrize("resets", [1, 3])
def test_a_sideways_reset_is_flown_off_slowly(bench, resets):
    b = bench().hover()
    for _ in range(resets):  # the counter wraps, and a message tells only of the last
        b.px4.reset(north=3 / resets, east=-3 / resets)
    for _ in range(175):
        b.run(TICK_S)
        assert np.linalg.norm(b.px4.velocity) < 1.2
    assert b.px4.true == pytest.approx((-3, 3, -3), abs=0.1)  # the new estimate is over the pad
    assert "reset its position by 4.2 m" in b.notices[0]


@pytest.mark.parametrize("change", [lambda p: p.reset(down=2.0), lambda p: p.move_origin(50, 7.0)])
def test_a_new_height_or_origin_does_not_move_the_vehicle(bench, change):
    b = bench().hover()
    change(b.px4)
    for _ in range(50):
        b.run(TICK_S)
        assert b.px4.true == pytest.approx((0, 0, -3), abs=0.1)
        assert b.state.position == pytest.approx(OVER_PAD, abs=0.1)


@pytest.mark.parametrize(
    ("current_a", "simulated", "expected"),
    [
        (12.5, False, (200.0, 0.5)),
        (-1.0, False, (math.nan, math.nan)),
        (0.0, False, (math.nan, math.nan)),
        (12.5, True, (math.nan, math.nan)),
    ],
)
def test_the_battery_counts_only_where_current_is_measured(bench, current_a, simulated, expected):
    b = bench(simulated=simulated)
    b.px4.battery["current_a"] = current_a
    b.ready().run(1)
    assert (b.state.power_w, b.state.battery) == pytest.approx(expected, nan_ok=True)


def test_px4s_wind_is_passed_on_when_asked_for(bench):
    b = bench(flown=mission(tuning=Tuning(wind_source="supplied")))
    b.px4.wind = (1.0, -3.0)
    b.ready().run(1)
    assert b.state.wind == (-3.0, 1.0)


def test_a_wrong_namespace_is_named_within_seconds(bench):
    b = bench(namespace="/px4_1")
    b.run(4)
    (notice,) = b.notices
    assert notice.startswith("/px4_1/fmu/out/vehicle_status")
    assert "only seen under /px4_6" in notice


def test_one_silent_topic_is_named(bench):
    b = bench()
    b.px4.muted = {"vehicle_attitude"}
    b.run(4)
    assert b.state is None
    assert "/px4_6/fmu/out/vehicle_attitude is silent" in b.notices[0]


def test_another_layout_under_the_same_name_grounds_the_vehicle(bench):
    b = bench()
    b.px4.other_layouts = {"vehicle_local_position"}
    b.command = Command(LinkMode.FLY, OVER_PAD)
    b.run(4)
    assert "does not match the firmware in VehicleLocalPosition" in b.notices[0]
    assert (b.state, b.sent()) == (None, (0, 0, 0))


def test_it_flies_without_a_spare_topic_of_another_layout(bench):
    b = bench()
    b.px4.other_layouts, b.px4.battery["current_a"] = {"battery_status"}, 10.0
    assert math.isnan(b.hover().state.power_w)
    assert "BatteryStatus" in b.notices[0]


def test_two_autopilots_in_one_namespace_forbid_the_start(bench):
    b = bench(twins=2)
    b.run(4, until=lambda state: "2 autopilots publish" in state.problem)


def test_a_landing_that_begins_from_a_hover_is_not_idling_until_it_is_down(bench):
    b = bench().ready()
    b.command = Command(LinkMode.FLY, (*OVER_PAD[:2], 5.0))
    b.run(20, until=lambda state: state.position[2] > 4.99)
    b.command = Command(LinkMode.LAND)
    b.run(10, until=lambda state: state.position[2] < 3)
    assert not b.state.idling
    b.run(10, until=lambda state: state.idling)
    assert (b.state.armed, b.state.position[2]) == (True, pytest.approx(0, abs=0.1))


def test_of_several_packs_the_powers_add_up_and_the_emptiest_counts(bench):
    b = bench()
    b.px4.battery |= {"id": 1, "current_a": 5.0, "remaining": 0.4}
    b.ready().run(1)
    b.px4.battery |= {"id": 2, "current_a": 7.5, "remaining": 0.9}
    b.run(1)
    assert (b.state.power_w, b.state.battery) == pytest.approx((200.0, 0.4))

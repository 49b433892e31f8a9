"""Two vehicles on fake autopilots meet each failure, and the operator gets them down.

benchmarks/px4_failures.py flies the same failures on real PX4.
"""

import math
import sys

import pytest
from ros.px4.bench import ORIGIN
from ros.px4.definitions import STAND_IN, package
from ros.px4.fake_px4 import DESCEND, HOLD, LAND, OFFBOARD, POSITION
from ros.px4.team import Team

from uav_router.mission.edit import Edit, EditKind
from uav_router.mission.model import Mission
from uav_router.onboard.messages import FlightPhase

PADS = (0, 0), (0, 30)


def mission(height=None, pads=PADS, **changes):
    """With a `height`, no vehicle has a level of its own, and each asks for all of its air."""
    fields = {
        "origin": ORIGIN,
        "area": [(-15, -15), (90, -15), (90, 50), (-15, 50)],
        "obstacles": [{"polygon": [(30, 10), (50, 10), (50, 20), (30, 20)]}],
        "vehicles": [{"id": f"uav{n}", "x": x, "y": y} for n, (x, y) in enumerate(pads)],
        "goals": [{"id": f"g{y}", "x": 70, "y": y, "height": height, "dwell": 4} for y in (0, 30)],
        "altitude": 5,
        "max_speed": 6,
        "objective": "time",
        "tuning": {"wind_source": "supplied"},  # the fake does not tilt, which would read as a gale
    }
    return Mission.model_validate(fields | changes)


@pytest.fixture(autouse=True)
def stand_in(monkeypatch):
    monkeypatch.setitem(sys.modules, "px4_msgs.msg", package(STAND_IN))


def started(flown):
    team = Team(flown)
    team.run(6)
    assert [vehicle.order("start") for vehicle in team.vehicles] == [(True, "started")] * 2
    return team


def cruising(flown):
    team = started(flown)
    team.run(40, until=lambda: all(vehicle.truth[0] > 15 for vehicle in team.vehicles))
    return team


@pytest.fixture
def team():
    return cruising(mission())


@pytest.fixture(params=[None, 6], ids=["own levels", "shared air"])
def any_team(request):
    return cruising(mission(request.param))


def at_home(team, number):
    return math.dist(team.vehicles[number].truth, (*PADS[number], 0)) < 0.5


def test_with_the_agent_dead_the_operator_is_told_why_and_lands_it_once_it_is_back(team):
    one = team.vehicles[0]
    one.px4.connected = False
    team.run(5)
    accepted, text = one.order("land")
    assert not accepted and "vehicle_status" in text and "remote control" in text
    assert (one.px4.mode, team.has_said(0, "lets go")) == (HOLD, True)
    assert team.ground.why_in_air(team.now, 0)
    one.px4.connected = True
    team.run(3)
    assert one.px4.armed and one.order("land") == (True, "landing")
    team.run(20, until=lambda: not one.px4.armed)
    team.run(200, until=lambda: len(set(team.visits)) == 2)
    team.run_until_all_are_down()


@pytest.mark.parametrize("node", ["planner", "dispatcher", "predictor"])
def test_without_one_of_its_other_nodes_it_still_lands_on_order(any_team, node):
    one = any_team.vehicles[0]
    one.kill(node)
    any_team.run(5)
    assert any_team.has_said(0, "is silent")
    assert [vehicle.order("land")[0] for vehicle in any_team.vehicles] == [True, True]
    any_team.run_until_all_are_down()


@pytest.mark.parametrize("order", ["resume", "return", "land"])
@pytest.mark.parametrize("nodes", [("pilot",), ()], ids=["its pilot", "all four"])
def test_after_a_restart_in_flight_each_order_works_and_nothing_happens_before(
    any_team, nodes, order
):
    team, one = any_team, any_team.vehicles[0]
    one.kill(*nodes)
    team.run(4)
    held_at, sent = one.truth, len(one.px4.commands)
    one.launch()
    team.run(6)
    assert (one.truth, len(one.px4.commands), one.px4.mode) == (held_at, sent, HOLD)
    assert one.state.position == pytest.approx(one.truth, abs=0.1)  # PX4's z is 0.35 m off
    assert team.has_said(0, "restarted in flight")
    assert "`resume`, `return` or `land`" in one.nodes["pilot"].objection()
    assert [one.order(refused)[0] for refused in ("start", "pause")] == [False, False]
    assert one.order(order)[0]
    team.run_until_all_are_down()
    assert at_home(team, 0) == (order != "land")
    assert order != "resume" or len(set(team.visits)) == 2
    assert one.px4.fighting_s == 0


def test_two_pilots_killed_at_once_hold_apart_and_come_home_after_a_new_launch(any_team):
    for vehicle in any_team.vehicles:
        vehicle.kill()
    any_team.run(10)
    assert all(
        "armed when last heard" in any_team.ground.why_in_air(any_team.now, n) for n in (0, 1)
    )
    for vehicle in any_team.vehicles:
        vehicle.launch()
    any_team.run(6)
    assert [vehicle.order("return") for vehicle in any_team.vehicles] == [(True, "returning")] * 2
    any_team.run_until_all_are_down()
    assert at_home(any_team, 0) and at_home(any_team, 1)


def test_a_modelled_battery_is_not_full_again_after_a_restart(team):
    one = team.vehicles[0]
    before = one.state.battery
    one.kill()
    team.run(2)
    one.launch()
    team.run(3)
    assert before - 0.01 < one.state.battery < before < 0.995


def test_with_no_record_of_the_flight_its_peers_tell_that_it_is_under_way(team):
    one = team.vehicles[0]
    one.kill()
    team.run(2)
    one.launch(remembers_flight=False)
    team.run(6)
    assert team.has_said(0, "counts from where PX4's estimator started")
    assert one.order("return")[0]
    team.run_until_all_are_down()


def test_a_vehicle_flown_by_hand_before_the_start_can_be_landed_and_then_started():
    team = Team(mission())
    one = team.vehicles[0]
    team.run(3)
    one.px4.armed, one.px4.true[2] = True, -4.0
    team.run(3)
    assert [one.order(order)[0] for order in ("start", "resume", "return")] == [False] * 3
    assert one.order("land") == (True, "PX4 is told to land it where it is")
    team.run_until_all_are_down()
    team.run(5)
    assert one.order("start") == (True, "started")


@pytest.mark.parametrize("flaw", [{"dead_reckoning": True}, {"eph": 5.0}], ids=str)
def test_it_stops_when_its_position_is_in_doubt_and_goes_on_when_that_ends(any_team, flaw):
    team, one = any_team, any_team.vehicles[0]
    lost_at, good = one.truth, dict(one.px4.estimate)
    one.px4.estimate |= flaw
    team.run(4)
    assert math.dist(one.truth, lost_at) < 9  # 6 m/s takes 6 m to stop at 3 m/s²
    stopped_at = one.truth
    assert one.order("return") == (True, "returning once it can trust its position")
    team.run(15)
    assert math.dist(one.truth, stopped_at) < 0.1
    assert team.ground.members[0].beat.standby
    assert team.has_said(0, "cannot trust its position, so the others keep out")
    one.px4.estimate = good
    team.run_until_all_are_down()
    assert at_home(team, 0) and team.has_said(0, "good again")


def test_in_doubt_it_lands_where_it_has_stopped(any_team):
    one = any_team.vehicles[0]
    one.px4.estimate["eph"] = 5.0
    any_team.run(4)
    stopped_at = one.truth
    assert one.order("land") == (True, "landing")
    any_team.run(30, until=lambda: not one.px4.armed)
    assert math.dist(one.truth[:2], stopped_at[:2]) < 0.2


def test_with_no_position_at_all_land_still_reaches_px4(team):
    one = team.vehicles[0]
    one.px4.estimate["xy_valid"] = False
    team.run(4)
    assert one.state.phase == FlightPhase.SILENT
    assert [one.order(order)[0] for order in ("pause", "resume", "return")] == [False] * 3
    assert one.order("land") == (True, "PX4 is told to land it where it is")
    assert team.ground.why_in_air(team.now, 0)
    team.run(20, until=lambda: not one.px4.armed)
    team.run(1)
    assert not team.ground.why_in_air(team.now, 0)


def test_a_vehicle_whose_autopilot_is_dead_can_be_declared_down(team):
    one, other = team.vehicles
    down = Edit(EditKind.DOWN, "uav0")
    assert team.ground.objection_to_down(team.now, 0)
    assert not any(vehicle.nodes["dispatcher"].submit(down)[0] for vehicle in team.vehicles)
    one.px4.connected = False
    team.run(5)
    assert not team.ground.objection_to_down(team.now, 0)
    assert other.nodes["dispatcher"].submit(down)[0]


@pytest.mark.parametrize("current_a", [-1.0, 15.0], ids=["no current sensor", "a sensor"])
def test_in_px4s_battery_failsafe_the_share_is_px4s_and_the_landing_is_left_alone(team, current_a):
    one = team.vehicles[0]
    one.px4.battery |= {"remaining": 0.04, "warning": 3, "current_a": current_a}
    one.px4.flags, one.px4.failsafe_mode = {"battery_warning": 3}, LAND
    team.run(1.5)
    assert one.state.battery == pytest.approx(0.04)
    assert team.has_said(0, "all but empty") and team.has_said(0, "failsafe chose Land")
    assert [one.order(order)[0] for order in ("resume", "return", "land")] == [False, False, True]
    team.run(20, until=lambda: one.px4.mode == OFFBOARD or not one.px4.armed)
    assert not one.px4.armed
    team.run(1)
    assert "all but empty" in one.order("resume")[1]


def test_a_warning_of_a_pack_that_px4_does_not_report_caps_the_share(team):
    one = team.vehicles[0]
    one.px4.battery |= {"remaining": 0.9, "current_a": 8.0}
    one.px4.flags = {"battery_warning": 1}
    team.run(4)
    assert one.state.battery == pytest.approx(0.15)
    team.run(30, until=lambda: not one.px4.armed)


def test_px4s_low_warning_sends_it_home_though_it_is_above_its_reserve(team):
    one = team.vehicles[0]
    one.px4.battery |= {"remaining": 0.45, "warning": 1}
    one.px4.flags = {"battery_warning": 1}
    team.run(60, until=lambda: not one.px4.armed)
    assert at_home(team, 0) and team.has_said(0, "goes home, since PX4 warns")
    assert one.state.battery == pytest.approx(0.45)


def test_a_voltage_that_recovers_on_the_ground_does_not_refill_the_battery(team):
    one = team.vehicles[0]
    one.px4.battery["remaining"] = 0.6
    team.run_until_all_are_down()
    one.px4.battery["remaining"] = 0.8
    team.run(5)
    assert one.state.battery == pytest.approx(0.6, abs=0.01)


@pytest.mark.parametrize("order", ["return", "land"])
def test_from_beyond_px4s_geofence_it_comes_back_inside_to_land(any_team, order):
    team, one = any_team, any_team.vehicles[0]
    team.may_stray, one.px4.true[0] = True, -17.0  # 2 m outside the area
    one.px4.flags, one.px4.failsafe_mode = {"geofence_breached": True}, HOLD
    team.run(3)
    assert team.has_said(0, "failsafe chose Hold (outside PX4's geofence")
    assert one.order(order)[0]
    team.run_until_all_are_down()
    assert at_home(team, 0) if order == "return" else one.truth[1] > -15


def test_an_old_pause_does_not_hold_up_a_return(team):
    one = team.vehicles[0]
    one.order("pause")
    one.px4.intention = HOLD
    team.run(1)
    one.px4.true[2] += 2
    team.run(1)
    assert one.order("return")[0]
    team.run(60, until=lambda: not one.px4.armed)


def test_handed_back_over_an_obstacle_it_lands_beside_it(any_team):
    team, one = any_team, any_team.vehicles[0]
    team.may_stray, one.px4.intention = True, HOLD
    team.run(1)
    one.px4.true[:] = 12.0, 40.0, -20.0
    team.run(2)
    assert one.order("land") == (True, "landing")
    team.run(60, until=lambda: not one.px4.armed)
    assert not (30 <= one.truth[0] <= 50 and 10 <= one.truth[1] <= 20)


@pytest.mark.parametrize("after_return", [False, True])
def test_if_px4_does_not_give_it_back_then_px4_lands_it(team, after_return):
    one = team.vehicles[0]
    one.px4.failsafe_mode, one.px4.denies_offboard = HOLD, True
    team.run(2)
    if after_return:
        assert one.order("return")[0]
        team.run(2)
    assert one.order("land")[0]
    team.run(20, until=lambda: not one.px4.armed)
    assert team.has_said(0, "could not take the vehicle back")


def test_a_person_can_call_off_a_landing_that_px4_was_told_to_make(team):
    one = team.vehicles[0]
    one.px4.failsafe_mode = DESCEND
    team.run(2)
    assert one.order("land")[0]
    team.run(1)
    one.px4.intention = POSITION
    team.run(10)
    assert (one.px4.mode, one.px4.armed) == (POSITION, True)
    assert "a person steers it" in one.order("return")[1]


@pytest.mark.parametrize("down_m", [0.0, -4.0], ids=["on the ground", "on its way there"])
def test_return_does_not_undo_a_persons_landing(team, down_m):
    one = team.vehicles[0]
    one.px4.intention, one.px4.disarms_itself, one.px4.true[2] = LAND, False, down_m
    team.run(1)
    assert not one.order("return")[0]
    team.run(10)
    assert one.truth[2] == 0


@pytest.mark.parametrize("fault", ["a motor", "a tumble"])
def test_a_vehicle_that_may_be_damaged_is_not_taken_back(team, fault):
    one = team.vehicles[0]
    if fault == "a motor":
        one.px4.flags = {"fd_motor_failure": True}
    else:
        one.px4.attitude = [math.cos(1.0), math.sin(1.0), 0.0, 0.0]
    team.run(0.3)
    one.px4.attitude, one.px4.failsafe_mode = [1.0, 0.0, 0.0, 0.0], HOLD
    team.run(1)
    assert [one.order(order)[0] for order in ("resume", "return")] == [False, False]
    assert one.order("land") == (True, "PX4 is told to land it where it is")
    team.run(20, until=lambda: not one.px4.armed)


def test_a_vehicle_that_was_taken_for_crashed_can_still_be_landed(team):
    one = team.vehicles[0]
    one.px4.attitude, one.px4.stuck = [0.0, 1.0, 0.0, 0.0], True
    team.run(3, until=lambda: team.has_said(0, "has crashed"))
    team.run(1)
    one.px4.attitude, one.px4.stuck, one.px4.intention = [1.0, 0.0, 0.0, 0.0], False, HOLD
    team.run(3)
    assert one.px4.armed and one.order("land")[0]
    team.run(20, until=lambda: not one.px4.armed)


@pytest.mark.parametrize("order", ["pause", "return", "land"])
@pytest.mark.parametrize("held_up_by", ["no position", "a refusal to arm"])
def test_stopped_before_it_could_take_off_it_stays_down(order, held_up_by):
    team = started(mission())
    px4 = team.vehicles[0].px4
    px4.denies_arming = held_up_by == "a refusal to arm"
    px4.estimate["xy_valid"] = held_up_by != "no position"
    team.run(5)
    team.vehicles[0].order(order)
    team.run(0.5)
    px4.denies_arming, px4.estimate["xy_valid"] = False, True
    team.run(20)
    assert not team.has_said(0, "takes off") and not px4.armed


def test_a_second_start_says_what_it_finds(team):
    one = team.vehicles[0]
    team.run(30, until=lambda: len(team.visits) == 2)
    assert one.order("start") == (True, "it has started already")
    team.run_until_all_are_down()
    accepted, text = one.order("start")
    assert not accepted and "no goals left" in text
    assert one.order("land") == (True, "it is on the ground, and stays there until `resume`")
    assert "`resume`" in one.order("start")[1]


@pytest.mark.parametrize(
    ("apart_m", "error_m", "refused"),
    [(1.3, 0, True), (1.4, 0, False), (4, 3, True), (4.5, 3, False)],
)
def test_vehicles_that_could_land_on_each_other_refuse_the_start(apart_m, error_m, refused):
    # An x500's rotors reach 0.42 m from its centre, and it may touch down 0.5 m off.
    team = Team(mission(pads=((0, 0), (0, apart_m)), separation=1))
    team.run(6)
    objections = [vehicle.nodes["pilot"].objection(error_m) for vehicle in team.vehicles]
    assert ["too close to land" in objection for objection in objections] == [refused] * 2


def test_a_planner_that_hears_late_of_its_take_off_still_turns_promptly(monkeypatch):
    """The time of the take-off is no measure of how long a grant takes."""
    team = started(mission(6, max_speed=4))
    one = team.vehicles[0]
    planner = one.nodes["planner"]
    team.run(5, until=lambda: one.nodes["pilot"].record.claims)
    with monkeypatch.context() as busy:
        busy.setattr(planner, "step", lambda now: [])
        team.run(0.6)
    team.run(60, until=lambda: one.truth[0] > 10)
    assert one.order("return")[0]
    reached = []
    team.run(30, until=lambda: reached.append(one.truth[0]) or one.truth[0] < 5)
    assert max(reached) - reached[0] < 4 * 2 + 4**2 / 2 / 3  # two seconds, and braking

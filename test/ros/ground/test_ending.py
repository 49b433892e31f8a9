"""When the recorder calls a flight over."""

from dataclasses import replace

from ros.ground.heard import CRUISING, LANDED, MISSION, WAITING, hear_all

from uav_router.onboard.messages import FlightPhase
from uav_router.ros.ground.ending import Ending
from uav_router.ros.ground.fleet import Fleet

SETTLED = {"state": LANDED, "settled": True}
ALL_DONE = {**SETTLED, "done": b"\x03"}


def ends_at(a, b, simulated=False):
    """`a` and `b` give, for each second, what is heard of that vehicle; None for nothing."""
    fleet = Fleet(MISSION)
    ending = Ending(fleet, patience_s=30, simulated=simulated)
    for now in range(100):
        for vehicle, heard in enumerate((a(now), b(now))):
            if heard is not None:
                hear_all(fleet, now, vehicle, **heard)
        if ending.has_come(now):
            return now
    return None


def test_it_ends_two_seconds_after_the_last_vehicle_settles():
    assert ends_at(lambda t: ALL_DONE, lambda t: {} if t < 10 else ALL_DONE) == 12


def test_it_never_ends_before_the_start():
    assert ends_at(lambda t: {"state": WAITING}, lambda t: None) is None


def test_it_waits_out_a_split_of_twenty_seconds():
    def far_side(t):
        return None if 5 < t <= 25 else {} if t < 40 else ALL_DONE

    assert ends_at(lambda t: ALL_DONE, far_side) == 42


def test_it_gives_up_on_vehicles_that_stay_silent():
    assert ends_at(lambda t: ALL_DONE, lambda t: {} if t <= 5 else None) == 38
    assert ends_at(lambda t: {} if t <= 5 else None, lambda t: {} if t <= 5 else None) == 38


def test_a_vehicle_that_was_taken_over_may_come_back_for_goals_that_are_left():
    manual = {"state": replace(CRUISING, phase=FlightPhase.MANUAL)}
    assert ends_at(lambda t: ALL_DONE, lambda t: manual, simulated=True) == 2
    assert ends_at(lambda t: SETTLED, lambda t: manual, simulated=True) == 30


def test_a_real_vehicle_that_is_not_ours_is_followed_until_it_has_landed():
    for phase in (FlightPhase.MANUAL, FlightPhase.WAITING):
        held = replace(CRUISING, phase=phase, started=phase == FlightPhase.MANUAL)

        def heard(t, held=held):
            return {"state": replace(held, airborne=t < 70)}

        assert ends_at(lambda t: ALL_DONE, heard) == 72


def test_goals_that_lack_only_the_consent_of_peers_wait_for_the_radio():
    assert ends_at(lambda t: SETTLED, lambda t: SETTLED) == 2
    assert ends_at(lambda t: SETTLED, lambda t: {**SETTLED, "refused": b"\x01"}) == 30


def test_a_vehicle_that_was_never_started_matters_only_while_goals_are_left():
    assert ends_at(lambda t: ALL_DONE, lambda t: {"state": WAITING}) == 2
    assert ends_at(lambda t: SETTLED, lambda t: {"state": WAITING}) is None


def test_it_waits_for_a_vehicle_that_is_switched_off_for_a_fresh_battery():
    def changing(t):
        waiting = {"state": LANDED, "standby": "waits for a fresh battery"}
        return waiting if t < 5 else None if t < 80 else ALL_DONE

    assert ends_at(lambda t: SETTLED, changing) == 82

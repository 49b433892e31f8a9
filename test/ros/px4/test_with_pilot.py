"""A vehicle's four state machines fly the fake autopilot through the link."""

import math
import sys

import pytest
from ros.px4.bench import PAD, Bench, MemoryWire, mission
from ros.px4.definitions import STAND_IN, package
from ros.px4.fake_px4 import HOLD

from uav_router.mission.places import Goal
from uav_router.mission.tuning import Tuning
from uav_router.onboard.dispatcher import Dispatcher
from uav_router.onboard.messages import Event, FlightPhase, FlightState, Visit
from uav_router.onboard.pilot import Pilot
from uav_router.onboard.planner import Planner
from uav_router.onboard.predictor import Predictor


class Vehicle:
    def __init__(self, **changes):
        area = ((0, 0), (200, 0), (200, 200), (0, 200))
        told = Tuning(wind_source="supplied")  # the fake does not tilt, which would read as a gale
        flown = mission(area=area, altitude=5, tuning=told, **changes)
        self.bench = Bench(package(STAND_IN), MemoryWire(), flown)
        self.bench.px4.wind, self.bench.px4.battery["remaining"] = (0.0, 0.0), 1.0
        self.pilot = Pilot(flown, 0, self.bench.link, auto_start=False)
        self.stepped = (self.pilot, Planner(flown, 0), Dispatcher(flown, 0))
        self.machines = (*self.stepped, Predictor(flown, 0))
        self.visits, self.events, self.states = [], [], []

    def run(self, seconds, until=lambda: False):
        end = self.bench.now + seconds
        while self.bench.now < end and not until():
            self.bench.step_px4()
            now = self.bench.now
            waiting = [message for machine in self.stepped for message in machine.step(now)]
            for message in waiting:
                self.visits += [message.goal_id] if isinstance(message, Visit) else []
                self.events += [message] if isinstance(message, Event) else []
                self.states += [message] if isinstance(message, FlightState) else []
                for machine in self.machines:
                    if type(message) in machine.HEARS:
                        waiting += machine.receive(now, message)


@pytest.fixture
def vehicle(monkeypatch):
    monkeypatch.setitem(sys.modules, "px4_msgs.msg", package(STAND_IN))
    return Vehicle()


def test_it_arms_only_after_the_start_and_lands_back_on_its_pad(vehicle):
    px4 = vehicle.bench.px4
    vehicle.run(8)
    assert px4.commands == []
    assert vehicle.pilot.order("start")[0]
    vehicle.run(90, until=lambda: vehicle.visits and not px4.armed)
    assert (vehicle.visits, px4.armed, px4.failsafes, px4.fighting_s) == (["g"], False, 0, 0)
    assert px4.true == pytest.approx((0, 0, 0), abs=0.3)


def test_after_a_takeover_it_waits_for_resume_and_then_finishes(vehicle):
    px4 = vehicle.bench.px4
    vehicle.run(8)
    vehicle.pilot.order("start")
    vehicle.run(30, until=lambda: px4.true[1] > 2)
    px4.intention = HOLD
    vehicle.run(10)
    assert (vehicle.pilot.phase, px4.mode, vehicle.visits) == (FlightPhase.MANUAL, HOLD, [])
    assert vehicle.pilot.order("resume")[0]
    vehicle.run(90, until=lambda: not px4.armed)
    assert (vehicle.visits, px4.armed, px4.failsafes) == (["g"], False, 0)


def cruising(vehicle):
    vehicle.run(8)
    vehicle.pilot.order("start")
    vehicle.run(30, until=lambda: vehicle.bench.px4.true[1] > 2)
    return vehicle.bench.px4


def said(vehicle):
    return [(e.kind, e.text) for e in vehicle.events if e.kind not in ("takeoff", "unvisited")]


def test_only_the_time_off_the_ground_is_billed_at_flying_power(vehicle):
    px4, aloft_s = vehicle.bench.px4, 0.0
    vehicle.run(8)
    vehicle.pilot.order("start")
    while px4.armed or not vehicle.visits:
        vehicle.run(0.01)
        aloft_s += 0.04 * (px4.true[2] < 0)
    # The fake idles for 4.5 s in all. An x500 hovers on 249 W, and idles on 1.8 W.
    assert vehicle.states[-1].used_j == pytest.approx(249 * aloft_s, rel=0.04)
    assert said(vehicle) == []


def test_a_tumble_ends_the_flight_and_is_not_blamed_on_wind(vehicle):
    px4 = cruising(vehicle)
    px4.attitude = [math.cos(1.0), math.sin(1.0), 0.0, 0.0]  # rolled by 115°
    vehicle.run(0.3)
    px4.attitude = [1.0, 0.0, 0.0, 0.0]
    assert vehicle.pilot.order("resume") == (True, "it has tumbled, and only lands")
    vehicle.run(60, until=lambda: not px4.armed)
    vehicle.run(5)
    assert (px4.armed, vehicle.visits) == (False, [])
    assert [kind for kind, _ in said(vehicle)] == ["crash", "crash"]
    assert "has tumbled at 5.0 m" in said(vehicle)[0][1]
    assert not vehicle.pilot.order("resume")[0]


def test_a_vehicle_that_lies_overturned_and_armed_is_named_as_a_danger(vehicle):
    px4 = cruising(vehicle)
    px4.attitude, px4.stuck, px4.disarms_itself = [0.0, 1.0, 0.0, 0.0], True, False
    vehicle.run(15)
    texts = [text for kind, text in said(vehicle) if kind == "crash"]
    assert texts[1:] == [
        "has crashed: it lies overturned, tilted by 180°",
        "is still armed; keep clear of it, and use the kill switch",
    ]
    assert (vehicle.pilot.phase, vehicle.states[-1].available) == (FlightPhase.GROUNDED, False)
    assert "crashed" in vehicle.pilot.objection()


def test_a_vehicle_that_has_sunk_to_the_ground_has_not_landed(vehicle):
    px4 = cruising(vehicle)
    px4.true[2], px4.stuck = 0.0, True
    vehicle.run(8)
    assert said(vehicle)[-1] == ("crash", "has crashed: it is on the ground, and was to fly at 5 m")
    assert not px4.armed


def test_a_vehicle_that_is_carried_upside_down_has_not_crashed(vehicle):
    px4 = cruising(vehicle)
    vehicle.run(90, until=lambda: not px4.armed)
    vehicle.run(5)
    px4.attitude = [0.0, 1.0, 0.0, 0.0]
    vehicle.run(5)
    assert [kind for kind, _ in said(vehicle)] == ["landed"]


@pytest.mark.parametrize("has_trigger", [True, False])
def test_photos_fire_px4s_trigger_and_a_missing_one_is_reported(vehicle, has_trigger):
    line = Goal(id="row", line=[(80, 120), (110, 120)], photo_every=10, speed=4)
    vehicle = Vehicle(goals=(line,))
    px4 = vehicle.bench.px4
    px4.has_trigger = has_trigger
    vehicle.run(8)
    vehicle.pilot.order("start")
    vehicle.run(90, until=lambda: vehicle.visits and not px4.armed)
    east_m = sorted(PAD[0] + east for _, east, _ in px4.photos)
    assert east_m == pytest.approx([80, 90, 100, 110] * has_trigger, abs=1)
    assert any("TRIG_MODE" in notice for notice in vehicle.bench.link.notices()) != has_trigger


@pytest.mark.parametrize("has_sensor", [True, False])
def test_a_real_vehicle_waits_for_its_battery_and_for_the_operator(vehicle, has_sensor):
    goals = (Goal(id="a", x=90, y=120, dwell=60), Goal(id="b", x=60, y=100, dwell=60))
    entry = mission().vehicles[0].model_copy(update={"batteries": 2, "battery_wh": 12})
    vehicle = Vehicle(goals=goals, vehicles=(entry,), swap_time=1)
    px4 = vehicle.bench.px4
    px4.battery |= {"current_a": 15.0 if has_sensor else -1.0, "remaining": 1.0}
    vehicle.run(8)
    vehicle.pilot.order("start")
    vehicle.run(120, until=lambda: vehicle.visits)
    px4.battery["remaining"] = 0.5
    vehicle.run(60)
    assert (len(vehicle.visits), px4.armed) == (1, False)
    assert vehicle.stepped[2].saved.awaits_battery
    assert not vehicle.pilot.order("resume")[0]
    px4.battery["remaining"] = 1.0
    vehicle.run(10)
    assert not px4.armed
    assert vehicle.pilot.order("resume")[0] == has_sensor
    vehicle.run(15)
    assert px4.armed == has_sensor

"""A vehicle's four state machines fly the fake autopilot through the link."""

import sys

import pytest
from ros.px4.bench import Bench, MemoryWire, mission
from ros.px4.definitions import STAND_IN, package
from ros.px4.fake_px4 import HOLD

from uav_router.mission.tuning import Tuning
from uav_router.onboard.dispatcher import Dispatcher
from uav_router.onboard.messages import FlightPhase, Visit
from uav_router.onboard.pilot import Pilot
from uav_router.onboard.planner import Planner
from uav_router.onboard.predictor import Predictor


class Vehicle:
    def __init__(self):
        area = ((0, 0), (200, 0), (200, 200), (0, 200))
        told = Tuning(wind_source="supplied")  # the fake does not tilt, which would read as a gale
        flown = mission(area=area, altitude=5, tuning=told)
        self.bench = Bench(package(STAND_IN), MemoryWire(), flown)
        self.bench.px4.wind = (0.0, 0.0)
        self.pilot = Pilot(flown, 0, self.bench.link, auto_start=False)
        self.stepped = (self.pilot, Planner(flown, 0), Dispatcher(flown, 0))
        self.machines = (*self.stepped, Predictor(flown, 0))
        self.visits = []

    def run(self, seconds, until=lambda: False):
        end = self.bench.now + seconds
        while self.bench.now < end and not until():
            self.bench.step_px4()
            now = self.bench.now
            waiting = [message for machine in self.stepped for message in machine.step(now)]
            for message in waiting:
                self.visits += [message.goal_id] if isinstance(message, Visit) else []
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

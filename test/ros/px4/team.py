"""Vehicles whose four state machines fly fake autopilots, with a perfect radio and a ground."""

import math
from itertools import combinations

import shapely
from ros.px4.bench import ORIGIN, TICK_S, MemoryBus, MemoryWire
from ros.px4.definitions import STAND_IN, package
from ros.px4.fake_px4 import FakePx4

from uav_router.airspace.messages import Consent, Statement
from uav_router.mission.frame import Frame
from uav_router.onboard.dispatcher import Dispatcher
from uav_router.onboard.messages import Event, FlightState, Visit
from uav_router.onboard.pilot import Pilot
from uav_router.onboard.planner import Planner
from uav_router.onboard.predictor import Predictor
from uav_router.ros.ground.fleet import Fleet
from uav_router.ros.px4.autopilot import Autopilot
from uav_router.ros.px4.installed import message_types
from uav_router.team.messages import Heartbeat, Round

NODES = ("pilot", "planner", "dispatcher", "predictor")


class Vehicle:
    def __init__(self, mission, number):
        self._mission, self._number, self._wire = mission, number, MemoryWire()
        entry = mission.vehicles[number]
        self._pad, place = (entry.x, entry.y), Frame(ORIGIN).to_lat_lon(entry.x, entry.y)
        self.px4 = FakePx4(package(STAND_IN), self._wire, "/px4", *place)
        self.px4.wind, self.px4.battery["remaining"] = (0.0, 0.0), 1.0
        self.nodes, self._dead, self.state = {}, {}, None
        self.launch()

    @property
    def truth(self):
        north, east, down = self.px4.true
        return self._pad[0] + east, self._pad[1] + north, -down

    def kill(self, *names):
        self._dead |= {name: self.nodes.pop(name) for name in names or NODES}

    def launch(self, remembers_flight=True):
        """The nodes that are not running, from what they had on disk."""
        mission, number, dead = self._mission, self._number, self._dead
        if "pilot" not in self.nodes:
            remembers = remembers_flight and "pilot" in dead and self.state.airborne
            bus = MemoryBus(self._wire, "/px4", message_types())
            datum = self.link.datum if remembers else None
            self.link = Autopilot(bus, mission, number, Frame(ORIGIN), False, datum)
            record = dead["pilot"].record if "pilot" in dead else None
            battery = self.state.battery if remembers else None
            self.nodes["pilot"] = Pilot(mission, number, self.link, False, record, battery)
        saved = dead["dispatcher"].saved if "dispatcher" in dead else None
        self.nodes.setdefault("dispatcher", Dispatcher(mission, number, saved))
        self.nodes.setdefault("planner", Planner(mission, number))
        self.nodes.setdefault("predictor", Predictor(mission, number))
        self._dead = {}

    def order(self, order):
        return self.nodes["pilot"].order(order)


class Team:
    """At every tick, it checks the fences and the separation on the true positions."""

    def __init__(self, mission):
        self.mission, self.now, self.ground = mission, 100.0, Fleet(mission)
        self.vehicles = [Vehicle(mission, number) for number in range(len(mission.vehicles))]
        self.said, self.visits, self.may_stray = [[] for _ in self.vehicles], [], False
        solids = [shapely.Polygon(obstacle.polygon) for obstacle in mission.obstacles]
        self._open = shapely.Polygon(mission.area).difference(shapely.union_all(solids))

    def run(self, seconds, until=None):
        """With `until`, it must come true in that time."""
        for _ in range(round(seconds / TICK_S)):
            self._tick()
            if until and until():
                return
        assert until is None, f"not within {seconds} s: {self.said}"

    def run_until_all_are_down(self):
        self.run(200, until=lambda: not any(vehicle.px4.armed for vehicle in self.vehicles))
        self.run(1)

    def has_said(self, number, words):
        return any(words in text for text in self.said[number])

    def _tick(self):
        self.now += TICK_S
        waiting = []
        for number, vehicle in enumerate(self.vehicles):
            vehicle.px4.step(self.now, TICK_S)
            for name in NODES[:3]:
                if name in vehicle.nodes:
                    waiting += [(number, message) for message in vehicle.nodes[name].step(self.now)]
            self.said[number] += vehicle.link.notices()
        for sender, message in waiting:
            self._note(sender, message)
            for number in self._hearers(sender, message):
                for node in self.vehicles[number].nodes.values():
                    if type(message) in node.HEARS:
                        waiting += [(number, answer) for answer in node.receive(self.now, message)]
        places = [vehicle.truth for vehicle in self.vehicles]
        assert self.may_stray or all(shapely.contains_xy(self._open, x, y) for x, y, _ in places)
        for one, other in combinations(places, 2):
            assert math.dist(one, other) >= self.mission.separation, self.said

    def _hearers(self, sender, message):
        if isinstance(message, Round):
            return [message.to]
        is_shared = isinstance(message, Heartbeat | Statement | Consent)
        return [n for n in range(len(self.vehicles)) if (n != sender) == is_shared]

    def _note(self, sender, message):
        if isinstance(message, FlightState | Heartbeat | Visit):
            self.ground.hear(self.now, sender, message)
        if isinstance(message, FlightState):
            self.vehicles[sender].state = message
        self.said[sender] += [message.text] if isinstance(message, Event) else []
        self.visits += [message.goal_id] if isinstance(message, Visit) else []

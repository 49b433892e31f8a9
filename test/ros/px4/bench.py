"""The link and the fake autopilot, stepped together in made-up time, in memory or over DDS."""

import math
import time
from collections import Counter, defaultdict, deque

from ros.px4.fake_px4 import FakePx4

from uav_router.mission.frame import Frame
from uav_router.mission.model import Mission, Origin, Vehicle
from uav_router.mission.places import Goal
from uav_router.onboard.link import Command, LinkMode
from uav_router.ros.px4 import topics
from uav_router.ros.px4.autopilot import Autopilot
from uav_router.ros.px4.installed import message_types

TICK_S = 0.04
ORIGIN = Origin(lat=47.0, lon=8.0)
# On WGS 84, a degree at 47° north is 111,171 m of latitude and 76,056 m of longitude.
PAD, PAD_LAT_LON = (76.056, 111.171), (47.001, 8.001)


def mission(**changes):
    fields = {
        "origin": ORIGIN,
        "goals": (Goal(id="g", x=90, y=120),),
        "vehicles": (Vehicle(id="v", x=PAD[0], y=PAD[1], airframe="x500"),),
    }
    return Mission(**fields | changes)


def drained(queue):
    return [queue.popleft() for _ in range(len(queue))]


class MemoryWire:
    def __init__(self):
        self.queues, self.publishers = defaultdict(list), Counter()
        self.agents = {100}

    def publisher(self, name, kind):
        self.publishers[name] += 1
        return lambda message: [queue.append(message) for queue in self.queues[name]]

    def subscription(self, name, kind, depth=20):
        queue = deque(maxlen=depth)
        self.queues[name].append(queue)
        return lambda: drained(queue)

    def link(self, flown, namespace, simulated):
        types = message_types()
        if flown.tuning.wind_source != "supplied":
            del types[topics.WIND]
        return Autopilot(MemoryBus(self, namespace, types), flown, 0, Frame(ORIGIN), simulated)

    def deliver(self):
        pass


class MemoryBus:
    def __init__(self, wire, namespace, types):
        self._wire, self.namespace, self.types = wire, namespace, types
        self._ends = {
            topic: wire.publisher(topics.full_name(self, topic), kind)
            if topic in topics.INPUTS
            else wire.subscription(topics.full_name(self, topic), kind, topic.queue)
            for topic, kind in types.items()
        }

    def take(self, topic):
        return self._ends[topic]()

    def close(self, topic):
        self.take(topic)

    def agents(self):
        return self._wire.agents

    def send(self, topic, **fields):
        self._ends[topic](self.types[topic](**fields))

    def publishers(self):
        return {name: n for name, n in self._wire.publishers.items() if "/fmu/out/" in name}


class DdsWire:
    """Two participants, with the qualities of service that PX4's agent has."""

    def __init__(self, ours, theirs):
        self._ours, self._theirs = ours, theirs
        self._announced = []

    def publisher(self, name, kind):
        from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

        qos = QoSProfile(
            depth=1,
            reliability=ReliabilityPolicy.BEST_EFFORT,
            durability=DurabilityPolicy.TRANSIENT_LOCAL,
        )
        self._announced.append(name)
        return self._theirs.create_publisher(kind, name, qos).publish

    def subscription(self, name, kind):
        from uav_router.ros.nodes.wiring.mailbox import Mailbox
        from uav_router.ros.nodes.wiring.topics import BEST_EFFORT

        return Mailbox(self._theirs, kind, name, BEST_EFFORT).take

    def link(self, flown, namespace, simulated):
        from uav_router.ros.px4.link import Px4Link

        link = Px4Link(self._ours, flown, 0, namespace, simulated)
        self.wait_until(self._discovered)
        return link

    def wait_until(self, settled):
        give_up = time.monotonic() + 30
        while not settled():
            assert time.monotonic() < give_up, "discovery did not settle"
            time.sleep(0.02)

    def _discovered(self):
        pairs = ((self._ours, self._theirs), (self._theirs, self._ours))
        return all(
            all(b.count_publishers(end.topic_name) for end in a.publishers)
            and all(b.count_subscribers(end.topic_name) for end in a.subscriptions)
            for a, b in pairs
        ) and all(
            self._ours.count_publishers(name) == count
            for name, count in Counter(self._announced).items()
        )

    def deliver(self):
        time.sleep(0.0002)


class Bench:
    def __init__(self, messages, wire, flown=None, namespace="/px4_6", simulated=False, twins=1):
        self.wire = wire
        self.px4, *_ = [FakePx4(messages, wire, "/px4_6", *PAD_LAT_LON) for _ in range(twins)]
        self.link = wire.link(flown or mission(), namespace, simulated)
        self.now, self.state, self.notices = 100.0, None, []
        self.command = Command(LinkMode.IDLE)

    def step_px4(self):
        self.now += TICK_S
        self.px4.step(self.now, TICK_S)
        self.wire.deliver()

    def run(self, seconds, until=None):
        """With `until`, it must come true in that time."""
        for _ in range(round(seconds / TICK_S)):
            self.step_px4()
            self.state = self.link.read(self.now)
            self.notices += self.link.notices()
            self.link.write(self.now, self.command)
            self.wire.deliver()
            if until and self.state and until(self.state):
                return
        assert until is None, f"not within {seconds} s: {self.state}, {self.link.problem!r}"

    def stall(self, seconds):
        """The pilot's process is not running."""
        for _ in range(round(seconds / TICK_S)):
            self.step_px4()

    def ready(self):
        self.run(5, until=lambda state: not state.problem)
        return self

    def fly_to(self, position):
        self.command = Command(LinkMode.FLY, position)
        self.run(30, until=lambda s: s.engaged and math.dist(s.position, position) < 0.02)
        return self

    def hover(self):
        return self.ready().fly_to((*PAD, 3.0))

    def sent(self):
        return len(self.px4.setpoints), len(self.px4.signals), len(self.px4.commands)

"""The PX4 link on ROS 2: `Autopilot` over the topics of px4_msgs."""

import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from rclpy.exceptions import InvalidTopicNameException
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy

from uav_router.errors import InputError
from uav_router.mission.frame import Frame
from uav_router.mission.model import Mission
from uav_router.onboard.link import Command, Telemetry
from uav_router.ros.nodes.wiring.mailbox import Mailbox
from uav_router.ros.px4 import topics
from uav_router.ros.px4.autopilot import Autopilot
from uav_router.ros.px4.installed import message_types
from uav_router.ros.px4.local_frame import Datum
from uav_router.ros.px4.origin import origin_of


class RosBus:
    """Implements `topics.Bus`. PX4 sends over 150 samples a second, too many for callbacks."""

    def __init__(self, node: Node, namespace: str, types: dict[topics.Topic, Any]) -> None:
        self._node = node
        self.namespace = f"/{namespace.strip('/')}".rstrip("/")
        self.types = types
        self._publishers = {}
        self._mailboxes: dict[topics.Topic, Mailbox] = {}
        for topic in types:
            if topic in topics.INPUTS:
                self._publishers[topic] = node.create_publisher(*self._endpoint(topic))
            elif not topic.on_demand:
                self._mailboxes[topic] = Mailbox(node, *self._endpoint(topic))

    def take(self, topic: topics.Topic) -> list[Any]:
        if topic not in self._mailboxes:
            self._mailboxes[topic] = Mailbox(self._node, *self._endpoint(topic))
        try:
            return self._mailboxes[topic].take()
        except RuntimeError:  # the message is of another release; `FormatCheck` reports that
            return []

    def close(self, topic: topics.Topic) -> None:
        self._node.destroy_subscription(self._mailboxes.pop(topic).subscription)

    def agents(self) -> set[int]:
        found = set()
        for process in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):  # the process has just ended
                name, _, rest = (process / "stat").read_bytes().rpartition(b") ")
                if name.endswith(f"({topics.AGENT}".encode()) and not rest.startswith(b"Z"):
                    found.add(int(process.name))
        return found

    def send(self, topic: topics.Topic, **fields: Any) -> None:
        self._publishers[topic].publish(self.types[topic](**fields))

    def publishers(self) -> dict[str, int]:
        names = (name for name, _ in self._node.get_topic_names_and_types())
        return {name: self._node.count_publishers(name) for name in names if "/fmu/out/" in name}

    def _endpoint(self, topic: topics.Topic) -> tuple[Any, str, QoSProfile]:
        qos = QoSProfile(depth=topic.queue, reliability=ReliabilityPolicy.BEST_EFFORT)
        return self.types[topic], topics.full_name(self, topic), qos


class Px4Link:
    """Implements `onboard.link.Link`. It has no callbacks: `read` and `write` do all the work."""

    def __init__(
        self,
        node: Node,
        mission: Mission,
        vehicle: int,
        px4_namespace: str,
        simulated: bool,
        datum: Datum | None = None,
    ) -> None:
        frame = Frame(origin_of(mission, simulated))
        types = message_types()
        if mission.tuning.wind_source != "supplied":
            types.pop(topics.WIND, None)
        try:
            bus = RosBus(node, px4_namespace, types)
        except InvalidTopicNameException as error:
            raise InputError(
                f"px4_namespace {px4_namespace!r} is not a ROS name; use the namespace that "
                "PX4's uxrce_dds_client was started with"
            ) from error
        self._autopilot = Autopilot(bus, mission, vehicle, frame, simulated, datum)
        self._simulated = simulated

    @property
    def problem(self) -> str:
        """Why the vehicle cannot fly, also while there is no telemetry; empty if it can."""
        return self._autopilot.problem

    @property
    def datum(self) -> Datum:
        return self._autopilot.datum

    def notices(self) -> list[str]:
        return self._autopilot.notices()

    def read(self, now: float) -> Telemetry | None:
        state = self._autopilot.read(now)
        if state is not None and not self._simulated:
            state.common_time = time.time()
        return state

    def write(self, now: float, command: Command) -> None:
        self._autopilot.write(now, command)

    def reclaim(self) -> None:
        self._autopilot.reclaim()

    def land(self) -> tuple[bool, str]:
        return self._autopilot.land()

    def is_disarmed(self) -> bool:
        return self._autopilot.is_disarmed()

    def change_battery(self) -> bool:
        return self._autopilot.change_battery()

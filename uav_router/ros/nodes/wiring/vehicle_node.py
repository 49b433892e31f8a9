"""The base class of a vehicle's four nodes, which connects a state machine to its topics."""

from collections.abc import Iterable
from typing import Any

from rclpy.node import Node

from uav_router.errors import InputError
from uav_router.files.place import Place
from uav_router.files.validation import validated
from uav_router.mission.load import load_mission
from uav_router.mission.model import Mission
from uav_router.mission.names import ros_name
from uav_router.mission.tuning import Tuning
from uav_router.onboard.messages import Event
from uav_router.ros.nodes.wiring.conversion import from_ros, to_ros
from uav_router.ros.nodes.wiring.mailbox import Mailbox
from uav_router.ros.nodes.wiring.node import declare
from uav_router.ros.nodes.wiring.team_mailbox import TeamMailbox
from uav_router.ros.nodes.wiring.timing import NodeClock
from uav_router.ros.nodes.wiring.topics import TOPICS, Topic
from uav_router.ros.security.names import TEAM_TOPICS, name_in_use

TICK_S = 0.1


class VehicleNode(Node):
    """Each tick passes new messages to the state machine, steps it, and publishes its output."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        path = declare(self, "mission", "", "The mission's file; the same for the whole team")
        if not path:
            raise InputError("name the mission's file: --ros-args -p mission:=FILE")
        mission = load_mission(path)
        self.vehicle = self._vehicle_in(mission)
        self.mission = mission.model_copy(update={"tuning": self._tuning(mission.tuning)})
        self.clock = NodeClock(self)
        self.now = self.clock.now

    def connect(self, machine: Any, says: Iterable[type]) -> None:
        self.machine = machine
        self._outlets = {kind: self._outlet(TOPICS[kind]) for kind in says}
        self._mailboxes = {
            kind: self._mailbox(TOPICS[kind]) for kind in machine.HEARS if kind in TOPICS
        }

    def _outlet(self, topic: Topic) -> Any:
        own = ros_name(self.mission, self.vehicle)
        name = name_in_use(topic.name, own) if topic.name in TEAM_TOPICS else topic.name
        return self.create_publisher(topic.interface, name, topic.qos)

    def _mailbox(self, topic: Topic) -> Mailbox | TeamMailbox:
        if topic.name in TEAM_TOPICS:
            return TeamMailbox(self, topic, self.mission, self.vehicle)
        return Mailbox(self, topic.interface, topic.name, topic.qos)

    def tick(self, now: float) -> None:
        self.collect(now)
        self.send_all(self.machine.step(now))

    def collect(self, now: float) -> None:
        for kind, mailbox in self._mailboxes.items():
            for received in mailbox.take():
                self.send_all(self.deliver(now, received, kind))

    def deliver(self, now: float, received: Any, kind: type) -> list[object]:
        try:
            message: object = from_ros(received, kind)
        except ValueError as error:
            self.malformed(f"{kind.__name__}: {error}")
            return []
        return self.machine.receive(now, message)

    def malformed(self, why: str) -> None:
        self.get_logger().warning(f"dropped a malformed {why}", throttle_duration_sec=5.0)

    def send_all(self, messages: Iterable[object]) -> None:
        for message in messages:
            self.send(message)

    def send(self, message: object) -> None:
        if isinstance(message, Event):
            self.get_logger().info(f"{message.kind}: {message.text}")
        self._outlets[type(message)].publish(to_ros(message, TOPICS[type(message)].interface))

    def _vehicle_in(self, mission: Mission) -> int:
        wanted = declare(self, "vehicle", "", "Its id in the mission; by default, the namespace's")
        namespaces = [f"/{ros_name(mission, v)}" for v in range(len(mission.vehicles))]
        ids = [vehicle.id for vehicle in mission.vehicles]
        if wanted and wanted not in ids:
            raise InputError(f"parameter vehicle: {wanted!r} is none of {', '.join(ids)}")
        # Peers call each other by these names, so no other namespace would work.
        allowed = [namespaces[ids.index(wanted)]] if wanted else namespaces
        if self.get_namespace() not in allowed:
            raise InputError(
                f"this node belongs in the namespace {' or '.join(allowed)}, not in "
                f"{self.get_namespace()}: add --ros-args -r __ns:={allowed[0]}"
            )
        return namespaces.index(self.get_namespace())

    def _tuning(self, stated: Tuning) -> Tuning:
        values = {
            name: declare(self, name, getattr(stated, name), field.description or name)
            for name, field in Tuning.model_fields.items()
        }
        return validated(Tuning, values, Place(f"parameters of {self.get_name()}"))

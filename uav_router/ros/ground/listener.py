"""Listens to a fleet from the ground. It is passive: no vehicle waits for it."""

import time
from collections.abc import Callable, Iterable
from typing import Any

import rclpy
from rclpy.node import Node
from std_msgs.msg import String

from uav_router.airspace.messages import Statement
from uav_router.errors import InputError
from uav_router.mission.model import Mission
from uav_router.mission.names import ros_name
from uav_router.onboard.messages import Event
from uav_router.ros.ground.fleet import NODES, Fleet
from uav_router.ros.nodes.wiring.conversion import from_ros
from uav_router.ros.nodes.wiring.mailbox import Mailbox
from uav_router.ros.nodes.wiring.node import declare
from uav_router.ros.nodes.wiring.team_mailbox import TeamMailbox
from uav_router.ros.nodes.wiring.timing import NodeClock
from uav_router.ros.nodes.wiring.topics import (
    KEPT,
    LATCHED,
    LATEST,
    SIMULATOR_EVENTS,
    TOPICS,
    WORLD,
)
from uav_router.team.messages import Heartbeat

SEARCH_S = 20.0


class Listener:
    def __init__(self, node: Node, mission: Mission, also: tuple[type, ...] = ()) -> None:
        """Subscribes to each vehicle's objection and to the message types in `NODES` and `also`.

        Those in `NODES` show that each of a vehicle's four nodes is alive.
        """
        self.fleet, self.clock = Fleet(mission), NodeClock(node)
        self.now: Callable[[], float] = self.clock.now
        self.namespaces = [f"/{ros_name(mission, v)}" for v in range(len(mission.vehicles))]
        self._beats = TeamMailbox(node, TOPICS[Heartbeat], mission)
        self._mailboxes: list[tuple[int, type, Mailbox]] = []
        self._statements = None
        if Statement in also:
            self._statements = TeamMailbox(node, TOPICS[Statement], mission)
        self._objections = []
        if Event in also:
            name, interface, qos = SIMULATOR_EVENTS
            self._mailboxes.append((WORLD, Event, Mailbox(node, interface, name, qos)))
        for vehicle, namespace in enumerate(self.namespaces):
            self._objections.append(Mailbox(node, String, f"{namespace}/objection", LATCHED))
            for kind in (*NODES, *also):
                if kind not in (Heartbeat, Statement):
                    name, interface, qos = TOPICS[kind]
                    # State is published again and again, so a lost copy is not worth resending over
                    # the radio.
                    qos = KEPT if qos is KEPT else LATEST
                    mailbox = Mailbox(node, interface, f"{namespace}/{name}", qos)
                    self._mailboxes.append((vehicle, kind, mailbox))

    def services(self, name: str, vehicles: Iterable[int] | None = None) -> dict[str, str]:
        """Maps each vehicle's id to the full name of its service `name`; by default for all."""
        vehicles = range(len(self.namespaces)) if vehicles is None else vehicles
        return {self.fleet.members[v].id: f"{self.namespaces[v]}/{name}" for v in vehicles}

    def collect(self) -> list[tuple[int, Any]]:
        """Updates `fleet`, and returns the new messages as (vehicle index, message) pairs."""
        beats = _readable(self._beats, Heartbeat)
        beats += _readable(self._statements, Statement) if self._statements else []
        news = [(beat.sender, beat) for beat in beats if self.fleet.is_teammate(beat)]
        for vehicle, kind, mailbox in self._mailboxes:
            news += [(vehicle, message) for message in _readable(mailbox, kind)]
        now = self.now()
        for vehicle, message in news:
            self.fleet.hear(now, vehicle, message)
        for member, mailbox in zip(self.fleet.members, self._objections, strict=True):
            for objection in mailbox.take():
                member.objection = objection.data
        return news


def _readable(mailbox: Mailbox | TeamMailbox, kind: type) -> list[Any]:
    messages: list[Any] = []
    for received in mailbox.take():
        try:
            messages.append(from_ros(received, kind))
        except ValueError:  # from a later release, or damaged
            continue
    return messages


def ground_mission(node: Node) -> Mission:
    # Imported here so that an operator's command, which reads no mission file, need not load it.
    from uav_router.mission.load import load_mission

    path = declare(node, "mission", "", "The mission's file; by default, it asks the vehicles")
    return load_mission(path) if path else mission_in_flight(node)


def mission_in_flight(node: Node) -> Mission:
    """The mission of the first vehicle that answers, so that the ground needs no copy of it."""
    mailboxes: dict[str, Mailbox] = {}
    deadline = time.monotonic() + SEARCH_S
    try:
        while time.monotonic() < deadline and rclpy.ok():
            for name, types in node.get_topic_names_and_types():
                if "uav_router/msg/FlightState" in types and name not in mailboxes:
                    topic = f"{name.rpartition('/')[0]}/mission"
                    mailboxes[name] = Mailbox(node, String, topic, LATCHED)
            for mailbox in mailboxes.values():
                for text in mailbox.take():
                    return _parsed(text.data, mailbox.subscription.topic_name)
            time.sleep(0.05)
    finally:
        for mailbox in mailboxes.values():
            node.destroy_subscription(mailbox.subscription)
    raise InputError(
        f"no vehicle answered within {SEARCH_S:.0f} s. Check that its nodes run, and that "
        "ROS_DOMAIN_ID and the discovery settings here are the same as there. A fleet with keys "
        "is heard only with the ground's: source their setup.bash"
    )


def _parsed(text: str, topic: str) -> Mission:
    try:
        return Mission.model_validate_json(text)
    except ValueError:
        raise InputError(
            f"{topic} is not a mission that this release reads; install the vehicles' release"
        ) from None

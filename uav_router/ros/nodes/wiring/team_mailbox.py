"""Receives a topic that all the vehicles of a team publish on, such as the heartbeat."""

from typing import Any

from rclpy.node import Node

from uav_router.mission.model import Mission
from uav_router.ros.nodes.wiring.mailbox import Mailbox
from uav_router.ros.nodes.wiring.topics import Topic
from uav_router.ros.security.names import names_by_sender


class TeamMailbox:
    """In a secured fleet, drops any message whose `sender` is not the vehicle that sent it."""

    def __init__(self, node: Node, topic: Topic, mission: Mission, own: int | None = None) -> None:
        self._mailboxes = {
            sender: Mailbox(node, topic.interface, name, topic.qos)
            for sender, name in names_by_sender(topic.name, mission, own).items()
        }

    def take(self) -> list[Any]:
        return [
            message
            for sender, mailbox in self._mailboxes.items()
            for message in mailbox.take()
            if sender in (None, message.sender)
        ]

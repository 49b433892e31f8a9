"""What the vehicles of a team send on a topic that they share."""

from typing import Any

from rclpy.node import Node

from uav_router.mission.model import Mission
from uav_router.ros.nodes.wiring.mailbox import Mailbox
from uav_router.ros.nodes.wiring.topics import Topic
from uav_router.ros.security.names import names_by_sender


class TeamMailbox:
    """In a secured fleet it drops whatever a vehicle sends in another's name."""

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

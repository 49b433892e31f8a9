"""A subscription that is read on demand, and never wakes the executor."""

from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.qos import QoSProfile


class _NeverExecuted(ReentrantCallbackGroup):
    def can_execute(self, entity: object) -> bool:
        return False


class Mailbox:
    """Waking rclpy's executor costs ten times as much as taking a message, so nodes that run on a
    timer anyway collect fast topics here. With a depth of 1, older messages never reach Python.
    """

    def __init__(self, node: Node, kind: type, topic: str, qos: QoSProfile) -> None:
        self._kind = kind
        self.subscription = node.create_subscription(
            kind, topic, lambda message: None, qos, callback_group=_NeverExecuted()
        )

    def take(self) -> list[Any]:
        """What has arrived since the last call, oldest first."""
        messages = []
        handle = self.subscription.handle
        with handle:
            while (taken := handle.take_message(self._kind, False)) is not None:
                messages.append(taken[0])
        return messages

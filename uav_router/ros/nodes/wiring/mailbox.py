"""Subscriptions that are read on demand, and never wake the executor."""

from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.qos import QoSProfile
from rclpy.subscription import Subscription


class NeverExecuted(ReentrantCallbackGroup):
    def can_execute(self, entity: object) -> bool:
        return False


class Mailbox:
    """A subscription that is polled with `take`, for nodes that run on a timer anyway.

    Waking rclpy's executor costs ten times as much as taking a message. With a queue depth of 1,
    older messages never reach Python.
    """

    def __init__(self, node: Node, kind: type, topic: str, qos: QoSProfile) -> None:
        self.subscription = node.create_subscription(
            kind, topic, lambda message: None, qos, callback_group=NeverExecuted()
        )

    def take(self) -> list[Any]:
        return take_all(self.subscription)


def take_all(subscription: Subscription) -> list[Any]:
    """What has arrived since the last call, oldest first."""
    messages, handle = [], subscription.handle
    with handle:
        while (taken := handle.take_message(subscription.msg_type, False)) is not None:
            messages.append(taken[0])
    return messages

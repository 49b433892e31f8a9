"""Reads each simulated PX4's clock from the timestamps of its attitude messages."""

from collections.abc import Callable
from functools import partial

from rclpy.node import Node

from uav_router.ros.nodes.wiring.mailbox import Mailbox
from uav_router.ros.nodes.wiring.node import declare
from uav_router.ros.nodes.wiring.topics import LATEST
from uav_router.ros.px4 import topics
from uav_router.ros.px4.installed import message_types
from uav_router.ros.simulators.sitl import px4_namespace


def autopilot_times(node: Node) -> list[Callable[[], float | None]]:
    """For each vehicle, a function that gives its PX4's newest time, or None if nothing is new."""
    vehicles = declare(node, "vehicles", 1, "How many PX4 instances there are")
    kind = message_types()[topics.ATTITUDE]
    path = topics.versioned(topics.ATTITUDE, kind)
    names = (f"/{px4_namespace(vehicle)}/{path}" for vehicle in range(vehicles))
    return [partial(_stamp_s, Mailbox(node, kind, name, LATEST)) for name in names]


def _stamp_s(mailbox: Mailbox) -> float | None:
    samples = mailbox.take()
    return samples[-1].timestamp * 1e-6 if samples else None

"""How our processes join their fleet's DDS domain, with our profile and keys, and leave it."""

import os
import re
import signal
import sys
import tempfile
from collections.abc import Callable
from typing import TypeVar

import rclpy
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions
from rclpy.utilities import get_rmw_implementation_identifier

from uav_router.errors import InputError
from uav_router.ros.nodes.wiring.discovery import PROFILE_VARIABLES, radio_environment
from uav_router.ros.security.fast_dds import enclave_in_use, with_keys
from uav_router.ros.security.names import is_secured

AnyNode = TypeVar("AnyNode", bound=Node)
NO_SECURITY = (
    "these keys need a DDS that is built with security, which rclpy from PyPI lacks; use ROS 2 "
    "from apt, or fly without keys"
)


def join(make: Callable[[], AnyNode], arguments: list[str] | None = None) -> AnyNode:
    """Starts rclpy, and returns the node that `make` creates.

    If security is on and the keys cannot be used, it raises rather than run unsecured.
    """
    os.environ.update(radio_environment())
    if is_secured():  # by default, ROS goes on unsecured if it finds no keys
        os.environ["ROS_SECURITY_STRATEGY"] = "Enforce"
    try:
        if profile := _secured_profile():
            return _join_by_profile(make, arguments, profile)
        _start(arguments)
        return make()
    except RuntimeError as error:
        # The class is compared by name, because rclpy does not export RCLError.
        if not is_secured() or type(error).__name__ != "RCLError":
            raise
        said = " ".join(re.sub(r",? at \S+:\d+", "", str(error)).split())
        raise InputError(
            f"ROS did not start with these keys ({said}). Check that they are whole, and were "
            "made for this ROS_DOMAIN_ID"
        ) from None


def leave(node: Node, within_s: int) -> None:
    """Tells the others that this node is gone, and shuts rclpy down.

    Fast DDS can deadlock when others leave too (its issue 6502). No Python code runs after that, so
    SIGALRM ends the process after `within_s`. A caller that goes on must cancel that alarm.
    """
    sys.stdout.flush()
    signal.alarm(within_s)
    if node.executor:
        node.executor.shutdown(timeout_sec=0)
    node.destroy_node()
    rclpy.shutdown()


def _start(arguments: list[str] | None) -> None:
    # No signal handlers: rclpy's raise in the middle of whatever runs, such as saving a record.
    rclpy.init(args=arguments, signal_handler_options=SignalHandlerOptions.NO)


def _secured_profile() -> str | None:
    enclave = enclave_in_use() if is_secured() else None
    file = next(filter(None, map(os.environ.get, PROFILE_VARIABLES)), None)
    if enclave and file and "fastrtps" in get_rmw_implementation_identifier():
        return with_keys(file, enclave)
    return None


def _join_by_profile(
    make: Callable[[], AnyNode], arguments: list[str] | None, profile: str
) -> AnyNode:
    with tempfile.NamedTemporaryFile("w", suffix=".xml", encoding="utf-8") as file:
        print(profile, file=file, flush=True)
        os.environ.update(dict.fromkeys(PROFILE_VARIABLES, file.name), ROS_SECURITY_ENABLE="false")
        try:
            _start(arguments)
        finally:
            os.environ["ROS_SECURITY_ENABLE"] = "true"
        node = make()
    # A Fast DDS built without security silently ignores the keys. With security, the first bit of
    # every endpoint's id is set.
    ids = [end.endpoint_gid for end in node.get_publishers_info_by_topic("/parameter_events")]
    if not ids or not all(gid[0] & 0x80 for gid in ids):
        raise InputError(NO_SECURITY)
    return node

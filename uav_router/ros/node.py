"""What all our nodes share: their main function, and how they declare parameters."""

import gc
import os
import signal
import sys
from collections.abc import Callable
from typing import Any

import rclpy
from rcl_interfaces.msg import ParameterDescriptor
from rclpy.exceptions import InvalidParameterTypeException
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from uav_router.errors import InputError
from uav_router.ros.discovery import radio_environment
from uav_router.ros.process import Setting
from uav_router.ros.timing import steady_timer

WAKE_S = 0.5
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class Finished(Exception):
    """Raised by a callback whose node has done its job."""

    def __init__(self, status: int = 0) -> None:
        self.status = status


def run(make: Callable[[], Node], on_signal: Callable[[Any], int] = lambda node: 0) -> None:
    """Spins the node until it raises Finished, or is told to stop. Then the process exits."""
    signalled: list[int] = []
    # rclpy's own handlers raise in the middle of whatever runs, such as the writing of a record.
    for number in STOP_SIGNALS:
        signal.signal(number, lambda number, _: signalled.append(number))
    os.environ.update(radio_environment())
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    try:
        node = make()
        if not list(node.timers):  # Python sees a signal only once the executor wakes
            steady_timer(node, WAKE_S, lambda: None)
        executor = SingleThreadedExecutor()
        executor.add_node(node)
        gc.freeze()  # a full collection would walk all that was imported, for tens of milliseconds
        while not signalled:
            executor.spin_once()
        status = on_signal(node)
    except Finished as finished:
        status = finished.status
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        status = 2
    finally:
        for number in STOP_SIGNALS:  # Python drops our handlers as it exits, and more may come
            signal.signal(number, signal.SIG_IGN)
        rclpy.shutdown()
    sys.exit(status)


def declare(node: Node, name: str, default: Setting, description: str) -> Any:
    """A parameter that is set at the start. A whole number serves for a float or a name too."""
    descriptor = ParameterDescriptor(
        description=description, read_only=True, dynamic_typing=type(default) in (float, str)
    )
    try:
        value = node.declare_parameter(name, default, descriptor).value
    except InvalidParameterTypeException:
        value = None
    if type(value) is int and type(default) in (float, str):
        return type(default)(value)
    if type(value) is not type(default):
        raise InputError(f"parameter {name} takes a {type(default).__name__}. {description}")
    return value

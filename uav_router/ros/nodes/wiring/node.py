"""What all our nodes share: their main function, and how they declare parameters."""

import gc
import os
import signal
import sys
import traceback
from collections.abc import Callable
from typing import Any, NoReturn

from rcl_interfaces.msg import ParameterDescriptor
from rclpy.exceptions import InvalidParameterTypeException
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node

from uav_router.errors import InputError
from uav_router.ros.launching.process import Setting
from uav_router.ros.nodes.wiring.joining import join, leave
from uav_router.ros.nodes.wiring.mailbox import NeverExecuted
from uav_router.ros.nodes.wiring.timing import steady_timer

WAKE_S = 0.5
FAREWELL_S = 3  # the most time that DDS gets to tell the others that this node is leaving
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class Finished(Exception):
    """Raised by a callback whose node has done its job."""

    def __init__(self, status: int = 0) -> None:
        self.status = status


def run(make: Callable[[], Node], on_stop: Callable[[Any], int] = lambda node: 0) -> None:
    """Creates the node, spins it until it raises Finished or a stop signal comes, and exits.

    After a signal, `on_stop` gives the exit status. It is also called after an unexpected error.
    """
    signalled: list[int] = []
    for number in STOP_SIGNALS:
        signal.signal(number, lambda number, _: signalled.append(number))
    try:
        node = join(make)
        if not list(node.timers):  # Python sees a signal only once the executor wakes
            steady_timer(node, WAKE_S, lambda: None)
        # The executor would poll two QoS events of each publisher at every wake, for a third of
        # the node's CPU. They only log a mismatch, which the subscriber's side logs too.
        for publisher in list[Any](node.publishers):
            for handler in publisher.event_handlers:
                handler.callback_group = NeverExecuted()
        executor = SingleThreadedExecutor()
        executor.add_node(node)
        gc.freeze()  # a full collection would walk all that was imported, for tens of milliseconds
        try:
            while not signalled:
                executor.spin_once()
        except (Finished, InputError):
            raise
        except Exception:
            on_stop(node)  # a recorder still writes what it has
            raise
        if status := on_stop(node):
            raise Finished(status)
    except Finished as finished:
        _exit_at_once(finished.status)
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        _exit_at_once(2)
    except Exception:
        traceback.print_exc()
        _exit_at_once(os.EX_SOFTWARE)
    for number in STOP_SIGNALS:  # Python drops our handlers as it exits, and more may come
        signal.signal(number, signal.SIG_IGN)
    leave(node, FAREWELL_S)
    sys.exit(0)


def _exit_at_once(status: int) -> NoReturn:
    """Exits without shutting down Fast DDS, which sometimes hangs while a supervisor waits."""
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)


def declare(node: Node, name: str, default: Setting, description: str) -> Any:
    """Declares a read-only parameter, and returns its value.

    A whole number is accepted, and converted, where the default is a float or a string.
    """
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

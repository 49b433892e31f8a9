"""Clocks and timers for nodes: time that never jumps, and little CPU even under use_sim_time."""

import time
from collections.abc import Callable
from typing import Any

from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.timer import Timer
from rosgraph_msgs.msg import Clock as ClockMessage

from uav_router.ros.nodes.wiring.mailbox import Mailbox, NeverExecuted, take_all
from uav_router.ros.nodes.wiring.topics import LATEST

Tick = Callable[[float], None]

PACE_PERIOD_S = 1.0
MAX_PACE = 20.0


def steady_timer(node: Node, period_s: float, callback: Callable[[], None]) -> Timer:
    """A timer that neither /clock nor a step of the system's time can stall."""
    return node.create_timer(period_s, callback, clock=Clock(clock_type=ClockType.STEADY_TIME))


class NodeClock:
    """Time in seconds: from /clock under use_sim_time (0 until it is heard), else monotonic."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self.simulated = bool(node.get_parameter("use_sim_time").value)
        if self.simulated:
            # rclpy's own subscription would wake the executor for every message.
            self._source = next(s for s in list[Any](node.subscriptions) if s.topic == "/clock")
            self._set_time, self._usual_group = self._source.callback, self._source.callback_group
            self._source.callback_group = NeverExecuted()
            # Its QoS event handlers would also wake the executor, continuously, for as long as a
            # message is unread.
            for handler in self._source.event_handlers:
                handler.callback_group = NeverExecuted()

    def now(self) -> float:
        if not self.simulated:
            return time.monotonic()
        for message in take_all(self._source):
            self._set_time(message)
        return self._node.get_clock().now().nanoseconds * 1e-9

    def every(self, period_s: float, tick: Tick) -> None:
        """Calls `tick(now)` every `period_s`.

        Under use_sim_time the timer speeds up if /clock runs faster than real time, and `tick` is
        not called while /clock stands still.
        """
        if not self.simulated:
            steady_timer(self._node, period_s, lambda: tick(time.monotonic()))
            return
        ticked_at, paced = 0.0, (time.monotonic(), 0.0)

        def fire() -> None:
            nonlocal ticked_at, paced
            now, wall = self.now(), time.monotonic()
            if wall - paced[0] >= PACE_PERIOD_S:
                pace = (now - paced[1]) / (wall - paced[0]) if paced[1] else 1.0
                timer.timer_period_ns = int(1e9 * period_s / min(max(pace, 1.0), MAX_PACE))
                paced = wall, now
            if now > ticked_at:
                ticked_at = now
                tick(now)

        timer = steady_timer(self._node, period_s, fire)

    def in_step(self, period_s: float, tick: Tick) -> None:
        """Like `every`, but ticks when a /clock message arrives, so that `now` is never stale."""
        if not self.simulated:
            self.every(period_s, tick)
            return
        due = 0.0

        def on_clock(message: Any) -> None:
            nonlocal due
            self._set_time(message)
            now = self.now()
            if now > due - period_s / 2:
                due = max(due + period_s, now + period_s / 2)
                tick(now)

        self._source.callback, self._source.callback_group = on_clock, self._usual_group


class ConsoleClock:
    """Simulated time once /clock has been heard, and monotonic time until then.

    It is for a command that watches a simulation and does not know whether that has a /clock. In a
    slow simulation, real time would make healthy nodes look silent.
    """

    def __init__(self, node: Node) -> None:
        self._mailbox = Mailbox(node, ClockMessage, "/clock", LATEST)
        self._simulated_s: float | None = None

    def now(self) -> float:
        for message in self._mailbox.take():
            self._simulated_s = message.clock.sec + message.clock.nanosec * 1e-9
        return time.monotonic() if self._simulated_s is None else self._simulated_s

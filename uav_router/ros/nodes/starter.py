"""Stands in for the operator of a simulation: starts all vehicles together once all are ready."""

import time

from rclpy.node import Node
from rclpy.task import Future
from std_srvs.srv import Trigger

from uav_router.errors import InputError
from uav_router.ros.ground.listener import Listener, ground_mission
from uav_router.ros.ground.orders import Relay
from uav_router.ros.nodes.wiring.node import Finished, declare, run
from uav_router.ros.nodes.wiring.timing import steady_timer

REPORT_S = 10.0
# Simulation speeds, as multiples of real time. Below USUAL the timeout grows in proportion, down to
# SLOWEST, where it is five times as long.
USUAL, SLOWEST = 0.5, 0.2


class StarterNode(Node):
    def __init__(self) -> None:
        super().__init__("starter")
        self._auto_start = declare(self, "auto_start", True, "If false, leave it to an operator")
        self._timeout_s = declare(self, "timeout", 180.0, "For the fleet to get ready, s")
        self._listener = Listener(self, ground_mission(self))
        self._began = self._reported_at = time.monotonic()
        self._simulated_from: float | None = None
        self._relay = Relay(self, Trigger, self._listener.services("start"))
        self._answers: Future | None = None
        self._refusals: dict[str, str] = {}
        steady_timer(self, 0.2, self._tick)

    def _tick(self) -> None:
        listener, now = self._listener, time.monotonic()
        listener.collect()
        if self._answers is not None:
            if not self._answers.done():
                return
            answers, self._answers = self._answers.result(), None
            self._refusals = {key: a.message for key, a in answers.items() if not a.success}
            if not self._refusals:
                raise Finished
        if all(member.state and member.state.started for member in listener.fleet.members):
            raise Finished  # all have started, even if an answer was lost
        waiting = self._relay.objections(listener.fleet, listener.now())
        reasons = "".join(f"\n  {key}: {why}" for key, why in (waiting or self._refusals).items())
        if self._has_timed_out(now - self._began):
            raise InputError(f"the fleet was not ready within {now - self._began:.0f} s:{reasons}")
        if not waiting and not self._auto_start:
            raise Finished
        if not waiting:
            self._answers = self._relay.ask(Trigger.Request(), listener.fleet.left_out_of_start())
        elif now - self._reported_at > REPORT_S:
            self._reported_at = now
            self.get_logger().info(f"waiting for{reasons}")

    def _has_timed_out(self, waited_s: float) -> bool:
        """Whether `waited_s` of real time is past the timeout, which a slow simulation extends.

        PX4's estimator needs a certain simulated time to settle, however slowly that passes.
        """
        simulated = self._listener.now()
        self._simulated_from = self._simulated_from or simulated
        simulated_s = simulated - self._simulated_from
        return min(waited_s, max(simulated_s / USUAL, SLOWEST * waited_s)) > self._timeout_s


if __name__ == "__main__":
    run(StarterNode)

"""One request to several vehicles at once, repeated until each answers or the time is up."""

import math
import time
from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import Any, NamedTuple

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.client import Client
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.task import Future
from std_srvs.srv import Trigger

from uav_router.ros.ground.fleet import Fleet

PATIENCE_S = 15.0
REPEAT_S = 0.5  # a server's answer is lost if it has not yet discovered the caller
REPEAT_EDIT_S = 2.0  # unlike an order, an edit that comes twice is refused the second time
NO_ANSWER = f"no answer within {PATIENCE_S:.0f} s"
OTHER_WAYS = ". If its nodes have stopped, launch them again; if it flies, use its remote control"


class Answer(NamedTuple):
    success: bool
    message: str


class Relay:
    """Calls the same service on several vehicles.

    Create it well before it is needed: DDS discovery takes seconds on a bad link.
    """

    def __init__(self, node: Node, kind: Any, services: Mapping[str, str]) -> None:
        self._node, self.kind, self._services = node, kind, services
        self._group = ReentrantCallbackGroup()  # the caller may be a callback that awaits `ask`
        self._clients = {key: self._connect(key) for key in services}

    def objections(self, fleet: Fleet, now: float) -> dict[str, str]:
        """Why each vehicle that is not ready would not start, by id. Skips those declared down."""
        reasons = {
            member.id: member.why_not_ready(now)
            or ("" if self._clients[member.id].service_is_ready() else "its pilot is not reached")
            for vehicle, member in enumerate(fleet.members)
            if member.id in self._clients and vehicle not in fleet.down
        }
        return {vehicle_id: why for vehicle_id, why in reasons.items() if why}

    def ask(
        self,
        request: Any,
        but: Collection[str] = (),
        tell: Callable[[str, Answer], None] = lambda key, answer: None,
    ) -> Future:
        """Sends `request` to each vehicle whose id is not in `but`, without blocking.

        Returns a future of a dict from vehicle id to `Answer`. A vehicle that is silent for
        PATIENCE_S gets a failed one. `tell` is called with each answer as it comes.
        """
        answers, heard = Future(), dict[str, Answer]()
        sent_at = {key: -math.inf for key in self._clients if key not in but}
        deadline = time.monotonic() + PATIENCE_S
        repeat_s = REPEAT_S if self.kind is Trigger else REPEAT_EDIT_S

        def note(key: str, answer: Answer) -> None:
            if key not in heard:
                heard[key] = answer
                tell(key, answer)

        def answered(key: str, call: Future) -> None:
            note(key, Answer(call.result().success, call.result().message))

        def tick() -> None:
            now, silent = time.monotonic(), [key for key in sent_at if key not in heard]
            if silent and now < deadline:
                for key in silent:
                    if now - sent_at[key] >= repeat_s and self._clients[key].service_is_ready():
                        sent_at[key] = now
                        call = self._clients[key].call_async(request)
                        call.add_done_callback(partial(answered, key))
            elif not answers.done():
                self._node.destroy_timer(timer)
                # Replace the client, or DDS would deliver the old order when the radio comes back.
                for key in silent:
                    self._node.destroy_client(self._clients[key])
                    self._clients[key] = self._connect(key)
                    note(key, Answer(False, NO_ANSWER + OTHER_WAYS * (self.kind is Trigger)))
                answers.set_result({key: heard[key] for key in sent_at})

        clock = Clock(clock_type=ClockType.STEADY_TIME)
        timer = self._node.create_timer(0.05, tick, self._group, clock)
        tick()
        return answers

    def _connect(self, key: str) -> Client:
        return self._node.create_client(self.kind, self._services[key], callback_group=self._group)

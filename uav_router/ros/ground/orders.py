"""One request to several vehicles at once, repeated until each answers or the time is up."""

import time
from collections.abc import Mapping
from typing import Any, NamedTuple

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.task import Future

from uav_router.ros.ground.fleet import Fleet

ORDERS = ("start", "pause", "resume", "return", "land")
PATIENCE_S = 15.0
REPEAT_S = 2.0  # a server that has not yet discovered the caller loses its answer


class Answer(NamedTuple):
    success: bool
    message: str


class Request:
    """`answers` becomes a dict from each key of `services` to its Answer. Nothing blocks."""

    def __init__(self, node: Node, kind: Any, services: Mapping[str, str], request: Any) -> None:
        self.answers = Future()
        self._node, self._request = node, request
        group = ReentrantCallbackGroup()  # the caller may be a callback that awaits `answers`
        self._clients = {
            key: node.create_client(kind, name, callback_group=group)
            for key, name in services.items()
        }
        self._calls: dict[str, list[Future]] = {key: [] for key in services}
        self._sent_at = dict.fromkeys(services, -REPEAT_S)
        self._deadline = time.monotonic() + PATIENCE_S
        self._timer = node.create_timer(
            0.05, self._tick, group, Clock(clock_type=ClockType.STEADY_TIME)
        )

    def _tick(self) -> None:
        if self.answers.done():
            return
        now = time.monotonic()
        heard = {
            key: Answer(call.result().success, call.result().message)
            for key, calls in self._calls.items()
            for call in reversed(calls)
            if call.done()
        }
        if len(heard) == len(self._clients) or now > self._deadline:
            # With the clients goes any request that DDS might deliver long after its time.
            self._node.destroy_timer(self._timer)
            for client in self._clients.values():
                self._node.destroy_client(client)
            silence = Answer(False, f"no answer within {PATIENCE_S:.0f} s")
            self.answers.set_result({key: heard.get(key, silence) for key in self._clients})
            return
        for key, client in self._clients.items():
            due = key not in heard and now - self._sent_at[key] >= REPEAT_S
            if due and client.service_is_ready():
                self._sent_at[key] = now
                self._calls[key].append(client.call_async(self._request))


def objections(fleet: Fleet, now: float) -> dict[str, str]:
    """Why vehicles would refuse a start, by id. A start for all is given to all or to none."""
    return {member.id: why for member in fleet.members if (why := member.why_not_ready(now))}

"""Service calls that never block, and that are forgotten when no answer comes."""

from collections import deque
from collections.abc import Callable
from typing import Any

from rclpy.client import Client
from rclpy.task import Future


class Calls:
    """Drops calls that are unanswered after `patience_s`, which rclpy would keep for ever.

    Nothing is retried here: that is up to the caller.
    """

    def __init__(self, patience_s: float) -> None:
        self._patience_s = patience_s
        self._pending: deque[tuple[float, Client, Future]] = deque()

    def make(
        self, now: float, client: Client, request: Any, on_response: Callable[[Any], None]
    ) -> None:
        while self._pending and now - self._pending[0][0] > self._patience_s:
            _, asked, future = self._pending.popleft()
            if not future.done():
                asked.remove_pending_request(future)
        future = client.call_async(request)
        future.add_done_callback(lambda answered: on_response(answered.result()))
        self._pending.append((now, client, future))

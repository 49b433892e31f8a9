"""Asks PX4 whether its messages are laid out like ours.

Some layouts have changed under one topic name. DDS delivers those as garbage, or not at all.
"""

import re
from typing import Any

from uav_router.ros.px4.topics import (
    FORMAT_REPLY,
    FORMAT_REQUEST,
    LATEST_PROTOCOL_VERSION,
    Bus,
    Topic,
)

ASK_AGAIN_S = 0.3
PATIENCE_S = 4.0  # if PX4 does not answer for this long, the flight goes ahead unchecked
NAME_BYTES = 50
PX4_TYPES = {"float": "float32", "double": "float64", "boolean": "bool"}


def layout_hash(message_type: Any) -> int:
    """PX4's hash of a message without nested types: 32-bit FNV-1a over its field lines."""
    value = 0x811C9DC5
    for name, kind in message_type.get_fields_and_field_types().items():
        px4_kind = re.sub(r"^\w+", lambda word: PX4_TYPES.get(word[0], word[0]), kind)
        for byte in f"{px4_kind} {name}\n".encode():
            value = (value ^ byte) * 0x01000193 & 0xFFFFFFFF
    return value


class FormatCheck:
    """Asks about one topic at a time, because PX4 keeps only the latest request."""

    def __init__(self, bus: Bus) -> None:
        self._bus = bus
        exchange = {FORMAT_REQUEST, FORMAT_REPLY}
        can_ask = exchange <= bus.types.keys()
        self._open = [topic for topic in bus.types if can_ask and topic not in exchange]
        self._asked_at = -ASK_AGAIN_S
        self._waiting_since: float | None = None
        self.mismatched: list[Topic] = []
        self.unanswered = False

    @property
    def settled(self) -> bool:
        return not self._open

    def step(self, now: float, heard: bool) -> None:
        """Reads replies and sends the next request. `heard` says PX4 is up, so it should answer."""
        if not self._open:
            return
        for reply in self._bus.take(FORMAT_REPLY):
            if not self._open or bytes(reply.topic_name) != self._question():
                continue
            topic = self._open.pop(0)
            if reply.success and reply.message_hash != layout_hash(self._bus.types[topic]):
                self.mismatched.append(topic)
            self._asked_at, self._waiting_since = now - ASK_AGAIN_S, None
        if heard and self._waiting_since is None:
            self._waiting_since = now
        if self._waiting_since is not None and now - self._waiting_since > PATIENCE_S:
            self.unanswered = True
            self._open.clear()
        if self._open and now - self._asked_at >= ASK_AGAIN_S:
            self._asked_at = now
            self._bus.send(
                FORMAT_REQUEST,
                protocol_version=LATEST_PROTOCOL_VERSION,
                topic_name=list(self._question()),
            )

    def _question(self) -> bytes:
        return f"/{self._open[0].path}".encode().ljust(NAME_BYTES, b"\0")

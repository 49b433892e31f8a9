"""Changing wind for Gazebo Classic.

PX4's wind plugin plays only a mean, a gust and a ramp. The rotors' plugins take the wind from its
topic, so for any other wind we publish there in its place. Classic has no Python bindings; its
transport is protobuf over TCP, and the four messages that a publisher needs are written out here.
"""

import socket
import struct
from contextlib import suppress

from uav_router.mission.model import Point

HOST = "127.0.0.1"


def _varint(value: int) -> bytes:
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + _varint(value >> 7)


def _message(*fields: int | float | bytes) -> bytes:
    """Protobuf's encoding of fields that are numbered from 1."""
    encoded = b""
    for number, value in enumerate(fields, 1):
        if isinstance(value, bytes):
            encoded += _varint(number << 3 | 2) + _varint(len(value)) + value
        elif isinstance(value, float):
            encoded += _varint(number << 3 | 1) + struct.pack("<d", value)
        else:
            encoded += _varint(number << 3) + _varint(value)
    return encoded


def _framed(message: bytes) -> bytes:
    return b"%08x" % len(message) + message


class Publisher:
    """Advertises the topic to Gazebo's master, whose subscribers then connect to us."""

    def __init__(self, master_port: int, topic: str) -> None:
        self._master_port = master_port
        self._topic = topic
        self._listener = socket.create_server((HOST, 0))
        self._listener.setblocking(False)
        self._master: socket.socket | None = None
        self._subscribers: list[socket.socket] = []

    def blow(self, wind: Point) -> None:
        if self._master is None:
            with suppress(ConnectionRefusedError):  # Gazebo is still starting
                self._master = self._advertise()
            return
        with suppress(BlockingIOError):
            while self._master.recv(1 << 16):  # its news of other topics
                pass
        with suppress(BlockingIOError):
            while True:
                self._subscribers.append(self._listener.accept()[0])
        velocity = _message(float(wind[0]), float(wind[1]), 0.0)
        for subscriber in list(self._subscribers):
            try:
                subscriber.sendall(_framed(_message(b"base_link", 0, velocity)))
            except OSError:
                self._subscribers.remove(subscriber)
                subscriber.close()

    def _advertise(self) -> socket.socket:
        master = socket.create_connection((HOST, self._master_port))
        port = self._listener.getsockname()[1]
        offer = _message(self._topic.encode(), b"physics_msgs.msgs.Wind", HOST.encode(), port)
        master.sendall(_framed(_message(_message(0, 0), b"advertise", offer)))
        master.setblocking(False)
        return master

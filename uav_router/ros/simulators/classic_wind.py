"""Changing wind for Gazebo Classic.

PX4's wind plugin plays only a mean, a gust and a ramp. The rotors' plugins take the wind from its
topic, so for any other wind we publish there in its place. Classic has no Python bindings; its
transport is protobuf over TCP, and the four messages that a publisher needs are written out here.
"""

import socket
from contextlib import suppress

from uav_router.mission.places import Point
from uav_router.ros.simulators.protobuf import encode

HOST = "127.0.0.1"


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

    def blow(self, wind: Point) -> Point | None:
        if self._master is None:
            with suppress(ConnectionRefusedError):  # Gazebo is still starting
                self._master = self._advertise()
            return None
        with suppress(BlockingIOError):
            while self._master.recv(1 << 16):  # discard the master's messages about other topics
                pass
        with suppress(BlockingIOError):
            while True:
                self._subscribers.append(self._listener.accept()[0])
        velocity = encode({1: float(wind[0]), 2: float(wind[1]), 3: 0.0})
        for subscriber in list(self._subscribers):
            try:
                subscriber.sendall(_framed(encode({1: "base_link", 2: 0, 3: velocity})))
            except OSError:
                self._subscribers.remove(subscriber)
                subscriber.close()
        return wind if self._subscribers else None

    def _advertise(self) -> socket.socket:
        master = socket.create_connection((HOST, self._master_port))
        port = self._listener.getsockname()[1]
        offer = encode({1: self._topic, 2: "physics_msgs.msgs.Wind", 3: HOST, 4: port})
        master.sendall(_framed(encode({1: encode({1: 0, 2: 0}), 2: "advertise", 3: offer})))
        master.setblocking(False)
        return master

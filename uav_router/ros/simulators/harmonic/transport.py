"""A client of Gazebo's transport on this host: it calls services, and publishes topics.

The `gz` command takes about a second for each message, and Gazebo's Python bindings are missing
from many installations. So this speaks version 10 of the wire protocol itself. Peers find each
other by UDP multicast on the loopback interface, and then exchange protobuf over ZeroMQ.
"""

import math
import socket
import struct
import time
import uuid
from contextlib import suppress
from typing import NamedTuple

import zmq

from uav_router.ros.simulators.protobuf import Message, Value, encode

HOST, GROUP = "127.0.0.1", "239.255.0.7"
TOPIC_PORT, SERVICE_PORT = 10317, 10318
WIRE_VERSION = 10
ADVERTISE, SUBSCRIBE = 1, 2  # types of gz.msgs.Discovery
SCOPE_HOST = 1
ASK_AGAIN_S = 0.2
ADVERTISE_AGAIN_S = 0.5  # Gazebo forgets a publisher after 3 s of silence


def environment(partition: str) -> dict[str, str]:
    """Environment variables that keep Gazebo on this host, in its own partition, and on ZeroMQ."""
    return {
        "GZ_IP": HOST,
        "GZ_PARTITION": partition,
        "GZ_RELAY": "",
        "GZ_DISCOVERY_MULTICAST_IP": GROUP,
        "GZ_DISCOVERY_MSG_PORT": str(TOPIC_PORT),
        "GZ_DISCOVERY_SRV_PORT": str(SERVICE_PORT),
        "GZ_TRANSPORT_TOPIC_STATISTICS": "0",
        "GZ_TRANSPORT_IMPLEMENTATION": "zeromq",
    }


class _Provider(NamedTuple):
    connection: zmq.Socket
    request_type: str
    response_type: str


class Transport:
    def __init__(self, partition: str) -> None:
        self._prefix, self._id = f"@/{partition}@", str(uuid.uuid4())
        self._context = zmq.Context()
        self._context.linger = 0
        self._publisher, self._publisher_address = self._bound(zmq.PUB)
        # A provider connects to the caller's address before it answers. The answer then comes
        # back on the connection that the request took, since that one has our id.
        self._doorbell, self._address = self._bound(zmq.ROUTER)
        self._connections: dict[str, zmq.Socket] = {}
        self._providers: dict[str, _Provider] = {}
        self._advertised_at: dict[str, float] = {}
        self._requests = 0

    def close(self) -> None:
        self._context.destroy()

    def send(self, service: str, request: bytes, timeout_s: float) -> bool:
        """Calls a service without waiting for the answer. Returns whether the request was sent.

        `timeout_s` is for finding the service.
        """
        provider = self._provider(service, timeout_s)
        if provider is None:
            return False
        with suppress(zmq.Again):
            while True:  # discard the answers to earlier calls
                provider.connection.recv_multipart(zmq.NOBLOCK)
        self._requests += 1
        head = (self._prefix + service, self._address, self._id, self._id, str(self._requests))
        types = (provider.request_type, provider.response_type)
        try:
            provider.connection.send_multipart(
                [*_frames(head), request, *_frames(types)], zmq.NOBLOCK
            )
        except zmq.Again:  # the queue is full: Gazebo has stopped reading
            return False
        return True

    def call(self, service: str, request: bytes, timeout_s: float) -> Message | None:
        """Calls a service and returns its answer; None if it is not found, fails or times out."""
        if not self.send(service, request, timeout_s):
            return None
        connection, deadline = self._providers[service].connection, time.monotonic() + timeout_s
        while connection.poll(max(math.ceil(1000 * (deadline - time.monotonic())), 0)):
            _, _, number, response, succeeded = connection.recv_multipart()
            if number == str(self._requests).encode():
                return Message(response) if succeeded == b"1" else None
        return None

    def publish(self, topic: str, message_type: str, message: bytes) -> None:
        """Messages are lost until subscribers connect, a moment after the first is published."""
        name, now = self._prefix + topic, time.monotonic()
        if now - self._advertised_at.get(topic, -math.inf) > ADVERTISE_AGAIN_S:
            self._advertised_at[topic] = now
            offer: dict[int, Value] = {1: name, 2: self._publisher_address, 3: self._id}
            offer |= {4: self._id, 5: SCOPE_HOST, 6: encode({1: "unused", 2: message_type})}
            with _multicast_socket() as sender:
                sender.sendto(self._discovery(ADVERTISE, {7: encode(offer)}), (GROUP, TOPIC_PORT))
        head = _frames((name, self._publisher_address))
        self._publisher.send_multipart([*head, message, message_type.encode()])

    def _provider(self, service: str, timeout_s: float) -> _Provider | None:
        if service not in self._providers and (offer := self._discover(service, timeout_s)):
            address, types = offer.text(2), offer.part(7)
            if address not in self._connections:
                self._connections[address] = connection = self._context.socket(zmq.DEALER)
                connection.routing_id = self._id.encode()
                connection.connect(address)
            connection = self._connections[address]
            self._providers[service] = _Provider(connection, types.text(2), types.text(3))
        return self._providers.get(service)

    def _discover(self, service: str, timeout_s: float) -> Message | None:
        """Finds who provides the service. Returns its gz.msgs.Discovery.Publisher, or None."""
        name, deadline, ask_at = self._prefix + service, time.monotonic() + timeout_s, 0.0
        with _multicast_socket() as listener:
            listener.bind((GROUP, SERVICE_PORT))
            membership = socket.inet_aton(GROUP) + socket.inet_aton(HOST)
            listener.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
            listener.settimeout(ASK_AGAIN_S)
            while (now := time.monotonic()) < deadline:
                if now >= ask_at:
                    ask_at = now + ASK_AGAIN_S
                    question = self._discovery(SUBSCRIBE, {6: encode({1: name})})
                    listener.sendto(question, (GROUP, SERVICE_PORT))
                with suppress(TimeoutError, ValueError):
                    heard = Message(listener.recv(1 << 16)[2:])
                    offer = heard.part(7)
                    on_this_host = offer.text(2).startswith(f"tcp://{HOST}:")
                    if heard.number(4) == ADVERTISE and offer.text(1) == name and on_this_host:
                        return offer
        return None

    def _discovery(self, kind: int, content: dict[int, Value]) -> bytes:
        message = encode({2: WIRE_VERSION, 3: self._id, 4: kind, **content})
        return struct.pack("=H", len(message)) + message

    def _bound(self, kind: int) -> tuple[zmq.Socket, str]:
        bound = self._context.socket(kind)
        return bound, f"tcp://{HOST}:{bound.bind_to_random_port(f'tcp://{HOST}')}"


def _frames(texts: tuple[str, ...]) -> list[bytes]:
    return [text.encode() for text in texts]


def _multicast_socket() -> socket.socket:
    """A UDP socket whose multicast packets stay on the loopback interface."""
    made = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    made.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    made.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, 1)
    made.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton(HOST))
    return made

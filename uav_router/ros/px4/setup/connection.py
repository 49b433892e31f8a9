"""A MAVLink connection to one PX4: requests that are repeated until they are answered."""

import os
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pymavlink import mavutil
from pymavlink.dialects.v20 import common as mavlink

from uav_router.errors import InputError
from uav_router.files.wording import quoted

SEARCH_S = 10.0  # for the first heartbeat
ROLL_CALL_S = 1.2  # further listening for other autopilots, whose heartbeats come at 1 Hz
ANSWER_S = 0.3
TRIES = 25  # with ANSWER_S each, longer than the 5 s after which PX4 gives up a transfer
BAUD = 57600
_NETWORK = re.compile(r"(udpin|udpout|udp|tcp):[\w.-]+:(\d{1,5})")
_MULTIROTORS = {2, 13, 14, 15, 29}  # MAV_TYPE


class Connection:
    def __init__(self, port: Any, address: str) -> None:
        self._port, self.address = port, address
        # We do not identify as a ground station, whose disconnection could trigger a failsafe.
        self.send = mavlink.MAVLink(port, 254, mavlink.MAV_COMP_ID_USER1)
        self.send.robust_parsing = True
        self._inbox: list[Any] = []
        self._greeted_at = -1.0
        self.system = 0
        self.latest: dict[str, Any] = {}  # the autopilot's last message of each type

    @property
    def target(self) -> tuple[int, int]:
        return self.system, mavlink.MAV_COMP_ID_AUTOPILOT1

    @property
    def armed(self) -> bool:
        return bool(self.latest["HEARTBEAT"].base_mode & mavlink.MAV_MODE_FLAG_SAFETY_ARMED)

    def find_autopilot(self) -> None:
        beats: dict[int, Any] = {}
        for seconds in (SEARCH_S, ROLL_CALL_S):
            for message in self._received(seconds):
                is_beat = message.get_type() == "HEARTBEAT"
                if is_beat and message.autopilot != mavlink.MAV_AUTOPILOT_INVALID:
                    beats[message.get_srcSystem()] = message
                    if seconds == SEARCH_S:
                        break
            if not beats:
                raise InputError(
                    f"{self.address}: no autopilot was heard in {SEARCH_S:g} s. Check its power, "
                    "the cable and the baud rate or port, and close other programs that use it"
                )
        if len(beats) > 1 or self._port.senders > 1:  # stock vehicles all have one system id
            raise InputError(
                f"{self.address}: there is more than one autopilot or sender on this link; "
                "connect to this vehicle alone, such as by USB"
            )
        ((self.system, beat),) = beats.items()
        if beat.autopilot != mavlink.MAV_AUTOPILOT_PX4 or beat.type not in _MULTIROTORS:
            raise InputError(f"{self.address}: the autopilot there is not a PX4 multirotor")
        self.latest["HEARTBEAT"] = beat

    def listen(self, seconds: float) -> Iterator[Any]:
        """Yields the autopilot's messages for this many seconds, and updates `latest`."""
        for message in self._received(seconds):
            if (message.get_srcSystem(), message.get_srcComponent()) == self.target:
                self.latest[message.get_type()] = message
                yield message

    def ask(self, send: Callable[[], None], answers: Callable[[Any], object], what: str) -> Any:
        """Repeats `send` until a message satisfies `answers`, and returns that message.

        After TRIES tries it raises InputError, with `what` to say what was being done.
        """
        for _ in range(TRIES):
            send()
            if answer := next(filter(answers, self.listen(ANSWER_S)), None):
                return answer
        raise InputError(f"{self.address}: PX4 stopped answering while {what}")

    def command(self, number: int, first: float) -> None:
        self.send.command_long_send(*self.target, number, 0, first, *[0] * 6)

    def request(self, name: str, what: str) -> Any:
        """Asks PX4 for the MAVLink message `name`, and returns the next one that arrives."""
        number = getattr(mavlink, f"MAVLINK_MSG_ID_{name}")
        return self.ask(
            lambda: self.command(mavlink.MAV_CMD_REQUEST_MESSAGE, number),
            lambda message: message.get_type() == name,
            what,
        )

    def _received(self, seconds: float) -> Iterator[Any]:
        deadline = time.monotonic() + seconds
        while (now := time.monotonic()) < deadline:
            if now - self._greeted_at >= 1.0:  # on USB and udpout, PX4 sends only once it hears us
                self._greeted_at = now
                self.send.heartbeat_send(
                    mavlink.MAV_TYPE_GENERIC, mavlink.MAV_AUTOPILOT_INVALID, 0, 0, 0
                )
            if self._inbox:
                yield self._inbox.pop(0)
            elif data := self._port.recv(4096):
                self._inbox += self.send.parse_buffer(data) or []
            else:
                time.sleep(0.005)


@contextmanager
def connected(address: str) -> Iterator[Connection]:
    """Yields a connection to the PX4 at `address`: /dev/ttyUSB0,57600 or udpin:127.0.0.1:14540."""
    port = _open(address)
    try:
        connection = Connection(_Guarded(port, address), address)
        connection.find_autopilot()
        yield connection
    finally:
        port.close()


class _Guarded:
    """Wraps a port, so that the various errors of a broken link all become InputError."""

    def __init__(self, port: Any, address: str) -> None:
        self._port, self._address = port, address
        if isinstance(port, mavutil.mavtcp):
            port.handle_eof = port.handle_disconnect = self._closed

    @property
    def senders(self) -> int:
        return len(getattr(self._port, "clients", ()))

    def recv(self, count: int) -> bytes:
        return self._call(self._port.recv, count)

    def write(self, data: bytes) -> None:
        self._call(self._port.write, data)

    def _call(self, method: Callable[[Any], Any], argument: Any) -> Any:
        try:
            return method(argument)
        except OSError as error:
            raise InputError(f"{self._address}: the link broke ({error})") from None

    def _closed(self) -> None:
        raise OSError("the other end closed it")


def _open(address: str) -> Any:
    """Opens `address` only if it is a serial device or a network address.

    Given any other name, pymavlink would replay a log or run a program of that name.
    """
    device, _, baud = address.partition(",")
    network = _NETWORK.fullmatch(address)
    try:
        if network and 0 < int(network[2]) < 2**16:
            return mavutil.mavlink_connection(address, retries=0)
        if Path(device).is_char_device() and (baud or "1").isdecimal():
            return mavutil.mavserial(os.path.realpath(device), int(baud or BAUD))
    except (OSError, ValueError) as error:
        raise InputError(
            f"{address} cannot be opened ({error}); check that it is there, that you may use it, "
            "and that no other program does"
        ) from None
    if device.startswith("/dev/") and not Path(device).exists():
        raise InputError(
            f"{quoted(address)} is no MAVLink link: that device does not exist. Plug in the "
            "autopilot, and look for its name in /dev/serial/by-id"
        )
    raise InputError(
        f"{quoted(address)} is no MAVLink link; name a serial device that is plugged in, such as "
        "/dev/ttyACM0 or /dev/ttyUSB0,57600, or an address such as udpin:127.0.0.1:14540"
    )

"""The modelled radio: range, splits, one-way links, loss, delay and repeats."""

import heapq
import math
import random
from collections.abc import Callable, Iterator

from uav_router.airspace.messages import Consent, Statement
from uav_router.mission.model import Mission
from uav_router.mission.places import Point
from uav_router.team.messages import Heartbeat, Round

LATENCY_S = 0.02
REPEAT_SHARE = 0.1  # the chance that a message arrives twice, as a share of the loss rate
PACKET_OVERHEAD = 110  # bytes of IP, UDP and RTPS round each message

Message = Heartbeat | Round | Statement | Consent


def size_of(message: Message) -> int:
    """Roughly the message's size in bytes, without the packet's headers."""
    if isinstance(message, Consent):
        return 44 + 8 * len(message.serials)
    if isinstance(message, Statement):
        return 48 + 16 * len(message.lives) + sum(40 + 8 * len(c.air) for c in message.claims)
    if isinstance(message, Round):
        return 48 + 8 * len(message.values) + size_of(message.state)
    numbers = len(message.route) + len(message.hears)
    masks = len(message.done) + len(message.covered) + len(message.blocked) + len(message.refused)
    edits = sum(32 + len(edit.name) + 8 * len(edit.values) for edit in message.edits)
    return 200 + len(message.standby) + 4 * numbers + masks + edits


class Radio:
    """Carries messages between vehicles. A broadcast is one copy per peer, as with DDS on Wi-Fi."""

    def __init__(self, mission: Mission, position_of: Callable[[int], Point]) -> None:
        self._mission, self._position_of = mission, position_of
        self._number = {vehicle.id: i for i, vehicle in enumerate(mission.vehicles)}
        self._random = random.Random(mission.seed)
        self._in_flight: list[tuple[float, int, int, Message]] = []
        self._posted = 0
        self.bytes_sent = [0] * len(mission.vehicles)
        self.tune(0.0)

    def tune(self, time: float) -> None:
        """Applies the faults that hold at this time."""
        self._cut: set[tuple[int, int]] = set()
        passing, self._delay_s = 1.0, 0.0
        for fault in self._mission.simulation.faults:
            if not fault.at <= time < (math.inf if fault.until is None else fault.until):
                continue
            passing *= 1 - (fault.loss or 0.0)
            self._delay_s += fault.delay or 0.0
            if fault.mute:
                self._cut.add((self._number[fault.mute[0]], self._number[fault.mute[1]]))
            side = {name: i for i, group in enumerate(fault.split or ()) for name in group}
            self._cut |= {
                (i, j)
                for a, i in self._number.items()
                for b, j in self._number.items()
                if side.get(a) != side.get(b)
            }
        self._loss = 1 - passing

    def send(self, time: float, sender: int, message: Message) -> None:
        fleet = range(len(self.bytes_sent))
        receivers = (
            [message.to]
            if isinstance(message, Round | Consent)
            else [v for v in fleet if v != sender]
        )
        self.bytes_sent[sender] += (size_of(message) + PACKET_OVERHEAD) * len(receivers)
        reach_m, chance = self._mission.simulation.radio_range, self._random.random
        for receiver in receivers:
            if (sender, receiver) in self._cut or (self._loss and chance() < self._loss):
                continue
            if reach_m and math.dist(*map(self._position_of, (sender, receiver))) > reach_m:
                continue
            for _ in range(2 if self._loss and chance() < REPEAT_SHARE * self._loss else 1):
                delay_s = self._delay_s and self._delay_s * (1 - chance() / 2)
                self._posted += 1
                entry = (time + LATENCY_S + delay_s, self._posted, receiver, message)
                heapq.heappush(self._in_flight, entry)

    def arrivals(self, time: float) -> Iterator[tuple[int, Message]]:
        while self._in_flight and self._in_flight[0][0] <= time:
            yield heapq.heappop(self._in_flight)[2:]

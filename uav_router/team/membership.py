"""Who is in the team, as far as one vehicle can tell."""

import math
from dataclasses import dataclass

from uav_router.mission.edit import Edit, EditKind
from uav_router.mission.tuning import Tuning
from uav_router.team.goal_set import mask_of, unpacked
from uav_router.team.messages import Heartbeat

FALSE_ALARM = 1e-4  # the accepted chance that loss alone makes a peer seem gone
LONGEST_TIMEOUT = 4.0  # in peer timeouts
LOSS_MEMORY = 0.97  # per heartbeat


@dataclass(slots=True)
class Peer:
    beat: Heartbeat
    heard_at: float
    route: int  # masks
    covered: int
    mutual: bool  # it hears us too


class Membership:
    def __init__(self, vehicle: int, tuning: Tuning) -> None:
        self._vehicle, self._tuning = vehicle, tuning
        self.peers: dict[int, Peer] = {}
        self._sent, self._received = 1.0, 1.0

    def hear(self, now: float, beat: Heartbeat) -> None:
        """Late and repeated heartbeats are ignored."""
        old = self.peers.get(beat.sender)
        if old and (beat.boot, beat.count) <= (old.beat.boot, old.beat.count):
            return
        if old and beat.boot == old.beat.boot:
            self._sent = self._sent * LOSS_MEMORY + beat.count - old.beat.count
            self._received = self._received * LOSS_MEMORY + 1
        route = old.route if old and old.beat.route == beat.route else mask_of(beat.route)
        mutual = self._vehicle in beat.hears
        self.peers[beat.sender] = Peer(beat, now, route, unpacked(beat.covered), mutual)

    def expire(self, now: float) -> list[int]:
        """Forgets the peers that fell silent, and returns them. A lossy radio gets longer."""
        timeout = self._tuning.peer_timeout
        gone = [vehicle for vehicle, peer in self.peers.items() if now - peer.heard_at > timeout]
        loss = 1 - self._received / self._sent
        if gone and loss > 0.01:
            patience = self._tuning.heartbeat_period * math.log(FALSE_ALARM) / math.log(loss)
            timeout = min(max(timeout, patience), LONGEST_TIMEOUT * timeout)
            gone = [vehicle for vehicle in gone if now - self.peers[vehicle].heard_at > timeout]
        for vehicle in gone:
            del self.peers[vehicle]
        return gone

    def partners(self) -> list[int]:
        """The started peers with a link both ways: those that a round can include."""
        return [v for v, peer in self.peers.items() if peer.mutual and peer.beat.started]

    def covered(self) -> int:
        """The goals on the routes of the peers that it hears."""
        mask = 0
        for peer in self.peers.values():
            mask |= peer.route
        return mask

    def covered_beyond(self) -> int:
        """The goals on the routes of the vehicles that those peers hear."""
        mask = 0
        for peer in self.peers.values():
            mask |= peer.covered
        return mask

    def held_outside(self, states: dict[int, Heartbeat]) -> int:
        """The goals that only vehicles outside a round are known to hold."""
        outside = 0
        for vehicle, peer in self.peers.items():
            if vehicle not in states:
                outside |= peer.route
            elif not states.keys() >= set(states[vehicle].hears):
                outside |= unpacked(states[vehicle].covered)
        return outside & ~mask_of(goal for state in states.values() for goal in state.route)

    def granted(self, edits: tuple[Edit, ...]) -> tuple[int, ...]:
        """The keys of this vehicle's landing columns that every vehicle below keeps out of."""
        below = [self.peers.get(vehicle) for vehicle in range(self._vehicle)]
        return tuple(
            edit.key
            for edit in edits
            if (edit.kind, edit.author) == (EditKind.COLUMN, self._vehicle)
            and all(peer and edit.key in peer.beat.clear_of for peer in below)
        )

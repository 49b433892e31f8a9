"""Who is in the team, as far as one vehicle can tell."""

import math
from collections.abc import Collection
from dataclasses import dataclass

from uav_router.mission.model import Mission
from uav_router.team.goal_set import mask_of, unpacked
from uav_router.team.messages import Heartbeat
from uav_router.team.pace import pace_of
from uav_router.team.silence import is_worth_waiting_for, patience_s

FALSE_ALARM = 1e-4  # the accepted chance that loss alone makes a peer seem gone
LONGEST_TIMEOUT = 4.0  # as a multiple of `peer_timeout`
DEAF_S = 4.0
AWAY_M = 2.0
LOSS_MEMORY = 0.97  # per heartbeat


@dataclass(slots=True)
class Peer:
    beat: Heartbeat
    heard_at: float
    route: int  # this and `covered` are bit masks of goals
    covered: int
    mutual: bool  # it hears us too
    deaf_since: float  # since when it has heard nobody, if that is so


class Membership:
    def __init__(self, vehicle: int, mission: Mission) -> None:
        self._vehicle, self._mission, self._pace = vehicle, mission, pace_of(mission)
        self.peers: dict[int, Peer] = {}
        # Peers as last heard; `let_go_of_silent` empties their routes.
        self._silent: dict[int, Peer] = {}
        self._sent, self._received = 1.0, 1.0

    def hear(self, now: float, beat: Heartbeat) -> None:
        """Late and repeated heartbeats are ignored while their sender counts as heard.

        From a silent peer any heartbeat counts, because a new launch starts its count again.
        """
        old = self.peers.get(beat.sender)
        self._silent.pop(beat.sender, None)
        if old and (beat.boot, beat.count) <= (old.beat.boot, old.beat.count):
            return
        if old and beat.boot == old.beat.boot:
            self._sent = self._sent * LOSS_MEMORY + beat.count - old.beat.count
            self._received = self._received * LOSS_MEMORY + 1
        route = old.route if old and old.beat.route == beat.route else mask_of(beat.route)
        if beat.route and not beat.hears:
            is_deaf = old is not None and not old.beat.hears and now - old.deaf_since > DEAF_S
            route = (
                0
                if is_deaf and not is_worth_waiting_for(self._mission, beat)
                else mask_of(beat.route)
            )
        elif old and not old.beat.hears:
            route = mask_of(beat.route)
        deaf_since = old.deaf_since if old and not old.beat.hears else now
        mutual = self._vehicle in beat.hears
        self.peers[beat.sender] = Peer(beat, now, route, unpacked(beat.covered), mutual, deaf_since)

    def expire(self, now: float) -> list[int]:
        """Drops the peers that have fallen silent, and returns them.

        The more heartbeats the radio loses, the longer the timeout.
        """
        timeout = self._pace.peer_timeout_s
        gone = [vehicle for vehicle, peer in self.peers.items() if now - peer.heard_at > timeout]
        loss = 1 - self._received / self._sent
        if gone and loss > 0.01:
            patience = self._pace.heartbeat_s * math.log(FALSE_ALARM) / math.log(loss)
            timeout = min(max(timeout, patience), LONGEST_TIMEOUT * timeout)
            gone = [vehicle for vehicle in gone if now - self.peers[vehicle].heard_at > timeout]
        for vehicle in gone:
            self._silent[vehicle] = self.peers.pop(vehicle)
        return gone

    def let_go_of_silent(self, now: float, elapsed_s: float, down: Collection[int]) -> None:
        """Frees the goals of silent peers that are overdue, or have been declared down."""
        for vehicle, peer in self._silent.items():
            if peer.route:
                helpers = 1 + sum(other.beat.available for other in self.peers.values())
                silent_s = now - peer.heard_at
                waited_s = patience_s(self._mission, peer.beat, elapsed_s - silent_s, helpers)
                peer.route = 0 if vehicle in down or silent_s > waited_s else peer.route

    def parked(self) -> tuple[float, ...]:
        """x and y of the peers that were last known to stand away from their pads."""
        beats = (peer.beat for peer in (*self.peers.values(), *self._silent.values()))
        away = (b for b in beats if not b.armed and math.dist(b.position, b.home) > AWAY_M)
        return tuple(round(value, 1) for beat in away for value in beat.position)

    def last_words(self) -> list[Heartbeat]:
        """The last heartbeat of each peer that has fallen silent."""
        return [peer.beat for peer in self._silent.values()]

    def partners(self) -> list[int]:
        """The started peers with a link both ways: those that a round can include."""
        return [v for v, peer in self.peers.items() if peer.mutual and peer.beat.started]

    def covered(self) -> int:
        """The mask of goals on the routes of peers that this vehicle hears or still waits for."""
        mask = 0
        for peer in (*self.peers.values(), *self._silent.values()):
            mask |= peer.route
        return mask

    def covered_beyond(self) -> int:
        """The mask of goals that the peers report as covered, which reaches one hop further."""
        mask = 0
        for peer in self.peers.values():
            mask |= peer.covered
        return mask

    def held_outside(self, states: dict[int, Heartbeat]) -> int:
        """The goals known to be held only by vehicles outside the round of `states`, as a mask."""
        outside = 0
        for vehicle, peer in (self.peers | self._silent).items():
            if vehicle not in states:
                outside |= peer.route
            elif not states.keys() >= set(states[vehicle].hears):
                outside |= unpacked(states[vehicle].covered)
        return outside & ~mask_of(goal for state in states.values() for goal in state.route)

"""Takes in the peers' heartbeats, drops the bad ones, and notices who falls silent."""

from uav_router.onboard.dispatcher.knowledge import Knowledge
from uav_router.onboard.messages import NODE_TIMEOUT_S, Event
from uav_router.team.goal_set import unpacked
from uav_router.team.messages import Heartbeat
from uav_router.team.screening import is_sound


class Receiver:
    def __init__(self, known: Knowledge) -> None:
        self._known = known
        self._strangers: dict[int, float] = {}  # when each was last heard with another mission
        self._missing: set[int] = set()
        self.highest_round = 0  # the highest round that any peer has finished
        self.dropped = 0

    def hear(self, now: float, beat: Heartbeat) -> bool:
        """Takes in a heartbeat. Returns whether it was valid, and from a peer in this mission."""
        known = self._known
        if beat.mission != known.fingerprint:
            if 0 <= beat.sender < len(known.mission.vehicles):
                self._strangers[beat.sender] = now
        elif beat.sender == known.vehicle:
            return False
        elif is_sound(beat, known.mission, known.ledger):
            known.ledger.merge(unpacked(beat.done), beat.edits)
            known.team.hear(now, beat)
            known.clock.catch_up(now, beat.elapsed_s)
            self.highest_round = max(self.highest_round, beat.round)
            return True
        self.dropped += 1
        return False

    def strangers(self, now: float) -> list[int]:
        """The vehicles that hold a different mission."""
        return [vehicle for vehicle, at in self._strangers.items() if now - at < NODE_TIMEOUT_S]

    def step(self, now: float) -> list[Event]:
        """Drops silent peers. Returns an event for each peer that has gone silent or is back."""
        known = self._known
        gone = known.team.expire(now)
        if not (gone or self._missing):
            return []
        back = sorted(self._missing & known.team.peers.keys())
        self._missing = self._missing.union(gone).difference(back)
        vehicles = known.mission.vehicles
        texts = [f"no longer hears {vehicles[peer].id}" for peer in gone]
        texts += [f"hears {vehicles[peer].id} again" for peer in back]
        return [Event(now, known.vehicle, "radio", text) for text in texts]

"""Runs the airspace protocol for the pilot: its claims, its consents, and when to send them."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

import shapely

from uav_router.airspace.messages import Air, Consent, Stage, Statement
from uav_router.airspace.protocol import Airspace, Record, Voters
from uav_router.airspace.screening import is_sound
from uav_router.airspace.standing import standing_of
from uav_router.airspace.volumes import EVER, air_along, conflict, end_of, is_timed, prisms_of
from uav_router.mission.model import Mission
from uav_router.mission.places import Point3
from uav_router.onboard.messages import PeerAir

# The time between statements: the shortest, while the pilot asks or has news, and while it only
# holds air.
SHORTEST_GAP_S, ASKING_GAP_S, HOLDING_GAP_S = 0.08, 0.3, 2.0
NEWS_COPIES = 2
QUIET_S = 5.0
SLOTS_RELEASED_S, RELEASE_PERIOD_S = 300.0, 20.0
REVIEW_PERIOD_S = 0.25
# In a larger team, messages that come in a burst are reviewed together, in the next tick.
SMALL_TEAM, BURST_S = 12, 0.01


class PilotAir:
    """Implements `airspace.protocol.Rules`. All times are on the team's common clock."""

    def __init__(
        self, mission: Mission, vehicle: int, record: Record, yields: Callable[[Air], bool]
    ) -> None:
        self._vehicle, self._fleet = vehicle, len(mission.vehicles)
        self._fingerprint, self.yields = mission.fingerprint(), yields
        self.standing = standing_of(mission)
        self.protocol = Airspace(self._fingerprint, vehicle, self, record)
        self.partners: Collection[int] = ()  # the peers that can answer it now
        self.clocks_ahead: dict[
            int, float
        ] = {}  # seconds ahead, of each peer whose clock is too far ahead to agree air with
        self.protocol.unheeded = self.clocks_ahead
        self.slots_from = (-EVER,) * self._fleet
        self._heard_at = [-math.inf] * self._fleet
        self._told_version, self._copies_due = record.version, 1 if record.claims else 0
        self._told_at = self._reviewed_at = -math.inf
        self._reviewed, self._asked_for_news = record, False
        self._answers_due: set[int] = set()
        self._is_review_due = False
        self._lacked: set[int] = set()  # quiet peers whose last statement we should relay
        self._is_still = False  # nobody holds or asks for anything, and nothing is left to say

    def conflict(self, one: Air, other: Air) -> bool:
        return conflict(self.standing.spacing, one, other)

    def voters(self, air: Air) -> Voters:
        return self.standing.voters(self._vehicle, air, self.slots_from)

    @property
    def informed(self) -> bool:
        return self.protocol.informed

    def can_be_granted(self, air: Air, alone: bool = False) -> bool:
        heard = () if alone else self.partners
        return self.standing.can_grant(
            self._vehicle, air, heard, self.protocol.down, self.slots_from
        )

    @property
    def hears_majority(self) -> bool:
        heard = {self._vehicle, *self.partners}
        return Voters(frozenset(), True).are_among(heard, self._fleet, self.protocol.down)

    def ask(self, air: Air, instead_of: int = 0, forced: bool = False) -> int:
        """Claims the air, and returns the ticket. Air that needs no consent is held at once."""
        if instead_of:
            self.protocol.ask_instead(instead_of, air, end_of(air), forced)
        ticket = instead_of or self.protocol.ask(air, end_of(air), forced)
        self.protocol.review()
        return ticket

    def holds(self, ticket: int) -> bool:
        claim = self.protocol.claim_of(ticket)
        return claim is not None and claim.stage >= Stage.HELD

    def shrink(self, ticket: int, air: Air) -> None:
        self.protocol.shrink(ticket, air, end_of(air))

    def release(self, ticket: int) -> None:
        self.protocol.release(ticket)

    def release_all(self, but: Collection[int] = ()) -> None:
        for claim in self.protocol.record.claims:
            if claim.ticket not in but:
                self.release(claim.ticket)

    def is_in_timed_air(self, clock: float) -> bool:
        held = (claim for claim in self.protocol.record.claims if claim.stage == Stage.HELD)
        return any(is_timed(claim.air) and claim.air[3] <= clock for claim in held)

    def release_slots(self, clock: float) -> None:
        """Releases this vehicle's slots for the next `SLOTS_RELEASED_S`, if it can land elsewhere.

        They then delay nobody if the vehicle fails on its pad.
        """
        due = clock + SLOTS_RELEASED_S - self.slots_from[self._vehicle] >= RELEASE_PERIOD_S
        if due and self.standing.has_other_way_down(self._vehicle):
            self._note_slots(self._vehicle, clock + SLOTS_RELEASED_S)
            self._copies_due, self._is_still = NEWS_COPIES, False

    def _note_slots(self, vehicle: int, since: float) -> None:
        if since > self.slots_from[vehicle]:
            self.slots_from = (*self.slots_from[:vehicle], since, *self.slots_from[vehicle + 1 :])

    def lapses_at(self) -> float:
        """When the first of this vehicle's held claims lapses, not counting timed air."""
        held = (claim for claim in self.protocol.record.claims if claim.stage >= Stage.HELD)
        return min((claim.until for claim in held if not is_timed(claim.air)), default=math.inf)

    def taken(self, clock: float, ticket: int = 0) -> list[PeerAir]:
        """The air that others hold, or have asked for ahead of `ticket` (by default, a new one)."""
        protocol, place = self.protocol, (ticket or math.inf, self._vehicle)
        return [
            PeerAir(peer, claim.stage == Stage.FORCED, claim.until - clock, claim.air)
            for peer, claim in protocol.of_peers()
            if claim.stage >= Stage.HELD
            or (protocol.binds(peer, claim) and peer in protocol.quiet)
            or (peer not in protocol.quiet and (claim.ticket, peer) < place)
        ]

    def must_give_way(self, path: Sequence[Point3]) -> bool:
        """Whether the path leads into air that a peer has taken in an emergency, or further in."""
        for air in self._emergencies():
            if self.conflict(air_along(path), air):
                footprints, here = prisms_of(air).footprints, shapely.points(path[0])
                nearest_m = shapely.distance(
                    footprints, shapely.linestrings([*path, path[-1]])
                ).min()
                is_inside = self.conflict(air_along(path[:1]), air)
                if not is_inside or nearest_m < shapely.distance(footprints, here).min() - 0.05:
                    return True
        return False

    def is_in_the_way(self, point: Point3) -> bool:
        return any(self.conflict(air_along([point]), air) for air in self._emergencies())

    def _emergencies(self) -> list[Air]:
        """The air that peers have taken without consent, and that this vehicle must give way to.

        If this vehicle has taken air too, the claim with the lower ticket goes first.
        """
        own = [c.ticket for c in self.protocol.record.claims if c.stage == Stage.FORCED]
        place = min(own, default=math.inf), self._vehicle
        claims = self.protocol.of_peers()
        return [c.air for v, c in claims if c.stage == Stage.FORCED and (c.ticket, v) < place]

    def hear(self, clock: float, message: Statement | Consent) -> None:
        if message.mission != self._fingerprint or message.sender == self._vehicle:
            return
        if not is_sound(message, self._fleet):
            return
        self._is_still = False
        if isinstance(message, Statement):
            if message.versions:  # it comes straight from its sender, and is not relayed
                self._heard_at[message.sender] = clock
                self._compare_clocks(clock, message)
                self._note_slots(message.sender, message.slots_from)
                self._asked_for_news |= message.wants_news
                self._answers_due.add(message.sender)
                self._note_what_it_lacks(message)
            self.protocol.hear(
                replace(message, wants_news=False, versions=(), clock=0.0, slots_from=-EVER)
            )
        elif message.to == self._vehicle:
            self._compare_clocks(clock, message)
            if message.sender not in self.clocks_ahead:
                self.protocol.count(message)
        if self._fleet <= SMALL_TEAM or not 0 <= clock - self._reviewed_at < BURST_S:
            self._review(clock)
        else:
            self._is_review_due = True

    def step(self, clock: float) -> list[object]:
        protocol = self.protocol
        if not self.standing.spacing.level_m or (
            self._is_still and protocol.record is self._reviewed
        ):
            return []
        if (
            self._is_review_due
            or protocol.record is not self._reviewed
            or not 0 <= clock - self._reviewed_at < REVIEW_PERIOD_S
        ):
            self._review(clock)
        sent: list[object] = [*self.answers(clock), *self._statement(clock)]
        busy = (
            self._copies_due or self._asked_for_news or protocol.record.claims or not self.informed
        )
        self._is_still = not (busy or any(protocol.of_peers()))
        return sent

    def answers(self, clock: float) -> list[Consent]:
        """The consents to send to peers that have just asked, or have just been given one."""
        given = [
            c for peer in sorted(self._answers_due) if (c := self.protocol.consent_to(peer, clock))
        ]
        self._answers_due = set()
        return given

    def _compare_clocks(self, clock: float, message: Statement | Consent) -> None:
        """Notes whether the sender's clock is too far ahead of ours to agree air with it.

        Such a peer would fly its timed air early, and would think that ours had lapsed.
        """
        self.clocks_ahead.pop(message.sender, None)
        if (ahead_s := message.clock - clock) > self.standing.spacing.time_s + 0.1:
            self.clocks_ahead[message.sender] = ahead_s

    def _review(self, clock: float) -> None:
        protocol, consents = self.protocol, self.protocol.record.consents
        protocol.lapsed_before = clock - self.standing.spacing.time_s
        protocol.quiet = [v for v, at in enumerate(self._heard_at) if not 0 <= clock - at < QUIET_S]
        protocol.review()
        self._answers_due |= {peer for peer, _ in protocol.record.consents - consents}
        self._reviewed, self._reviewed_at, self._is_review_due = protocol.record, clock, False

    def _statement(self, clock: float) -> list[Statement]:
        protocol, record = self.protocol, self.protocol.record
        # A peer that has gone quiet may have released its air without our hearing of it.
        curious = any(peer in protocol.quiet for peer, _ in protocol.of_peers())
        asking = not self.informed or any(claim.stage < Stage.HELD for claim in record.claims)
        if record.version != self._told_version:
            gap_s, self._copies_due = SHORTEST_GAP_S, NEWS_COPIES
        elif asking or self._copies_due or self._asked_for_news:
            gap_s = ASKING_GAP_S if asking or self._copies_due else HOLDING_GAP_S / 2
        elif record.claims or curious:
            gap_s = HOLDING_GAP_S
        else:
            return []
        if 0 <= clock - self._told_at < gap_s - 0.01:
            return []
        self._told_at, self._told_version, self._asked_for_news = clock, record.version, False
        self._copies_due = max(self._copies_due - 1, 0)
        statement = protocol.statement()
        versions = tuple(peer.version if peer else 0 for peer in record.peers)
        passed_on = [peer for v in sorted(self._lacked) if (peer := record.peers[v])]
        self._lacked = set()
        own = replace(
            statement,
            wants_news=statement.wants_news or curious,
            versions=versions,
            clock=clock,
            slots_from=self.slots_from[self._vehicle],
        )
        return [own, *passed_on]

    def _note_what_it_lacks(self, statement: Statement) -> None:
        """Notes the quiet peers whose last statement the sender has missed, so as to relay it.

        A vehicle's last statement may have reached only some peers. The others act on an older one.
        """
        for known, version in zip(self.protocol.record.peers, statement.versions, strict=False):
            quiet = (
                known and known.sender != statement.sender and known.sender in self.protocol.quiet
            )
            if known and quiet and version < known.version and (version or known.claims):
                self._lacked.add(known.sender)
                self._asked_for_news = True

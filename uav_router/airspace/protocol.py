"""The protocol by which vehicles claim air, consent to each other's claims, and release air.

For any two conflicting claims there is a vehicle whose consent both need, and no vehicle consents
to both. The geometry is left to `Rules`.
"""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

from uav_router.airspace.messages import Air, Claim, Consent, Stage, Statement


class Voters(NamedTuple):
    """Whose consent a claim needs, beside its claimant's."""

    owners: frozenset[int]  # the vehicles whose standing grants the claim conflicts with
    majority: bool  # needed if part of the claim lies outside its claimant's standing grants

    def are_among(self, consenting: Collection[int], fleet: int, down: Collection[int]) -> bool:
        """Whether the consent of these vehicles is enough. Those in `down` need not consent.

        Exactly half of the team counts as a majority if it includes vehicle 0.
        """
        missing = {v for v in range(fleet) if v not in consenting and v not in down}
        most = (2 * len(consenting), 0 in consenting) > (fleet, False)
        return not missing & self.owners and (most or not missing or not self.majority)


class Rules(Protocol):
    def conflict(self, one: Air, other: Air) -> bool: ...

    def voters(self, air: Air) -> Voters: ...

    def yields(self, air: Air) -> bool:
        """Whether this vehicle can give up the part of its standing grants that `air` touches."""


@dataclass(frozen=True)
class Record:
    """What a vehicle must not forget. It is saved before any message that depends on it is sent."""

    life: int
    version: int
    uninformed_by: frozenset[int]  # the peers that have yet to say what they hold
    claims: tuple[Claim, ...]
    peers: tuple[Statement | None, ...]  # the latest statement of each vehicle
    # (claimant, serial) of each claim that it has consented to.
    consents: frozenset[tuple[int, int]]

    @classmethod
    def blank(cls, vehicle: int, fleet: int, life: int, has_flown: bool = True) -> "Record":
        """An empty record. `life` must be new for this vehicle, and should exceed its earlier ones.

        With `has_flown`, the vehicle may have forgotten consents, so it must first hear every peer.
        """
        unheard = frozenset(range(fleet)) - {vehicle} if has_flown else frozenset()
        return cls(life, life, unheard, (), (None,) * fleet, frozenset())


class Airspace:
    """One vehicle's side of the protocol. Call `review` after anything has changed."""

    def __init__(self, mission: int, vehicle: int, rules: Rules, record: Record) -> None:
        self._mission, self._vehicle, self._rules = mission, vehicle, rules
        self.record = record
        self.down: Collection[int] = ()  # vehicles that the operator has declared down
        self.quiet: Collection[
            int
        ] = ()  # not heard lately; they lose only their place in the queue
        self.unheeded: Collection[int] = ()  # peers to which this vehicle gives no consent
        self.lapsed_before = -math.inf  # claims that end before this time have lapsed
        self._votes: dict[tuple[int, int], int] = {}  # the voter's life, by serial and voter
        self._ticket = max((claim.ticket for claim in record.claims), default=0)

    @property
    def informed(self) -> bool:
        """Whether every peer that is not down has said what it holds, since the record was lost."""
        return all(peer in self.down for peer in self.record.uninformed_by)

    def claim(self, serial: int) -> Claim | None:
        return next((claim for claim in self.record.claims if claim.serial == serial), None)

    def claim_of(self, ticket: int) -> Claim | None:
        return next((claim for claim in self.record.claims if claim.ticket == ticket), None)

    def ask(self, air: Air, until: float, forced: bool = False) -> int:
        """Makes a new claim. Returns its ticket, by which the other methods identify it."""
        self._ticket = 1 + max([self._ticket, *(claim.ticket for _, claim in self.of_peers())])
        stage = Stage.FORCED if forced else Stage.WAITING
        claim = Claim(self.record.version + 1, self._ticket, stage, until, air)
        self._change(*self.record.claims, claim)
        return self._ticket

    def ask_instead(self, ticket: int, air: Air, until: float, forced: bool = False) -> None:
        """Replaces a claim with a new one that keeps its ticket, and so its place in the queue."""
        stage = Stage.FORCED if forced else Stage.WAITING
        self._put(Claim(self.record.version + 1, ticket, stage, until, air))

    def shrink(self, ticket: int, air: Air, until: float) -> None:
        """`air` must lie within what the claim holds."""
        if claim := self.claim_of(ticket):
            self._put(replace(claim, air=air, until=min(until, claim.until)))

    def release(self, ticket: int) -> None:
        if self.claim_of(ticket):
            self._change(*(claim for claim in self.record.claims if claim.ticket != ticket))

    def statement(self) -> Statement:
        record = self.record
        lives = tuple(peer.life if peer else 0 for peer in record.peers)
        return Statement(
            self._mission,
            self._vehicle,
            record.life,
            record.version,
            not self.informed,
            lives,
            record.claims,
        )

    def consent_to(self, peer: int, clock: float) -> Consent | None:
        """The consents given to the peer's claims that are still ASKING; None if there are none."""
        asking = {c.serial for v, c in self.of_peers() if v == peer and c.stage == Stage.ASKING}
        serials = tuple(sorted(s for v, s in self.record.consents if v == peer and s in asking))
        if not serials:
            return None
        return Consent(self._mission, self._vehicle, self.record.life, peer, serials, clock)

    def hear(self, statement: Statement) -> None:
        record, sender = self.record, statement.sender
        old = record.peers[sender]
        if (known := statement.lives[self._vehicle]) > record.life and not self.informed:
            # A peer knows a later life of ours, so our clock has gone back. Move to a higher life,
            # or peers would ignore our statements as old ones.
            life = known + 1_000_000 + record.life % 1_000_000_000
            record = replace(record, life=life, version=life, claims=())
        if old is None or (statement.life, statement.version) >= (old.life, old.version):
            peers = (*record.peers[:sender], statement, *record.peers[sender + 1 :])
            alive = {claim.serial for claim in statement.claims}
            consents = frozenset((v, s) for v, s in record.consents if v != sender or s in alive)
            record = replace(record, peers=peers, consents=consents)
            if known == record.life:  # the sender counts no consent from an earlier life of ours
                record = replace(record, uninformed_by=record.uninformed_by - {sender})
        if record != self.record:
            self.record = record

    def count(self, consent: Consent) -> None:
        for serial in consent.serials:
            if (claim := self.claim(serial)) and claim.stage == Stage.ASKING:
                key = serial, consent.sender
                self._votes[key] = max(self._votes.get(key, 0), consent.life)

    def review(self) -> None:
        """Advances this vehicle's claims, and consents to each peer's claim that it can."""
        if not self.informed:
            return
        for claim in self.record.claims:
            if claim.stage == Stage.ASKING and self._is_behind(self._vehicle, claim):
                # Asking under a new serial frees this claim's consents for the claim ahead of it.
                self.ask_instead(claim.ticket, claim.air, claim.until)
            elif claim.stage == Stage.WAITING and self._is_free(self._vehicle, claim):
                self._put(claim := replace(claim, stage=Stage.ASKING))
                self._hold_if_granted(claim)
            elif claim.stage == Stage.ASKING:
                self._hold_if_granted(claim)
        asking = {claim.serial for claim in self.record.claims if claim.stage == Stage.ASKING}
        self._votes = {key: life for key, life in self._votes.items() if key[0] in asking}
        for peer, claim in list(self.of_peers()):
            key = peer, claim.serial
            unanswered = claim.stage == Stage.ASKING and key not in self.record.consents
            if (
                unanswered
                and peer not in self.unheeded
                and self._is_free(peer, claim)
                and self._rules.yields(claim.air)
            ):
                self.record = replace(self.record, consents=self.record.consents | {key})

    def of_peers(self) -> Iterator[tuple[int, Claim]]:
        for statement in self.record.peers:
            if statement and statement.sender not in self.down:
                live = (claim for claim in statement.claims if claim.until >= self.lapsed_before)
                yield from ((statement.sender, claim) for claim in live)

    def binds(self, peer: int, claim: Claim) -> bool:
        """Whether the peer holds the claim, or has our consent and so may hold it unknown to us."""
        return claim.stage >= Stage.HELD or (peer, claim.serial) in self.record.consents

    def _is_free(self, claimant: int, claim: Claim) -> bool:
        taken = [c for v, c in self.of_peers() if v != claimant and self.binds(v, c)]
        if claimant != self._vehicle:
            taken += [own for own in self.record.claims if own.stage != Stage.WAITING]
        conflicts = any(self._rules.conflict(claim.air, other.air) for other in taken)
        return not conflicts and not self._is_behind(claimant, claim)

    def _is_behind(self, claimant: int, claim: Claim) -> bool:
        """Whether another vehicle's conflicting claim is ahead of this one in the queue."""
        queue = [(v, c) for v, c in self.of_peers() if v not in self.quiet]
        queue += [(self._vehicle, own) for own in self.record.claims]
        return any(
            other.stage < Stage.HELD
            and rival != claimant
            and (other.ticket, rival) < (claim.ticket, claimant)
            and self._rules.conflict(claim.air, other.air)
            for rival, other in queue
        )

    def _hold_if_granted(self, claim: Claim) -> None:
        peers, consenting = self.record.peers, {self._vehicle}
        for (serial, voter), life in self._votes.items():
            latest = peers[voter]
            if serial == claim.serial and (latest is None or life >= latest.life):
                consenting.add(voter)
        if self._rules.voters(claim.air).are_among(consenting, len(peers), self.down):
            self._put(replace(claim, stage=Stage.HELD))

    def _put(self, claim: Claim) -> None:
        self._change(*(c for c in self.record.claims if c.ticket != claim.ticket), claim)

    def _change(self, *claims: Claim) -> None:
        self.record = replace(self.record, version=self.record.version + 1, claims=claims)

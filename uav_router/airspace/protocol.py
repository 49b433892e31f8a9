"""How air changes hands. It knows no geometry but whether two volumes conflict.

Any two claims that conflict need the consent of some one vehicle, and no vehicle consents to both.
"""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

from uav_router.airspace.messages import Air, Claim, Consent, Stage, Statement


class Voters(NamedTuple):
    """Whose consent a claim needs, beside its claimant's."""

    owners: frozenset[int]  # of the standing grants that it conflicts with
    majority: bool  # some of it lies outside its claimant's standing grants

    def are_among(self, consenting: Collection[int], fleet: int, down: Collection[int]) -> bool:
        """Of two equal halves of the team, the one with the first vehicle is the majority."""
        missing = {v for v in range(fleet) if v not in consenting and v not in down}
        most = (2 * len(consenting), 0 in consenting) > (fleet, False)
        return not missing & self.owners and (most or not missing or not self.majority)


class Rules(Protocol):
    def conflict(self, one: Air, other: Air) -> bool: ...

    def voters(self, air: Air) -> Voters: ...

    def yields(self, air: Air) -> bool:
        """Whether this vehicle can spare whatever of its standing grants the air touches."""


@dataclass(frozen=True)
class Record:
    """What a vehicle must not forget. It goes to disk before what depends on it is sent."""

    life: int
    version: int
    uninformed_by: frozenset[int]  # the peers that have yet to say what they hold
    claims: tuple[Claim, ...]
    peers: tuple[Statement | None, ...]  # the latest of each
    consents: frozenset[tuple[int, int]]  # claimants and serials

    @classmethod
    def blank(cls, vehicle: int, fleet: int, life: int, has_flown: bool = True) -> "Record":
        """`life` must be one that this vehicle has never had, and is best larger than those."""
        unheard = frozenset(range(fleet)) - {vehicle} if has_flown else frozenset()
        return cls(life, life, unheard, (), (None,) * fleet, frozenset())


class Airspace:
    """One vehicle's part. Call `review` after anything has changed."""

    def __init__(self, mission: int, vehicle: int, rules: Rules, record: Record) -> None:
        self._mission, self._vehicle, self._rules = mission, vehicle, rules
        self.record = record
        self.down: Collection[int] = ()  # by the operator's word
        self.quiet: Collection[
            int
        ] = ()  # not heard lately; they lose only their place in the queue
        self.unheeded: Collection[int] = ()  # peers to whom it gives no consent
        self.lapsed_before = -math.inf  # air that ends before this time is nobody's any more
        self._votes: dict[tuple[int, int], int] = {}  # the voter's life, by serial and voter
        self._ticket = max((claim.ticket for claim in record.claims), default=0)

    @property
    def informed(self) -> bool:
        return all(peer in self.down for peer in self.record.uninformed_by)

    def claim(self, serial: int) -> Claim | None:
        return next((claim for claim in self.record.claims if claim.serial == serial), None)

    def claim_of(self, ticket: int) -> Claim | None:
        return next((claim for claim in self.record.claims if claim.ticket == ticket), None)

    def ask(self, air: Air, until: float, forced: bool = False) -> int:
        """Returns the claim's ticket, which names it from then on."""
        self._ticket = 1 + max([self._ticket, *(claim.ticket for _, claim in self.of_peers())])
        stage = Stage.FORCED if forced else Stage.WAITING
        claim = Claim(self.record.version + 1, self._ticket, stage, until, air)
        self._change(*self.record.claims, claim)
        return self._ticket

    def ask_instead(self, ticket: int, air: Air, until: float, forced: bool = False) -> None:
        """Gives up a claim for another that keeps its place in the queue."""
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
        """For those of its claims that still ask."""
        asking = {c.serial for v, c in self.of_peers() if v == peer and c.stage == Stage.ASKING}
        serials = tuple(sorted(s for v, s in self.record.consents if v == peer and s in asking))
        if not serials:
            return None
        return Consent(self._mission, self._vehicle, self.record.life, peer, serials, clock)

    def hear(self, statement: Statement) -> None:
        record, sender = self.record, statement.sender
        old = record.peers[sender]
        if (known := statement.lives[self._vehicle]) > record.life and not self.informed:
            # Its clock has gone back since an earlier life, and peers would take it for an echo.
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
        """Moves its own claims on, and consents to whatever it now can."""
        if not self.informed:
            return
        for claim in self.record.claims:
            if claim.stage == Stage.ASKING and self._is_behind(self._vehicle, claim):
                # A new serial frees the consents that it had, for the claim ahead of it.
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
        """Whether the peer holds that air, or may do so without our knowing."""
        return claim.stage >= Stage.HELD or (peer, claim.serial) in self.record.consents

    def _is_free(self, claimant: int, claim: Claim) -> bool:
        taken = [c for v, c in self.of_peers() if v != claimant and self.binds(v, c)]
        if claimant != self._vehicle:
            taken += [own for own in self.record.claims if own.stage != Stage.WAITING]
        conflicts = any(self._rules.conflict(claim.air, other.air) for other in taken)
        return not conflicts and not self._is_behind(claimant, claim)

    def _is_behind(self, claimant: int, claim: Claim) -> bool:
        """Whether a conflicting claim is ahead of it in the queue."""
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

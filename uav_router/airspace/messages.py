"""What pilots tell each other about the air. Vehicles go by number."""

from dataclasses import dataclass
from enum import IntEnum

# For each point of a path: x, y, level, and the earliest and the latest time of being there.
Air = tuple[float, ...]


class Stage(IntEnum):
    WAITING = 0  # in the queue, for air that its claimant knows to be taken
    ASKING = 1
    HELD = 2
    FORCED = 3  # taken without consent, in an emergency


@dataclass(frozen=True, slots=True)
class Claim:
    serial: int  # never used twice by one vehicle
    ticket: int  # its place in the queue
    stage: Stage
    until: float  # when the last of its air lapses, on the team's common clock
    air: Air


@dataclass(frozen=True, slots=True)
class Statement:
    """All of a vehicle's claims, so that any one copy is enough. What it leaves out is released."""

    mission: int  # Mission.fingerprint()
    sender: int
    life: int  # grows when the sender has lost its record
    version: int  # grows with every change, from `life` on
    wants_news: bool  # it asks all who hear this for their own statements
    lives: tuple[int, ...]  # of each vehicle, as far as the sender knows
    claims: tuple[Claim, ...]
    # The rest is not kept, and so not passed on.
    versions: tuple[int, ...] = ()  # the latest that it has of each vehicle
    clock: float = 0.0  # its reading of the common clock
    slots_from: float = -1e18  # it has released its slots that begin before this time


@dataclass(frozen=True, slots=True)
class Consent:
    """The answer to a statement. It is never taken back."""

    mission: int
    sender: int
    life: int
    to: int
    serials: tuple[int, ...]
    clock: float  # the sender's reading of the common clock

"""What pilots tell each other about the air. Vehicles are named by their index in the mission."""

from dataclasses import dataclass
from enum import IntEnum

# A path with times, as a flat tuple with five numbers for each point: x, y, level, and the earliest
# and the latest time of being there.
Air = tuple[float, ...]


class Stage(IntEnum):
    WAITING = 0  # in the queue, for air that its claimant knows to be taken
    ASKING = 1
    HELD = 2
    FORCED = 3  # taken without consent, in an emergency


@dataclass(frozen=True, slots=True)
class Claim:
    serial: int  # never used twice by one vehicle
    ticket: int  # its place in the queue; lower tickets go first
    stage: Stage
    until: float  # when the last of its air lapses, on the team's common clock
    air: Air


@dataclass(frozen=True, slots=True)
class Statement:
    """All of a vehicle's claims, so that any one copy is enough. Claims left out are released."""

    mission: int  # Mission.fingerprint()
    sender: int
    life: int  # a number that grows whenever the sender has lost its saved record
    version: int  # starts at `life`, and grows with every change to the claims
    wants_news: bool  # the sender asks all who hear this to send their own statements
    lives: tuple[int, ...]  # the `life` of each vehicle, as far as the sender knows
    claims: tuple[Claim, ...]
    # Receivers do not store the fields below, so a relayed statement lacks them.
    versions: tuple[int, ...] = ()  # of each vehicle's statement, the latest that the sender has
    clock: float = 0.0  # the sender's reading of the common clock
    slots_from: float = -1e18  # the sender has released its slots that begin before this time


@dataclass(frozen=True, slots=True)
class Consent:
    """The answer to a statement: the claims that the sender consents to. It is never taken back."""

    mission: int
    sender: int
    life: int
    to: int
    serials: tuple[int, ...]
    clock: float  # the sender's reading of the common clock

"""What a message about the air must satisfy before anything acts on it."""

import math

from uav_router.airspace.messages import Claim, Consent, Statement
from uav_router.airspace.volumes import EVER, POINT_SIZE
from uav_router.mission.edit import MAX_VALUE

MOST_CLAIMS = 8
MOST_POINTS = 2000  # in one claim
LARGEST_COUNT = 2**62


def is_sound(message: Statement | Consent, fleet: int) -> bool:
    if not (0 <= message.sender < fleet and 0 < message.life < LARGEST_COUNT):
        return False
    if isinstance(message, Consent) or not math.isfinite(message.clock):
        return math.isfinite(message.clock)
    return (
        message.life <= message.version < LARGEST_COUNT
        and abs(message.slots_from) <= EVER
        and len(message.lives) == fleet
        and max(message.lives) < LARGEST_COUNT
        and len(message.claims) <= MOST_CLAIMS
        and all(map(is_sound_claim, message.claims))
    )


def is_sound_claim(claim: Claim) -> bool:
    air = claim.air
    if not 0 < len(air) <= POINT_SIZE * MOST_POINTS or len(air) % POINT_SIZE:
        return False
    limits = (MAX_VALUE, MAX_VALUE, MAX_VALUE, EVER, EVER)
    in_range = not any(map(math.isnan, air)) and all(
        max(map(abs, air[n::POINT_SIZE])) <= limit for n, limit in enumerate(limits)
    )
    return in_range and 0 < claim.ticket < LARGEST_COUNT and abs(claim.until) <= EVER

"""Sets of goals as bit masks: small on the radio, and merged with one `or`."""

from collections.abc import Iterable


def mask_of(goals: Iterable[int]) -> int:
    mask = 0
    for goal in goals:
        mask |= 1 << goal
    return mask


def goals_in(mask: int) -> list[int]:
    return [goal for goal, bit in enumerate(bin(mask)[:1:-1]) if bit == "1"]


def packed(mask: int) -> bytes:
    return mask.to_bytes((mask.bit_length() + 7) // 8, "little")


def unpacked(data: bytes) -> int:
    return int.from_bytes(data, "little")

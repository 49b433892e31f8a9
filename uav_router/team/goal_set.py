"""Sets of goals as bit masks: small on the radio, and merged with one `or`."""

from collections.abc import Iterable, Sequence
from itertools import compress

import numpy as np

FEW = 40  # goals; for more, shifting a long mask once for each would take too long


def mask_of(goals: Iterable[int]) -> int:
    numbers = list(goals)
    if len(numbers) <= FEW:
        return sum(1 << goal for goal in set(numbers))
    bits = np.zeros(max(numbers) + 1, bool)
    bits[numbers] = True
    return unpacked(np.packbits(bits, bitorder="little").tobytes())


def goals_in(mask: int) -> list[int]:
    return np.flatnonzero(bits_of(mask, mask.bit_length())).tolist()


def only(goals: Sequence[int], mask: int) -> tuple[int, ...]:
    """The goals that are in the mask, in their order. The mask may be negative, as in `~done`."""
    if len(goals) <= FEW:
        return tuple(goal for goal in goals if mask >> goal & 1)
    numbers = np.array(goals)
    return tuple(compress(goals, bits_of(mask, int(numbers.max()) + 1)[numbers].tolist()))


def bits_of(mask: int, count: int) -> np.ndarray:
    """An array with 1 or 0 for each of the first `count` goals, padded with up to 8 zeros."""
    data = (mask & ((1 << count) - 1)).to_bytes(count // 8 + 1, "little")
    return np.unpackbits(np.frombuffer(data, np.uint8), bitorder="little")


def packed(mask: int) -> bytes:
    return mask.to_bytes((mask.bit_length() + 7) // 8, "little")


def unpacked(data: bytes) -> int:
    return int.from_bytes(data, "little")

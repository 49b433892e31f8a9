"""Joining many unassigned goals into a few chains, shortest links first."""

import math

import numpy as np

from uav_router.planning.goal_distances import Array, Rows

LINKS_TRIED = 6  # from each end of a chain


def chains_of(points: Array, most: int) -> list[Rows]:
    """About `most` chains of like length, as rows of `points`. Obstacles are ignored."""
    chains = {row: [row] for row in range(len(points))}  # by each of their ends
    count, longest = len(points), 2 * math.ceil(len(points) / most)
    while count > most:
        ends = np.array([end for end, chain in chains.items() if len(chain) < longest], np.intp)
        before = count
        for a, b in _links(points, ends):
            one, other = chains.get(a), chains.get(b)
            if one and other and one is not other and len(one) + len(other) <= longest:
                del chains[a], chains[b]
                joined = (one if one[-1] == a else one[::-1]) + (
                    other if other[0] == b else other[::-1]
                )
                chains[joined[0]] = chains[joined[-1]] = joined
                if (count := count - 1) == most:
                    break
        longest *= 1 + (count == before)
    return [np.array(chain) for end, chain in chains.items() if chain[0] == end]


def _links(points: Array, ends: Rows) -> list[list[int]]:
    """Pairs of neighbouring ends, nearest first."""
    from scipy.spatial import KDTree  # which only a large job needs in memory

    if len(ends) < 2:
        return []
    metres, near = KDTree(points[ends]).query(points[ends], min(LINKS_TRIED + 1, len(ends)))
    pairs = np.column_stack([np.repeat(ends, near.shape[1]), ends[near.ravel()]])
    return pairs[metres.ravel().argsort(kind="stable")].tolist()

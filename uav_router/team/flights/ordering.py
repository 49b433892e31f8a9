"""Ordering passes into a short tour. Passes that join end to start stay together, as a run."""

from collections.abc import Generator

import numpy as np

from uav_router.team.flights.costs import Array, FlightCosts, Passes

MOST_SWEEPS = 8
TRIES_A_SLICE = 200


def runs_in(costs: FlightCosts, passes: Passes) -> list[Passes]:
    joined = costs.exit[passes[:-1]] == costs.entry[passes[1:]]
    return np.split(passes, np.flatnonzero(~joined) + 1) if len(passes) else []


def runs_of(costs: FlightCosts, rows: list[int]) -> list[Passes]:
    """Groups the parts `rows`, which may be in any order, into forward runs."""
    parts = costs.ends.parts
    rows = sorted(
        rows, key=lambda r: (getattr(parts[r], "strand", -1), getattr(parts[r], "place", r))
    )
    return runs_in(costs, 2 * np.array(rows, np.intp))


def turned(passes: Passes) -> Passes:
    return passes[::-1] ^ 1


def nearest_first(
    costs: FlightCosts, runs: list[Passes], hops: Array, first: Array
) -> list[Passes]:
    """Orders the runs by always taking the nearest one next, in either direction.

    `first` is the cost of beginning at each end.
    """
    entries = np.array([(costs.entry[run[0]], costs.exit[run[-1]]) for run in runs])
    used, ordered, onward = np.zeros((len(runs), 1)), [], first
    for _ in runs:
        index, backwards = divmod(int((onward[entries] + used).argmin()), 2)
        ordered.append(turned(runs[index]) if backwards else runs[index])
        used[index], onward = np.inf, hops[entries[index, 1 - backwards]]
    return ordered


def shortened(
    costs: FlightCosts, runs: list[Passes], hops: Array, along: Array, first: Array, last: Array
) -> Generator[None, object, Passes]:
    """Reverses a span of runs, or moves one run elsewhere, for as long as that lowers the cost.

    All costs are in one unit, seconds or joules. They may depend on the direction, as in a wind.
    """
    runs, tries = list(runs), 0
    for _ in range(MOST_SWEEPS):
        order, improved = _Order(costs, runs, hops, along, first, last), False
        for index in range(len(runs)):
            if better := order.best_change_from(index):
                runs, improved = better, True
                order = _Order(costs, runs, hops, along, first, last)
            if (tries := tries + 1) % TRIES_A_SLICE == 0:
                yield None
        if not improved:
            break
    return np.concatenate(runs)


class _Order:
    """Prices the changes to one order of runs. Gap k lies before run k, and one more after all."""

    def __init__(
        self,
        costs: FlightCosts,
        runs: list[Passes],
        hops: Array,
        along: Array,
        first: Array,
        last: Array,
    ) -> None:
        self._runs, self._hops, self._first, self._last = runs, hops, first, last
        passes, sizes = np.concatenate(runs), np.array([len(run) for run in runs])
        starts = sizes.cumsum() - sizes
        self._entry, self._exit = (
            costs.entry[passes[starts]],
            costs.exit[passes[starts + sizes - 1]],
        )
        inner = hops[self._exit[:-1], self._entry[1:]]
        self._gaps = np.concatenate([first[self._entry[:1]], inner, last[self._exit[-1:]]])
        self._turning = np.add.reduceat(along[passes ^ 1] - along[passes], starts)  # of each run
        back = np.append(hops[self._entry[1:], self._exit[:-1]] - inner, 0)
        self._turning_up_to = np.concatenate([[0], (self._turning + back).cumsum()])
        self._back = back

    def best_change_from(self, index: int) -> list[Passes] | None:
        runs, gaps, entry, leave = self._runs, self._gaps, self._entry[index], self._exit[index]
        into = self._hops[self._exit[index - 1]] if index else self._first
        inside = self._turning_up_to[index + 1 :] - self._turning_up_to[index] - self._back[index:]
        turn = into[self._exit[index:]] + self._out_of(entry)[index + 1 :] + inside
        turn -= gaps[index] + gaps[index + 1 :]
        move = np.stack(
            [self._into(entry) + self._out_of(leave), self._into(leave) + self._out_of(entry)]
        )
        move[1] += self._turning[index]
        if len(runs) > 1:
            closed = (
                into[self._entry[index + 1]]
                if index + 1 < len(runs)
                else self._last[self._exit[index - 1]]
            )
            move += closed - gaps[index] - gaps[index + 1] - gaps
        move[:, index : index + 2] = np.inf
        if min(turn.min(), move.min()) > -1e-2:
            return None
        if turn.min() <= move.min():
            end = index + int(turn.argmin()) + 1
            return [*runs[:index], *map(turned, runs[index:end][::-1]), *runs[end:]]
        backwards, gap = divmod(int(move.argmin()), len(gaps))
        rest, gap = runs[:index] + runs[index + 1 :], gap - (gap > index)
        return [*rest[:gap], turned(runs[index]) if backwards else runs[index], *rest[gap:]]

    def _into(self, end: int) -> Array:
        """The cost of flying from the start of each gap to `end`."""
        return np.append(self._first[end], self._hops[self._exit, end])

    def _out_of(self, end: int) -> Array:
        """The cost of flying from `end` to the end of each gap."""
        return np.append(self._hops[end, self._entry], self._last[end])

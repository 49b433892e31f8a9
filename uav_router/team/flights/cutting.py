"""Cutting one long tour into flights. Each is a piece of the tour, so its goals lie together."""

import math

import numpy as np

from uav_router.team.conditions import JOULES, SECONDS
from uav_router.team.flights.costs import NO_PASSES, FlightCosts, Passes, Slot
from uav_router.team.flights.ordering import turned

Plan = list[Passes]  # the passes of each slot in `FlightCosts.slots`
HALVINGS = 11
# If two vehicles fly adjacent pieces in the tour's direction, they are at their common border at
# different times. So a piece is flown backwards, or in another order, only if that saves this share
# of its cost.
AGAINST = 0.02


class Cutter:
    def __init__(self, costs: FlightCosts, tour: Passes, order: list[int]) -> None:
        """`order` has the indices of the slots, in the order in which they take their pieces."""
        self._costs, self._tour, self._order = costs, tour, order
        self._entry, self._exit = costs.entry[tour], costs.exit[tour]
        self._sums = {vehicle: self._sum_up(vehicle) for vehicle in costs.vehicles}

    def cut(self, limit_s: float = math.inf) -> tuple[Plan, int]:
        """A plan in which each flight in turn takes all that fits its battery and `limit_s`.

        Also returns how many passes are left over.
        """
        slots, start = self._costs.slots, 0
        plan, busy_s = [NO_PASSES] * len(slots), dict.fromkeys(self._costs.vehicles, 0.0)
        for slot in slots:
            busy_s[slot.vehicle] += slot.idle[SECONDS]
        for index in self._order:
            if start == len(self._tour):
                break
            slot = slots[index]
            left_s = limit_s - busy_s[slot.vehicle] + slot.idle[SECONDS]
            plan[index], seconds = self._flight(slot, start, left_s)
            if count := len(plan[index]):
                start += count
                busy_s[slot.vehicle] += seconds - slot.idle[SECONDS]
        return plan, len(self._tour) - start

    def quickest(self, least_s: float, most_s: float) -> Plan:
        """The plan for the shortest time limit in this range that leaves no more passes undone than
        `most_s` does. The limit is found by bisection."""
        best, left = self.cut(most_s + 1)
        for _ in range(HALVINGS):
            limit_s = (least_s + most_s) / 2
            plan, undone = self.cut(limit_s)
            if undone <= left:
                best, most_s = plan, limit_s
            else:
                least_s = limit_s
        return best

    def _sum_up(self, vehicle: int) -> tuple[np.ndarray, ...]:
        """Cumulative costs to the start and to the end of each pass, along the tour and then
        against it; and last, whether the vehicle may fly each pass."""
        hops, along, sums = self._costs.hops(vehicle), self._costs.along(vehicle), []
        for passes, links in (
            (self._tour, hops[:, self._exit[:-1], self._entry[1:]]),
            (self._tour ^ 1, hops[:, self._entry[1:], self._exit[:-1]]),
        ):
            to_end = (along[:, passes] + np.pad(links, ((0, 0), (1, 0)))).cumsum(axis=1)
            sums += [to_end - along[:, passes], to_end]
        return (*sums, self._costs.allowed[vehicle][self._tour // 2])

    def _flight(self, slot: Slot, start: int, left_s: float) -> tuple[Passes, float]:
        """The longest piece of the tour from `start` on that fits the slot, and its seconds.

        The piece is flown along the tour, against it, or as a ring that is entered where that costs
        least.
        """
        before, after, before_back, after_back, allowed = self._sums[slot.vehicle]
        entry, leave = self._entry[start:], self._exit[start:]
        unit, flown = (
            JOULES if left_s == math.inf else SECONDS,
            after[:, start:] - before[:, [start]],
        )
        forth = slot.first[:, entry[:1]] + flown
        forth_j = np.maximum.accumulate(forth[JOULES] + slot.escape_j[leave])

        back = slot.first[:, leave] + after_back[:, start:] - before_back[:, [start]]
        still_to_fly_j = before_back[JOULES, start:] - before_back[JOULES, start]
        back_j = back[JOULES] + np.maximum.accumulate(slot.escape_j[entry] - still_to_fly_j)

        openings = np.full(flown.shape, math.inf)  # the cost of entering the ring at each pass
        links = before[:, start + 1 :] - after[:, start:-1]
        openings[:, 1:] = slot.first[:, entry[1:]] + slot.last[:, leave[:-1]] - links
        is_best = openings[unit] == np.minimum.accumulate(openings[unit])
        opened_at = np.maximum.accumulate(np.arange(len(entry)) * is_best)
        ring = flown + self._costs.hops(slot.vehicle)[:, leave, entry[0]] + openings[:, opened_at]
        ring_j = ring[JOULES] - slot.last[JOULES, leave[opened_at - 1]]
        ring_j += np.maximum.accumulate(slot.escape_j[leave])

        totals = np.stack([forth + slot.last[:, leave], back + slot.last[:, entry[:1]], ring])
        prices = totals * np.array([1, 1 + AGAINST, 1 + AGAINST])[:, None, None]
        fits = (np.stack([forth_j, back_j, ring_j]) <= slot.budget_j) & (
            prices[:, SECONDS] <= left_s
        )
        fits &= np.minimum.accumulate(allowed[start:])
        if not fits.any():
            return NO_PASSES, 0.0
        last = int(np.flatnonzero(fits.any(axis=0))[-1])
        way = int(np.where(fits[:, last], prices[:, unit, last], math.inf).argmin())
        piece = self._tour[start : start + last + 1]
        ways = piece, turned(piece), np.roll(piece, -opened_at[last])
        return ways[way], float(totals[way, SECONDS, last])

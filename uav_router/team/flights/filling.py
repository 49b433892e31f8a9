"""Repairs a plan: drops what a battery cannot afford, and inserts the parts that nobody has."""

import math
from collections.abc import Generator

import numpy as np

from uav_router.team.conditions import JOULES, OVERDRAFT, SECONDS
from uav_router.team.flights.costs import FlightCosts, Passes, Slot
from uav_router.team.flights.cutting import Plan
from uav_router.team.flights.ordering import runs_of, turned

LATE_W = 1e6  # the price of a second of lateness, which exceeds that of any detour
CHANGE_J = 1e9  # the price of a battery change: it needs a person, so it exceeds any detour's
PLACED_A_SLICE = 20


def unplaced(costs: FlightCosts, plan: Plan) -> list[int]:
    """The rows of the parts to be divided that are in no flight of the plan."""
    placed = np.concatenate([*plan, *(slot.committed for slot in costs.slots)]) // 2
    return np.setdiff1d(costs.rows, placed).tolist()


def trimmed(costs: FlightCosts, plan: Plan) -> Plan:
    """The plan without parts that are repeated, or that their vehicle cannot reach.

    Each flight is also cut short before the first part from which the vehicle could not get home.
    """
    taken, kept = np.zeros(len(costs.ends.parts), bool), []
    for slot in costs.slots:
        taken[slot.committed // 2] = True
    for slot, passes in zip(costs.slots, plan, strict=True):
        passes = passes[costs.allowed[slot.vehicle][passes // 2] & ~taken[passes // 2]]
        over = costs.slack_j(slot, passes) < -OVERDRAFT * abs(slot.budget_j)
        kept.append(passes[: over.argmax()] if over.any() else passes)
        taken[kept[-1] // 2] = True
    return kept


def filled(costs: FlightCosts, plan: Plan, rows: list[int]) -> Generator[None, object, Plan]:
    """The plan with the parts `rows` inserted, run by run, where they cost least.

    A run that fits nowhere is tried again in halves.
    """
    plan, waiting, count = list(plan), runs_of(costs, rows)[::-1], 0
    totals = [costs.total(slot, passes) for slot, passes in zip(costs.slots, plan, strict=True)]
    full: set[int] = set()  # slots that have no room even for the cheapest pass
    while waiting and len(full) < len(plan):
        run, busy_s = waiting.pop(), dict.fromkeys(costs.vehicles, 0.0)
        for slot, total in zip(costs.slots, totals, strict=True):
            busy_s[slot.vehicle] += total[SECONDS]
        allowed_s, offers, unused = max(costs.limit_s, *busy_s.values()), [], set()
        for index, slot in enumerate(costs.slots):
            is_new = slot.fresh and not len(plan[index])
            if index in full or (is_new and slot.vehicle in unused):
                continue
            unused |= {slot.vehicle} if is_new else set()
            if costs.allowed[slot.vehicle][run // 2].all():
                for backwards, way in enumerate((run, turned(run))):
                    spare_s = allowed_s - busy_s[slot.vehicle]
                    price, place = _cheapest_place(costs, slot, plan[index], way, spare_s)
                    offers.append(
                        (price + CHANGE_J * is_new * bool(costs.limit_s), index, place, backwards)
                    )
        price, index, place, backwards = min(offers, default=(math.inf, 0, 0, 0))
        if price < math.inf:
            plan[index] = np.insert(plan[index], place, turned(run) if backwards else run)
            totals[index] = costs.total(costs.slots[index], plan[index])
        elif len(run) > 1:
            waiting += np.array_split(run, 2)[::-1]
        else:
            full |= {n for n, slot in enumerate(costs.slots) if _is_full(costs, slot, plan[n], run)}
        if (count := count + 1) % PLACED_A_SLICE == 0:
            yield None
    return plan


def _is_full(costs: FlightCosts, slot: Slot, passes: Passes, failed: Passes) -> bool:
    """Roughly, whether the flight is full: it has less to spare than three passes like `failed`."""
    spare_j = costs.slack_j(slot, passes)[-1] if len(passes) else slot.budget_j
    return bool(spare_j < 3 * costs.along(slot.vehicle)[JOULES, failed[0]])


def _cheapest_place(
    costs: FlightCosts, slot: Slot, passes: Passes, run: Passes, spare_s: float
) -> tuple[float, int]:
    hops, along = costs.hops(slot.vehicle), costs.along(slot.vehicle)
    entry, leave, entries, exits = (
        costs.entry[run[0]],
        costs.exit[run[-1]],
        costs.entry[passes],
        costs.exit[passes],
    )
    into = np.hstack([slot.first[:, [entry]], hops[:, exits, entry]])
    out = np.hstack([hops[:, leave, entries], slot.last[:, [leave]]])
    steps, inside = costs.steps(slot, passes), along[:, run].cumsum(axis=1)
    end = slot.last[:, exits[-1:]] if len(passes) else slot.idle[:, None]
    extra = into + inside[:, -1:] + out - np.hstack([steps - along[:, passes], end])
    spare_j = slot.budget_j - np.append(0, steps[JOULES].cumsum())
    slack_j = np.append(spare_j[1:] - slot.escape_j[exits], math.inf)
    fits = extra[JOULES] <= np.minimum.accumulate(slack_j[::-1])[::-1]
    fits &= into[JOULES] + (inside[JOULES] + slot.escape_j[costs.exit[run]]).max() <= spare_j
    prices = np.where(fits, extra[JOULES] + LATE_W * (extra[SECONDS] - spare_s).clip(0), math.inf)
    return float(prices.min()), int(prices.argmin())

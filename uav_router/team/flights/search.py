"""The team's flights for one round: the standing plan, or a new one if that is worth the change."""

import math
from collections.abc import Generator, Iterator, Sequence

import numpy as np

from uav_router.planning.goal_distances import Sliced
from uav_router.planning.line_ways import directions
from uav_router.planning.performance import Performance
from uav_router.planning.site_map import SiteMap, site_map_of
from uav_router.team.conditions import JOULES, OVERDRAFT, SECONDS
from uav_router.team.division import View
from uav_router.team.flights.costs import NO_PASSES, FlightCosts, Passes
from uav_router.team.flights.cutting import AGAINST, Cutter, Plan
from uav_router.team.flights.ends import Ends
from uav_router.team.flights.filling import CHANGE_J, filled, trimmed, unplaced
from uav_router.team.flights.ordering import nearest_first, runs_in, runs_of, shortened, turned
from uav_router.team.proposal import CHANGE, Proposal, Score

ORDERS_TRIED = 3  # orders in which the vehicles take their pieces of one tour
POLISHED = 3  # how many of the best cuts are improved further
# What a new plan must gain to replace the standing one. A change has a cost: vehicles must ask for
# new air, and may have to wait for each other's.
GAIN_PARTS, GAIN_SHARE, GAIN_S = 0.1, 0.04, 10.0


class FlightSearch:
    def __init__(self, fleet: Sequence[Performance]) -> None:
        self._fleet = fleet
        self._ends: Ends | None = None

    def ends_for(self, site: SiteMap, goals: dict) -> Sliced[Ends]:
        if not self._ends or self._ends.site is not site or self._ends.numbers != list(goals):
            ends = Ends(site, goals)
            yield from ends.measure()
            self._ends = ends
        return self._ends

    def propose(self, view: View) -> Generator[None, object, Proposal]:
        routes: dict[int, tuple[int, ...]] = dict.fromkeys(view.states, ())
        if not view.to_divide or not any(s.available or s.spares for s in view.states.values()):
            return Proposal((len(view.to_divide), 0, 0), tuple(view.to_divide), routes)
        ends = yield from self.ends_for(site_map_of(view.mission, view.edits), view.goals)
        costs = FlightCosts(view, self._fleet, ends)
        possible = _possible(costs)
        plan = yield from _planned(
            costs, [NO_PASSES] * len(costs.slots), possible, range(len(costs.slots))
        )
        if any(view.states[vehicle].route for vehicle in costs.vehicles):
            standing = trimmed(costs, _held(costs, view))
            fresh = [index for index, slot in enumerate(costs.slots) if slot.fresh]
            offers = (
                [(yield from _completed(costs, standing, possible))]
                if not fresh or _few_left(costs, standing)
                else []
            )
            offers += [(yield from _planned(costs, standing, possible, fresh))] if fresh else []
            standing = min(offers, key=lambda offer: _score(costs, offer))
            standing = yield from _polished(costs, standing, range(len(costs.slots)))
            if not _pays(_score(costs, plan), _score(costs, standing), len(view.to_divide)):
                plan = standing
        plan = _batteries_in_hand_first(costs, plan)
        for slot, passes in zip(costs.slots, plan, strict=True):
            goals = [ends.numbers[row] for row in (np.append(slot.committed, passes) // 2).tolist()]
            routes[slot.vehicle] += (*[CHANGE] * (slot.fresh and bool(goals)), *goals)
        left = tuple(ends.numbers[row] for row in unplaced(costs, plan))
        return Proposal(_score(costs, plan), left, routes)


def _pays(new: Score, old: Score, parts: int) -> bool:
    """Whether the new plan gains enough to replace the old one.

    If it still leaves parts undone, serving a few more is no gain: that is within the model's
    error.
    """
    if new[0] > old[0] or (new[0] < old[0] and not new[0]) or old[0] - new[0] > GAIN_PARTS * parts:
        return new[0] < old[0]
    if old[1] - new[1] > 1000 * GAIN_S + GAIN_SHARE * old[1]:
        return True
    energy = old[2] % round(1000 * CHANGE_J)  # without the changes of battery
    return new[1] <= old[1] and old[2] - new[2] > 2 * GAIN_SHARE * energy


def _batteries_in_hand_first(costs: FlightCosts, plan: Plan) -> Plan:
    """Moves a flight planned for a fresh battery to the vehicle's present battery, if the vehicle
    would otherwise stand idle and that battery is enough."""
    plan = list(plan)
    for index, slot in enumerate(costs.slots):
        for later, other in enumerate([] if slot.fresh or slot.idle.any() else costs.slots):
            if len(plan[index]) or other.vehicle != slot.vehicle or not len(plan[later]):
                continue
            if costs.slack_j(slot, plan[later]).min() >= -OVERDRAFT * abs(slot.budget_j):
                plan[index], plan[later] = plan[later], NO_PASSES
    return plan


def _few_left(costs: FlightCosts, plan: Plan) -> bool:
    return len(runs_of(costs, unplaced(costs, plan))) <= 10


def _possible(costs: FlightCosts) -> np.ndarray:
    """For each part's row, whether some flight could serve that part if it did nothing else."""
    possible = np.zeros(len(costs.ends.parts), bool)
    for slot in {(slot.vehicle, slot.fresh): slot for slot in costs.slots}.values():
        alone_j = slot.first[JOULES, costs.entry] + costs.along(slot.vehicle)[JOULES]
        fits = (alone_j + slot.escape_j[costs.exit] <= slot.budget_j).reshape(-1, 2).any(axis=1)
        possible |= fits & costs.allowed[slot.vehicle]
    return possible


def _held(costs: FlightCosts, view: View) -> Plan:
    plan = []
    for slot in costs.slots:
        state, wanted = view.states[slot.vehicle], set(view.to_divide)
        route = [] if slot.fresh else [goal for goal in state.route if goal in wanted]
        backwards = directions(state.position, route, view.goals)
        passes = [
            2 * costs.ends.row[goal] + back for goal, back in zip(route, backwards, strict=True)
        ]
        plan.append(np.array(passes, np.intp))
    return plan


def _score(costs: FlightCosts, plan: Plan) -> Score:
    late_s = max(_duration_s(costs, plan) - costs.limit_s, 0) if costs.limit_s < math.inf else 0
    energy_j = sum(
        costs.total(slot, passes)[JOULES] + CHANGE_J * (slot.fresh and len(passes) > 0)
        for slot, passes in zip(costs.slots, plan, strict=True)
    )
    return len(unplaced(costs, plan)), round(1000 * late_s), round(1000 * energy_j)


def _duration_s(costs: FlightCosts, plan: Plan) -> float:
    busy_s = dict.fromkeys(costs.vehicles, 0.0)
    for slot, passes in zip(costs.slots, plan, strict=True):
        busy_s[slot.vehicle] += costs.total(slot, passes)[SECONDS]
    return max(busy_s.values())


def _completed(
    costs: FlightCosts, plan: Plan, possible: np.ndarray
) -> Generator[None, object, Plan]:
    return (yield from filled(costs, plan, [row for row in unplaced(costs, plan) if possible[row]]))


def _planned(
    costs: FlightCosts, given: Plan, possible: np.ndarray, slots: Sequence[int]
) -> Generator[None, object, Plan]:
    """A plan that keeps the `given` flights, and divides the rest of the work among `slots`."""
    rows = [row for row in unplaced(costs, given) if possible[row]]
    if not rows:
        return given
    cuts = []
    for tour in (yield from _tours(costs, rows)):
        for order in _orders(costs, tour, slots):
            cutter = Cutter(costs, tour, order)
            found = [cutter.cut()[0]]
            if (duration_s := _duration_s(costs, found[0])) > costs.limit_s:
                found.append(cutter.quickest(min(costs.limit_s, duration_s), duration_s))
            cuts += [
                [cut if len(cut) else own for cut, own in zip(plan, given, strict=True)]
                for plan in found
            ]
            yield None
    plans = []
    for plan in sorted(cuts, key=lambda plan: _score(costs, plan))[:POLISHED]:
        plan = yield from _polished(costs, plan, slots)
        plans.append((yield from _completed(costs, plan, possible)))
    return min(plans, key=lambda plan: _score(costs, plan))


def _tours(costs: FlightCosts, rows: list[int]) -> Generator[None, object, list[Passes]]:
    """Candidate tours through the parts `rows`, each in both directions.

    They cross the work from one side or another, or lead from home and back.
    """
    slot, unit = costs.slots[0], JOULES if costs.limit_s else SECONDS
    hops, along, home = (
        costs.hops(slot.vehicle)[unit],
        costs.along(slot.vehicle)[unit],
        slot.last[unit],
    )
    runs, tours = runs_of(costs, rows), list[Passes]()
    free, is_first = np.zeros_like(home), not any(slot.idle.any() for slot in costs.slots)
    starts = [(-home, free)]
    if is_first:  # a survey's lines are numbered across it
        first, last = costs.entry[runs[0][0]], costs.exit[runs[0][-1]]
        starts += [(hops[end], free) for end in dict.fromkeys((first, last))]
    # Out and back over a survey would give neighbouring lines to different vehicles.
    if len(costs.slots) == 1 or not costs.ends.is_line[rows].all():
        starts += [(home, home)]
    for start, ends in starts:
        ordered = nearest_first(costs, runs, hops, start)
        tour = yield from shortened(costs, ordered, hops, along, ends, ends)
        tours += [] if any(np.array_equal(tour, other) for other in tours) else [tour, turned(tour)]
    return tours


def _orders(costs: FlightCosts, tour: Passes, slots: Sequence[int]) -> Iterator[list[int]]:
    """Candidate orders in which the slots take their pieces of the tour.

    They start from the order in which the vehicles lie along it. Slots on the present batteries
    come before those on fresh ones.
    """
    firsts = {costs.slots[index].vehicle: costs.slots[index] for index in reversed(slots)}
    places = {v: int(slot.first[JOULES, costs.entry[tour]].argmin()) for v, slot in firsts.items()}
    along = sorted(firsts, key=lambda vehicle: (places[vehicle], vehicle))
    aloft = [vehicle for vehicle in along if firsts[vehicle].idle[SECONDS]]
    orders = [along, aloft + [v for v in along if v not in aloft]]
    orders += [along[n:] + along[:n] for n in range(1, min(len(along), ORDERS_TRIED - 1))]
    for vehicles in dict.fromkeys(map(tuple, orders)):
        own = {v: [index for index in slots if costs.slots[index].vehicle == v] for v in vehicles}
        turns = [
            (costs.slots[i].fresh, n, rank, i)
            for rank, v in enumerate(vehicles)
            for n, i in enumerate(own[v])
        ]
        yield [turn[-1] for turn in sorted(turns)]


def _polished(
    costs: FlightCosts, plan: Plan, slots: Sequence[int]
) -> Generator[None, object, Plan]:
    """The plan, with each flight of `slots` reordered to suit where its vehicle begins and ends."""
    plan, unit = list(plan), JOULES if costs.limit_s else SECONDS
    for index in slots:
        slot = costs.slots[index]
        if runs := runs_in(costs, plan[index]):
            hops, along = costs.hops(slot.vehicle)[unit], costs.along(slot.vehicle)[unit]
            passes = yield from shortened(
                costs, runs, hops, along, slot.first[unit], slot.last[unit]
            )
            new, old = (costs.total(slot, way)[unit] for way in (passes, plan[index]))
            if (1 + AGAINST) * new < old and costs.slack_j(slot, passes).min() >= 0:
                plan[index] = passes
    return plan

"""Simulated annealing on routes, compiled with numba.

Each step takes some neighbouring pieces out of their routes, and inserts them again. A piece is
some goals in a fixed order, and a pass is a piece flown in one direction. Pass i is piece i
forwards; the backward passes of the pieces with several goals follow. The cost tables have a row
and a column for each pass, and then for each vehicle: its row is its start, and its column its end.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from uav_router.vehicle.jit import njit

LEFT_S = 1e7  # the cost of each goal that is left; all costs here are in seconds of cruise
# When time is short, each second that a route lasts beyond a target is penalised. The target is
# this share under the best plan's duration, so that all long routes are shortened, not only one.
SQUEEZE = 0.005
# The penalty for a second over the target; it grows with the team, to outweigh the cost of
# launching more vehicles.
LEAST_PRESSURE, PRESSURE_A_VEHICLE = 10.0, 2.0
MOST_STRINGS, LONGEST_STRING = 4, 6  # a string is consecutive pieces, taken out together
RETRIED = 3  # how many pieces that nobody holds are tried again in one step
BLINK = 0.01  # the chance of skipping a possible place when a piece is inserted
RELINK = 0.4  # the chance that a step first reverses a span, or swaps two routes' tails
SOONER = 0.002  # the weight of the mean energy spent before each visit, which breaks ties
COLDEST = 0.01  # the last temperature, as a share of the first
SLICE = 1_500_000  # the work between yields, in iterations times passes: about 0.1 s
NOBODY = -1


class Problem(NamedTuple):
    seconds: np.ndarray  # by kind of vehicle: from the end of one pass to the end of another
    joules: np.ndarray
    needs_j: np.ndarray  # by vehicle and pass: what must be left of the budget after it
    budgets_j: np.ndarray
    kinds: np.ndarray
    piece_of: np.ndarray
    turned: np.ndarray  # for each pass, the pass that flies the same piece the other way round
    sizes: np.ndarray  # the number of goals in each piece
    neighbours: np.ndarray  # of each piece, nearest first
    limit_s: float
    per_joule_s: float


class _Plan(NamedTuple):
    """The routes being searched. All other fields are derived from `routes` and `counts`."""

    routes: np.ndarray  # by vehicle and place: the start, the passes, the end
    counts: np.ndarray
    holders: np.ndarray  # by piece: the vehicle that has it, or NOBODY
    places: np.ndarray
    spent_j: np.ndarray  # by vehicle and place, on arrival
    slack_j: np.ndarray  # the least energy to spare at that place or any later one
    totals: np.ndarray  # by vehicle: seconds and joules


class Annealing:
    def __init__(self, problem: Problem, counts: list[int], leg_s: float, seed: int) -> None:
        """The first `counts[0]` pieces start as vehicle 0's route, the next `counts[1]` as vehicle
        1's, and so on. The rest are inserted. `leg_s` is the time of a typical leg."""
        self._problem, self._leg_s = problem, max(leg_s, 1e-3)
        pieces, fleet = len(problem.sizes), len(counts)
        self._plan = plan = _Plan(
            np.zeros((fleet, pieces + 2), np.int64),
            np.array(counts, np.int64),
            holders=np.full(pieces, NOBODY, np.int64),
            places=np.zeros(pieces, np.int64),
            spent_j=np.zeros((fleet, pieces + 2)),
            slack_j=np.zeros((fleet, pieces + 2)),
            totals=np.zeros((fleet, 2)),
        )
        for vehicle, begin in enumerate(np.cumsum(counts) - counts):
            plan.routes[vehicle] = len(problem.turned) + vehicle
            plan.routes[vehicle, 1 : counts[vehicle] + 1] = begin + np.arange(counts[vehicle])
        self._random = np.array([seed | 1], np.uint64)
        _begin(problem, plan, self._random)
        self._best = plan.routes.copy(), plan.counts.copy(), np.array(_score(problem, plan))

    def run(self, iterations: int, warmth: float) -> Iterator[None]:
        """Anneals, starting at a temperature of `warmth` typical legs. Yields between slices."""
        slices = math.ceil(iterations * (len(self._problem.turned) + 100) / SLICE)
        for done in range(slices):
            if done:
                yield
            hot, cold = (warmth * self._leg_s * COLDEST ** (n / slices) for n in (done, done + 1))
            steps = math.ceil(iterations / slices)
            _anneal(self._problem, self._plan, *self._best, self._random, steps, hot, cold)

    def best(self) -> list[list[int]]:
        routes, counts, _ = self._best
        return [route[1 : count + 1].tolist() for route, count in zip(routes, counts, strict=True)]


def compile_now() -> None:
    """Compiles the search. That takes seconds unless it is cached, so do it before the flight."""
    table, zero = np.zeros((1, 2, 2), np.float32), np.zeros(1, np.intp)
    needs_j, neighbours = np.zeros((1, 1), np.float32), np.zeros((1, 1), np.intp)
    problem = Problem(
        table, table, needs_j, np.ones(1), zero, zero, zero, zero, neighbours, 0.0, 1.0
    )
    list(Annealing(problem, [0], 1.0, 0).run(1, 1.0))


@njit(cache=True)
def _chance(random: np.ndarray) -> float:
    """A random number from 0 up to 1, by Knuth's linear congruential generator."""
    random[0] = random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return (random[0] >> np.uint64(11)) / 2.0**53


@njit(cache=True)
def _pressure(vehicles: int) -> float:
    """The penalty for each second by which a route is over the target."""
    return max(LEAST_PRESSURE, PRESSURE_A_VEHICLE * vehicles)


@njit(cache=True)
def _sum_up(problem: Problem, plan: _Plan, vehicle: int) -> None:
    route, count, kind = plan.routes[vehicle], plan.counts[vehicle], problem.kinds[vehicle]
    seconds = joules = before_visits_j = 0.0
    for place in range(1, count + 2):
        before_visits_j += joules
        seconds += problem.seconds[kind, route[place - 1], route[place]]
        joules += problem.joules[kind, route[place - 1], route[place]]
        plan.spent_j[vehicle, place] = joules
    plan.totals[vehicle, 0], plan.totals[vehicle, 1] = seconds, joules
    plan.totals[vehicle, 1] += SOONER * before_visits_j / len(plan.holders)
    slack_j = plan.slack_j[vehicle, count + 1] = math.inf
    for place in range(count, 0, -1):
        needed_j = plan.spent_j[vehicle, place] + problem.needs_j[vehicle, route[place]]
        slack_j = plan.slack_j[vehicle, place] = min(slack_j, problem.budgets_j[vehicle] - needed_j)
        piece = problem.piece_of[route[place]]
        plan.holders[piece], plan.places[piece] = vehicle, place


@njit(cache=True)
def _score(problem: Problem, plan: _Plan) -> tuple[float, float, float]:
    """The number of goals left, the duration (or the time limit, if longer), and the joules."""
    left = longest_s = joules = 0.0
    for piece in range(len(plan.holders)):
        if plan.holders[piece] == NOBODY:
            left += problem.sizes[piece]
    for vehicle in range(len(plan.counts)):
        longest_s = max(longest_s, plan.totals[vehicle, 0])
        joules += plan.totals[vehicle, 1]
    return left, max(longest_s, min(problem.limit_s, 1e12)), joules


@njit(cache=True)
def _place(
    problem: Problem, plan: _Plan, piece: int, target_s: float, blink: float, random: np.ndarray
) -> int:
    """Inserts a piece where it costs least and a battery allows. Returns the vehicle, or NOBODY."""
    least_s, holder, at, chosen = math.inf, NOBODY, 0, piece
    pressure = _pressure(len(plan.counts))
    for way in range(1 + (problem.turned[piece] != piece)):
        flown = problem.turned[piece] if way else piece
        for vehicle in range(len(plan.counts)):
            spare_j = problem.budgets_j[vehicle] - problem.needs_j[vehicle, flown]
            if spare_j < 0:
                continue
            route, kind = plan.routes[vehicle], problem.kinds[vehicle]
            joules, seconds, spent_j = (
                problem.joules[kind],
                problem.seconds[kind],
                plan.spent_j[vehicle],
            )
            over_s = plan.totals[vehicle, 0] - target_s
            for place in range(plan.counts[vehicle] + 1):
                before, after = route[place], route[place + 1]
                extra_j = joules[before, flown] + joules[flown, after]
                extra_j -= spent_j[place + 1] - spent_j[place]
                cost_s = extra_j * problem.per_joule_s
                if cost_s >= least_s or extra_j > plan.slack_j[vehicle, place + 1]:
                    continue
                extra_s = seconds[before, flown] + seconds[flown, after] - seconds[before, after]
                cost_s += pressure * (max(over_s + extra_s, 0.0) - max(over_s, 0.0))
                arrival_j = spent_j[place] + joules[before, flown]
                before_visits_j = arrival_j + extra_j * (plan.counts[vehicle] - place)
                cost_s += SOONER * before_visits_j / len(plan.holders) * problem.per_joule_s
                if cost_s < least_s and arrival_j <= spare_j and _chance(random) >= blink:
                    least_s, holder, at, chosen = cost_s, vehicle, place + 1, flown
    if holder != NOBODY:
        route = plan.routes[holder]
        plan.counts[holder] += 1
        for place in range(plan.counts[holder] + 1, at, -1):
            route[place] = route[place - 1]
        route[at] = chosen
        _sum_up(problem, plan, holder)
    return holder


@njit(cache=True)
def _begin(problem: Problem, plan: _Plan, random: np.ndarray) -> None:
    """Sums up the starting routes, and inserts the pieces that nobody holds.

    A starting route may be a little over its budget. The budget is then raised to fit it.
    """
    for vehicle in range(len(plan.counts)):
        _sum_up(problem, plan, vehicle)
        if plan.slack_j[vehicle, 1] < 0:
            problem.budgets_j[vehicle] += 1e-3 - plan.slack_j[vehicle, 1]
            _sum_up(problem, plan, vehicle)
    for piece in range(len(plan.holders)):
        if plan.holders[piece] == NOBODY:
            _place(problem, plan, piece, _score(problem, plan)[1], 0.0, random)


@njit(cache=True)
def _relink(
    problem: Problem,
    plan: _Plan,
    piece: int,
    touched: np.ndarray,
    tail: np.ndarray,
    random: np.ndarray,
) -> None:
    """Changes what follows `piece`, mostly to one of its neighbours.

    Within one route it reverses a span. Between two routes it swaps their tails.
    """
    one, at = plan.holders[piece], plan.places[piece]
    near = problem.neighbours[piece, int(_chance(random) ** 2 * problem.neighbours.shape[1])]
    other, to = plan.holders[near], plan.places[near]
    if near == piece:  # swap with any vehicle, for its whole route or for none of it
        other = int(_chance(random) * len(plan.counts))
        to = 1 if _chance(random) < 0.5 else plan.counts[other] + 1
        at = 0 if _chance(random) < 0.3 else at
    if one == NOBODY or other == NOBODY:
        return
    touched[one] = touched[other] = True
    mine, theirs = plan.routes[one], plan.routes[other]
    if one == other:
        first, last = min(at, to) + 1, min(max(at, to), plan.counts[one])
        _turn(problem, mine, 1 if _chance(random) < 0.1 else first, last)
    else:
        if _chance(random) < 0.5:
            _turn(problem, theirs, 1, plan.counts[other])
            to = max(plan.counts[other] + 1 - to, 1)
        given, taken = plan.counts[one] - at, plan.counts[other] + 1 - to
        for step in range(given):
            tail[step] = mine[at + 1 + step]
        for step in range(taken):
            mine[at + 1 + step] = theirs[to + step]
        for step in range(given):
            theirs[to + step] = tail[step]
        plan.counts[one], plan.counts[other] = at + taken, to - 1 + given
        mine[at + taken + 1], theirs[to + given] = mine[0], theirs[0]
        _sum_up(problem, plan, other)
    _sum_up(problem, plan, one)


@njit(cache=True)
def _turn(problem: Problem, route: np.ndarray, first: int, last: int) -> None:
    while first <= last:
        route[first], route[last] = problem.turned[route[last]], problem.turned[route[first]]
        first, last = first + 1, last - 1


@njit(cache=True)
def _take_out(
    problem: Problem,
    plan: _Plan,
    centre: int,
    touched: np.ndarray,
    out: np.ndarray,
    random: np.ndarray,
) -> int:
    """Removes strings of pieces near `centre`, and then any pieces that a battery cannot afford.

    It lists them in `out`, with a few nearby pieces that nobody holds, and returns their number.
    """
    count, strings, retried = 0, 1 + int(_chance(random) * MOST_STRINGS), 0
    for piece in problem.neighbours[centre]:
        if plan.holders[piece] == NOBODY and retried < RETRIED:
            out[count], count, retried = piece, count + 1, retried + 1
    for piece in problem.neighbours[centre]:
        vehicle = plan.holders[piece]
        if vehicle == NOBODY or not strings:
            continue
        length = 1 + int(_chance(random) * LONGEST_STRING)
        first = max(plan.places[piece] - int(_chance(random) * length), 1)
        strings, touched[vehicle] = strings - 1, True
        for place in range(first, min(first + length, plan.counts[vehicle] + 1)):
            taken = problem.piece_of[plan.routes[vehicle, place]]
            if plan.holders[taken] != NOBODY:
                plan.holders[taken], out[count], count = NOBODY, taken, count + 1
    for vehicle in range(len(touched)):
        if touched[vehicle]:
            route, kept, spent_j = plan.routes[vehicle], 0, 0.0
            for place in range(1, plan.counts[vehicle] + 1):
                flown = route[place]
                piece = problem.piece_of[flown]
                if plan.holders[piece] == NOBODY:
                    continue
                then_j = spent_j + problem.joules[problem.kinds[vehicle], route[kept], flown]
                if then_j + problem.needs_j[vehicle, flown] > problem.budgets_j[vehicle]:
                    plan.holders[piece], out[count], count = NOBODY, piece, count + 1
                else:
                    route[kept + 1], kept, spent_j = flown, kept + 1, then_j
            plan.counts[vehicle], route[kept + 1] = kept, route[0]
            _sum_up(problem, plan, vehicle)
    return count


@njit(cache=True)
def _cost_s(problem: Problem, totals: np.ndarray, left: float, target_s: float) -> float:
    cost_s, pressure = LEFT_S * left, _pressure(len(totals))
    for vehicle in range(len(totals)):
        over_s = max(totals[vehicle, 0] - target_s, 0.0)
        cost_s += totals[vehicle, 1] * problem.per_joule_s + pressure * over_s
    return cost_s


@njit(cache=True)
def _copy(
    routes: np.ndarray, counts: np.ndarray, into: np.ndarray, into_counts: np.ndarray, vehicle: int
) -> None:
    into_counts[vehicle] = counts[vehicle]
    for place in range(counts[vehicle] + 2):
        into[vehicle, place] = routes[vehicle, place]


@njit(cache=True)
def _anneal(
    problem: Problem,
    plan: _Plan,
    best_routes: np.ndarray,
    best_counts: np.ndarray,
    best: np.ndarray,
    random: np.ndarray,
    iterations: int,
    hot: float,
    cold: float,
) -> None:
    fleet, pieces = len(plan.counts), len(plan.holders)
    routes, counts, totals = plan.routes.copy(), plan.counts.copy(), plan.totals.copy()
    touched, out = np.zeros(fleet, np.bool_), np.zeros(pieces, np.int64)
    left = _score(problem, plan)[0]
    for iteration in range(iterations):
        target_s = max(problem.limit_s, best[1] * (1 - SQUEEZE))
        centre = int(_chance(random) * pieces)
        if _chance(random) < RELINK:
            _relink(problem, plan, centre, touched, out, random)
        count = _take_out(problem, plan, centre, touched, out, random)
        for done in range(count):
            pick = done + int(_chance(random) * (count - done))
            out[done], out[pick] = out[pick], out[done]
            holder = _place(problem, plan, out[done], target_s, BLINK, random)
            if holder != NOBODY:
                touched[holder] = True
        score = _score(problem, plan)
        is_best = score < (best[0], best[1], best[2])
        warmth = -hot * (cold / hot) ** (iteration / iterations) * math.log(1 - _chance(random))
        old_s = _cost_s(problem, totals, left, target_s)
        is_taken = is_best or _cost_s(problem, plan.totals, score[0], target_s) < old_s + warmth
        if is_best:
            best[0], best[1], best[2] = score
        if is_taken:
            left = score[0]
        for done in range(0 if is_taken else count):
            plan.holders[out[done]] = NOBODY
        for vehicle in range(fleet):
            if is_best:
                _copy(plan.routes, plan.counts, best_routes, best_counts, vehicle)
            if touched[vehicle] and is_taken:
                _copy(plan.routes, plan.counts, routes, counts, vehicle)
                totals[vehicle, 0], totals[vehicle, 1] = plan.totals[vehicle]
            elif touched[vehicle]:
                _copy(routes, counts, plan.routes, plan.counts, vehicle)
                _sum_up(problem, plan, vehicle)
            touched[vehicle] = False

"""The `tour` division: each vehicle improves the standing plan, and all adopt the cheapest."""

import math
from collections.abc import Generator

import numpy as np

from uav_router.mission.levels import keeps_apart, why_no_own_levels
from uav_router.mission.model import Mission
from uav_router.mission.work import parts_of
from uav_router.planning.goal_distances import goal_distances
from uav_router.planning.performance import Performance
from uav_router.planning.site_map import site_map_of
from uav_router.team.division import Exchange, Steps, View
from uav_router.team.flights.search import FlightSearch
from uav_router.team.proposal import Proposal, Score, adopt
from uav_router.team.route_costs import RouteCosts, Routes
from uav_router.team.route_moves import rearranged
from uav_router.team.route_repair import Insertion, trimmed, unplaced

try:
    from uav_router.team.pyvrp_search import PyvrpSearch as Search
except ImportError:
    from uav_router.team.rebuild_search import RebuildSearch as Search  # type: ignore[assignment]

ITERATIONS_A_GOAL = 6  # for a plan that is new
ROUTINE_ITERATIONS = 15
MOST_ITERATIONS = 6000
SEARCHED_GOALS = 2000  # over the whole team; beyond it vehicles search in turns
SQUEEZES = (0.25, 0.12, 0.06, 0.03, 0.015)  # of the longest route, when time is short
PLACED_A_SLICE = 50
# What a change must gain to be worth making, beyond the turns that it causes.
GAIN_HOVER_S, GAIN_TIME_SHARE, GAIN_TIME_S = 0.05, 0.02, 1.0
# Where ways are asked for, a vehicle may have to wait until the old holder has given them up.
ASKED_GAIN_HOVER_S, ASKED_GAIN_TIME_S = 4.0, 8.0


class Tour:
    def __init__(self, mission: Mission) -> None:
        self._fleet = [Performance(mission, vehicle) for vehicle in range(len(mission.vehicles))]
        self._asks_for_ways = keeps_apart(mission) and bool(why_no_own_levels(mission))
        # On a large map this takes seconds, which are better spent before the start.
        self._flights = FlightSearch(self._fleet)
        self._has_lines = not all(goal.is_a_point and not goal.speed for goal in mission.goals)
        prepare = self._flights.ends_for if self._has_lines else goal_distances
        prepare(site_map_of(mission), dict(enumerate(parts_of(mission))))

    def __call__(self, view: View) -> Steps:
        held = [goal for state in view.states.values() for goal in state.route]
        loose = {goal for goal in view.to_divide if not view.left_before >> goal & 1} - set(held)
        unsettled = len(loose) + len(held) - len(set(held))
        iterations = ROUTINE_ITERATIONS + ITERATIONS_A_GOAL * unsettled + len(held) // 5
        iterations = math.ceil(min(iterations, MOST_ITERATIONS) * view.mission.tuning.search_effort)
        values: tuple[int, ...] = ()
        searchers = _searchers(view, routine=not unsettled)
        if (
            view.me in searchers[: 2 if self._has_lines else None]
        ):  # that search has no chance in it
            proposal = None if self._has_lines else (yield from self._propose(view, iterations))
            if proposal is None or (proposal.left and any(s.spares for s in view.states.values())):
                proposal = yield from self._flights.propose(view)
            values = proposal.values()
        offers = yield Exchange(values, work_s=iterations * len(view.to_divide) * 2e-5)
        return adopt(offers, view)

    def _propose(self, view: View, iterations: int) -> Generator[None, object, Proposal]:
        plan: dict[int, tuple[int, ...]] = dict.fromkeys(view.states, ())
        if not view.available or not view.to_divide:
            return Proposal((len(view.to_divide), 0, 0), tuple(view.to_divide), plan)
        costs = RouteCosts(view, self._fleet)
        random = np.random.default_rng([view.mission.seed, view.me, view.number])
        place = {goal: i for i, goal in enumerate(view.to_divide)}
        held = {v: [place[g] for g in view.states[v].route if g in place] for v in costs.vehicles}
        standing = yield from _completed(costs, held, random)
        routes = yield from _improved(costs, standing, random, iterations)
        hover_w = max(self._fleet[vehicle].hover_w for vehicle in costs.vehicles)
        if any(held.values()) and not _pays(
            costs.score(routes), costs.score(standing), hover_w, self._asks_for_ways
        ):
            routes = standing
        plan.update({v: tuple(view.to_divide[i] for i in route) for v, route in routes.items()})
        left = tuple(view.to_divide[i] for i in unplaced(costs, routes))
        return Proposal(costs.score(routes), left, plan)


def _searchers(view: View, routine: bool) -> list[int]:
    """One vehicle reviews a standing plan. All search for a new one, unless it is very large."""
    vehicles = list(view.states)
    count = 1 if routine else max(SEARCHED_GOALS // max(len(view.to_divide), 1), 2)
    return [vehicles[(view.number + i) % len(vehicles)] for i in range(min(count, len(vehicles)))]


def _completed(
    costs: RouteCosts, routes: Routes, random: np.random.Generator
) -> Generator[None, object, Routes]:
    """Flyable routes that hold every goal that fits.

    A sweep keeps each new route compact. If goals are left over, nearest first may fit more.
    """
    routes = trimmed(costs, routes)
    offsets = costs.points - costs.points.mean(axis=0)
    sweep = (np.arctan2(offsets[:, 1], offsets[:, 0]) + random.uniform(0, math.tau)) % math.tau
    nearest = np.min([costs.energy[vehicle].first for vehicle in costs.vehicles], axis=0)
    possible = np.any(list(costs.allowed.values()), axis=0)
    goals = [goal for goal in unplaced(costs, routes) if possible[goal]]
    attempts = []
    for order in (sweep, nearest) if goals else ():
        insertion = Insertion(costs, routes)
        for count, goal in enumerate(sorted(goals, key=order.item), 1):
            insertion.place(goal)
            if count % PLACED_A_SLICE == 0:
                yield None
        attempts.append(insertion.routes)
        if not possible[unplaced(costs, insertion.routes)].any():
            break
    return min(attempts, key=costs.score) if attempts else routes


def _improved(
    costs: RouteCosts, best: Routes, random: np.random.Generator, iterations: int
) -> Generator[None, object, Routes]:
    if sum(map(len, best.values())) < 2:
        return best
    search = Search(costs, best, int(random.integers(2**31)))
    found = best
    for squeeze in SQUEEZES:
        duration_s = costs.duration_s(found)
        late = duration_s > costs.limit_s
        limit_s = max(costs.limit_s, duration_s * (1 - squeeze))
        share = len(SQUEEZES) - 1 if late else 1
        tried = yield from search.improve(found, limit_s, math.ceil(iterations / share))
        flyable = yield from _completed(costs, tried, random)
        if costs.score(flyable) < costs.score(best):
            best, found = flyable, tried
        if not late:
            break
    return rearranged(costs, best)


def _pays(new: Score, old: Score, hover_w: float, asks_for_ways: bool) -> bool:
    if new[0] != old[0]:
        return new[0] < old[0]
    time_s, hover_s = (
        (ASKED_GAIN_TIME_S, ASKED_GAIN_HOVER_S) if asks_for_ways else (GAIN_TIME_S, GAIN_HOVER_S)
    )
    if old[1] - new[1] > 1000 * time_s + GAIN_TIME_SHARE * old[1]:
        return True
    return new[1] <= old[1] and old[2] - new[2] > 1000 * hover_s * hover_w

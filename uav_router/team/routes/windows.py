"""Chooses which parts of the routes are searched in a round, so that no table grows with the job.

A large job is searched as a whole with its goals joined into chains, and then in windows. In a
window, the goals near one place are free to move, and the rest of each route stays in its order.
"""

import math

import numpy as np

from uav_router.planning.goal_distances import Rows, Sliced
from uav_router.team.conditions import SECONDS
from uav_router.team.division import View
from uav_router.team.pace import pace_of
from uav_router.team.routes.chains import chains_of
from uav_router.team.routes.costs import NO_GOALS, RouteCosts, Routes
from uav_router.team.routes.pieces import Pieces, cut_at

Effort = tuple[int, float]  # iterations for each piece, and the annealing's starting `warmth`

# Up to WHOLE goals are searched singly; more are joined into about CHAINS chains.
WHOLE, CHAINS = 400, 150
# The goals in a window; how many of them, nearest its centre, count as searched; and the most
# routes in it.
WINDOW, CORE, WINDOW_VEHICLES = 100, 80, 12
REVIEW_WINDOWS = 2  # searched in a round that has no new goals; more if the pace is slowed down
PLACE, REVIEW, REFINE, NEW = (0, 0.0), (10, 2.0), (20, 3.0), (100, 10.0)
NEW_SHARE = 0.2  # with a smaller share of new goals, the standing plan needs only local changes
# When time is short, a window's routes need only be shorter than this share of the longest route
# outside it.
BELOW_THE_REST = 0.97


class Windows:
    def __init__(self, view: View, costs: RouteCosts) -> None:
        self._costs, self._effort = costs, view.mission.tuning.search_effort
        self._random = np.random.default_rng([view.mission.seed, view.me, view.number])
        self._reviews = math.ceil(REVIEW_WINDOWS * math.sqrt(pace_of(view.mission).slowdown))
        self._is_large = len(costs.wanted) > WHOLE

    def completed(self, routes: Routes) -> Sliced[Routes]:
        """The routes, with every unassigned goal that fits inserted where it costs least."""
        if len(loose := self._worth_trying(routes)):
            routes = yield from self._whole(routes, loose, PLACE)
        for vehicle in routes if self._is_large else ():
            # A battery that affords no chain may afford a single goal.
            if len(routes[vehicle]):
                continue
            if len(loose := self._within_range(vehicle, self._costs.unplaced(routes))):
                nearest = loose[self._costs.alone_j(vehicle, loose).argsort()[:WINDOW]]
                pieces = list(nearest[:, None])
                routes = yield from self._searched(routes, {vehicle: []}, pieces, PLACE)
        return routes

    def improved(self, routes: Routes, held: Routes) -> Sliced[Routes]:
        """The routes after annealing. `held` is what the vehicles had before `completed`."""
        is_new = np.ones(len(self._costs.points), bool)
        is_new[np.concatenate(list(held.values()))] = False
        in_turn = _in_turn(routes)
        new = in_turn[is_new[in_turn]]
        is_upset = len(new) > NEW_SHARE * len(in_turn)
        if is_upset or len(self._costs.wanted) <= WINDOW:
            effort = NEW if is_upset else REFINE if len(new) else REVIEW
            routes = yield from self._whole(routes, self._worth_trying(routes), effort)
            if not self._is_large:
                return routes
            new = _in_turn(routes)
        elif self._costs.limit_s < math.inf and self._is_large and len(new):
            routes = yield from self._whole(routes, NO_GOALS, REFINE)
        effort = REFINE if len(new) else REVIEW
        for count, centre in enumerate(self._centres(new, in_turn)):
            if count and count % REVIEW_WINDOWS == 0:
                yield
            routes = yield from self._window(routes, centre, effort)
        return routes

    def _centres(self, new: Rows, in_turn: Rows) -> list[int]:
        """The goals to centre windows on: enough to cover the new goals, earliest first.

        With no new goals, a few are picked at random, with a bias towards those that are flown
        soon.
        """
        if not len(new):
            shares = self._random.random(self._reviews * bool(len(in_turn))) ** 2
            return in_turn[(shares * len(in_turn)).astype(int)].tolist()
        centres: list[int] = []
        while len(new):
            centres.append(int(new[0]))
            new = new[1:][~np.isin(new[1:], self._nearest(in_turn, centres[-1], CORE))]
        return centres

    def _whole(self, routes: Routes, loose: Rows, effort: Effort) -> Sliced[Routes]:
        costs = self._costs
        size = math.ceil(len(costs.wanted) / CHAINS) if self._is_large else 1
        cut = {v: cut_at(route, range(size, len(route), size)) for v, route in routes.items()}
        chains = list(loose[:, None])
        if self._is_large and len(loose) > WINDOW // 2:
            # A chain can go only to a vehicle that may take all of it.
            takers = np.packbits([costs.open_to[vehicle][loose] for vehicle in routes], axis=0)
            kinds = np.unique(takers, axis=1, return_inverse=True)[1].ravel()
            chains = []
            for alike in (loose[kinds == kind] for kind in range(kinds.max() + 1)):
                most = max(math.ceil(len(alike) / size), len(alike) * WINDOW // 2 // len(loose))
                chains += [alike[chain] for chain in chains_of(costs.points[alike], most)]
        chains = [chains[index] for index in self._random.permutation(len(chains))]
        return (yield from self._searched(routes, cut, chains, effort))

    def _window(self, routes: Routes, centre: int, effort: Effort) -> Sliced[Routes]:
        costs, loose = self._costs, self._costs.unplaced(routes)
        is_free = np.zeros(len(costs.points), bool)
        is_free[self._nearest(costs.wanted, centre, WINDOW)] = True
        order = self._random.permutation(list(routes)).tolist()
        order.sort(key=lambda vehicle: -is_free[routes[vehicle]].sum())
        cut = {}
        for vehicle in sorted(order[:WINDOW_VEHICLES]):
            free = np.flatnonzero(is_free[routes[vehicle]])
            cut[vehicle] = cut_at(routes[vehicle], np.union1d(free, free + 1))
        return (yield from self._searched(routes, cut, list(loose[is_free[loose], None]), effort))

    def _searched(
        self, routes: Routes, cut: dict[int, list[Rows]], loose: list[Rows], effort: Effort
    ) -> Sliced[Routes]:
        costs, count = self._costs, len(loose) + sum(map(len, cut.values()))
        if not count:
            return routes
        limit_s = costs.limit_s
        for vehicle in routes.keys() - cut.keys() if limit_s < math.inf else ():
            seconds = (yield from costs.total(vehicle, routes[vehicle]))[SECONDS]
            limit_s = max(limit_s, BELOW_THE_REST * seconds)
        pieces = Pieces(costs, cut, loose)
        annealing = yield from pieces.annealing(limit_s, int(self._random.integers(2**63)))
        yield from annealing.run(math.ceil(effort[0] * (count + 5) * self._effort), effort[1])
        return routes | pieces.routes_of(annealing)

    def _worth_trying(self, routes: Routes) -> Rows:
        if not len(loose := self._costs.unplaced(routes)):
            return NO_GOALS
        return np.unique(np.concatenate([self._within_range(v, loose) for v in routes]))

    def _within_range(self, vehicle: int, loose: Rows) -> Rows:
        """The goals in `loose` that the vehicle may take, and can afford by `alone_j`."""
        costs = self._costs
        loose = loose[costs.open_to[vehicle][loose]]
        return loose[costs.alone_j(vehicle, loose) <= costs.budget_j[vehicle]]

    def _nearest(self, goals: Rows, centre: int, count: int) -> Rows:
        metres = np.hypot(*(self._costs.points[goals] - self._costs.points[centre]).T)
        return goals[metres.argsort(kind="stable")[:count]]


def _in_turn(routes: Routes) -> Rows:
    """All vehicles' first goals, then their second, and so on."""
    places = np.concatenate([np.arange(len(route)) for route in routes.values()])
    return np.concatenate(list(routes.values()))[places.argsort(kind="stable")]

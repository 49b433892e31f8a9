"""Improves routes by taking out a few neighbouring goals and placing them again.

Slower and weaker than PyVRP. It serves where PyVRP has no wheel, as on Python 3.10.
"""

from collections.abc import Generator

import numpy as np

from uav_router.team.route_costs import RouteCosts, Routes
from uav_router.team.route_repair import Insertion, trimmed

MOST_REMOVED = 10
ITERATIONS_A_SLICE = 20


class RebuildSearch:
    def __init__(self, costs: RouteCosts, routes: Routes, seed: int) -> None:
        self._costs, self._random = costs, np.random.default_rng(seed)
        self._goals = np.array(sorted(goal for route in routes.values() for goal in route))

    def improve(
        self, routes: Routes, limit_s: float, iterations: int
    ) -> Generator[None, object, Routes]:
        """Its score already holds the time allowed, so it needs no `limit_s`."""
        costs, score = self._costs, self._costs.score(routes)
        for iteration in range(1, iterations + 1):
            centre = costs.points[self._random.choice(self._goals)]
            nearest = self._goals[np.hypot(*(costs.points[self._goals] - centre).T).argsort()]
            removed = self._random.permutation(
                nearest[: self._random.integers(2, MOST_REMOVED + 1)]
            )
            out = removed.tolist()
            rest = {v: [goal for goal in route if goal not in out] for v, route in routes.items()}
            vehicle = int(self._random.choice(costs.vehicles))
            if self._random.random() < 0.3 and rest[vehicle]:
                ends = np.sort(self._random.integers(0, len(rest[vehicle]) + 1, 2))
                rest[vehicle][ends[0] : ends[1]] = rest[vehicle][ends[0] : ends[1]][::-1]
            candidate = Insertion(costs, trimmed(costs, rest)).place_all(out)
            if (candidate_score := costs.score(candidate)) < score:
                routes, score = candidate, candidate_score
            if iteration % ITERATIONS_A_SLICE == 0:
                yield None
        return routes

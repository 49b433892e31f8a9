"""Makes any routes flyable: drops what a battery cannot afford, and places what nobody holds."""

import math
from collections.abc import Iterable

import numpy as np

from uav_router.team.route_costs import OVERDRAFT, RouteCosts, Routes

LATE_W = 1e6  # makes a late second dearer than any detour


def trimmed(costs: RouteCosts, routes: Routes) -> Routes:
    """Each goal at most once, with a vehicle that can reach it and still get home."""
    kept: Routes = {}
    taken: set[int] = set()
    for vehicle in costs.vehicles:
        route = [g for g in routes[vehicle] if costs.allowed[vehicle][g] and g not in taken]
        if route:
            over = costs.slack_j(vehicle, route) < -OVERDRAFT * abs(costs.budget_j[vehicle])
            route = route[: over.argmax()] if over.any() else route
        kept[vehicle] = route
        taken.update(route)
    return kept


def unplaced(costs: RouteCosts, routes: Routes) -> list[int]:
    taken = {goal for route in routes.values() for goal in route}
    return [goal for goal in range(costs.count) if goal not in taken]


class Insertion:
    """Puts goals, one at a time, where they cost least and the battery allows."""

    def __init__(self, costs: RouteCosts, routes: Routes) -> None:
        self._costs = costs
        self.routes = {vehicle: list(route) for vehicle, route in routes.items()}
        self._sums = {vehicle: self._sum_up(vehicle) for vehicle in routes}

    def place_all(self, goals: Iterable[int]) -> Routes:
        for goal in goals:
            self.place(goal)
        return self.routes

    def place(self, goal: int) -> None:
        costs = self._costs
        allowed_s = max(costs.limit_s, *(float(sums[4].sum()) for sums in self._sums.values()))
        best = (math.inf, 0, 0)
        for vehicle, (route, legs_j, spare_j, slack_j, legs_s) in self._sums.items():
            if not costs.allowed[vehicle][goal]:
                continue
            into, out = costs.energy[vehicle].via(route, goal)
            extra = into + out - legs_j
            extra[(extra > slack_j) | (into + costs.escape_j[vehicle][goal] > spare_j)] = math.inf
            if allowed_s < math.inf:
                total_s = legs_s.sum() + np.add(*costs.time[vehicle].via(route, goal)) - legs_s
                extra += LATE_W * np.maximum(total_s - allowed_s, 0)
            place = int(extra.argmin())
            best = min(best, (extra[place], vehicle, place))
        if best[0] < math.inf:
            self.routes[best[1]].insert(best[2], goal)
            self._sums[best[1]] = self._sum_up(best[1])

    def _sum_up(self, vehicle: int) -> tuple[np.ndarray, ...]:
        """For each place in the route: the leg there, the energy left before it, the least
        slack after it, and the leg's time."""
        costs, route = self._costs, self.routes[vehicle]
        legs_j = costs.energy[vehicle].legs(route)
        spare_j = costs.budget_j[vehicle] - (legs_j.cumsum() - legs_j)
        slack_j = np.append(spare_j[1:] - costs.escape_j[vehicle][route], math.inf)
        least_slack_j = np.minimum.accumulate(slack_j[::-1])[::-1]
        legs_s = costs.time[vehicle].legs(route)
        return np.array(route, np.intp), legs_j, spare_j, least_slack_j, legs_s

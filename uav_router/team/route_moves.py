"""Changes to whole routes, which a local search on single goals rarely finds."""

import numpy as np

from uav_router.team.route_costs import RouteCosts, Routes


def rearranged(costs: RouteCosts, routes: Routes) -> Routes:
    """Tries each route on every idle vehicle, and then backwards.

    Backwards matters because the search knows only the mean wind, and the score the present too.
    """
    for vehicle in costs.vehicles:
        route = routes[vehicle]
        if len(route) < 2:
            continue
        takers = [v for v in costs.vehicles if not routes[v] and costs.allowed[v][route].all()]
        offers = sorted((*_best_opening(costs, taker, route), taker) for taker in takers)
        holder = vehicle
        for _, opened, taker in offers[:2]:
            handed = {**routes, holder: [], taker: opened}
            if _is_better(costs, handed, routes, taker):
                routes, holder = handed, taker
        turned = {**routes, holder: routes[holder][::-1]}
        if _is_better(costs, turned, routes, holder):
            routes = turned
    return routes


def _best_opening(costs: RouteCosts, vehicle: int, route: list[int]) -> tuple[float, list[int]]:
    """The route as a ring, entered where it suits this vehicle best."""
    fares, previous = costs.energy[vehicle], np.roll(route, 1)
    ring = fares.between[previous, route]
    totals = ring.sum() - ring + fares.first[route] + fares.last[previous] - fares.idle
    entry = int(totals.argmin())
    return float(totals[entry]), route[entry:] + route[:entry]


def _is_better(costs: RouteCosts, new: Routes, old: Routes, changed: int) -> bool:
    affordable = costs.slack_j(changed, new[changed]).min() >= 0
    return bool(affordable) and costs.score(new) < costs.score(old)

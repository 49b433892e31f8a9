"""Improves routes with PyVRP's local search, a slice at a time."""

import math
from collections.abc import Generator
from typing import Any

import numpy as np
import pyvrp
from pyvrp import search

from uav_router.team.route_costs import Fares, RouteCosts, Routes

SLICE = 20_000  # iterations times goals between pauses, and at most 200 iterations
FORBIDDEN = 1e11
PENALTY = 30  # for each unit over the battery or the time allowed
NEIGHBOURS = 16
WARMTH = 0.3  # at first it accepts a plan worse by this share of an average leg


class PyvrpSearch:
    """Only goals that are on a route take part, so the search starts from a flyable plan."""

    def __init__(self, costs: RouteCosts, routes: Routes, seed: int) -> None:
        self._costs, self._random = costs, pyvrp.RandomNumberGenerator(seed)
        self._goals = sorted(goal for route in routes.values() for goal in route)
        # A unit of energy is about a millisecond of flight, so one penalty suits both limits.
        energy, time = costs.energy[costs.vehicles[0]], costs.time[costs.vehicles[0]]
        self._per_joule = 1000 * float(np.median(time.first / energy.first))
        groups: dict[tuple[int, bytes], list[int]] = {}
        for vehicle in costs.vehicles:
            key = id(costs.energy[vehicle].between), costs.reachable[vehicle][self._goals].tobytes()
            groups.setdefault(key, []).append(vehicle)
        self._profiles = {v: i for i, group in enumerate(groups.values()) for v in group}
        depots = 2 * len(costs.vehicles)
        self._data = pyvrp.ProblemData(
            [pyvrp.Location(0, 0) for _ in range(depots + len(self._goals))],
            [pyvrp.Client(depots + i) for i in range(len(self._goals))],
            [pyvrp.Depot(i) for i in range(depots)],
            self._vehicle_types(routes, math.inf),
            [self._matrix(costs.energy, group, self._per_joule) for group in groups.values()],
            [self._matrix(costs.time, group, 1000) for group in groups.values()],
        )
        self._neighbours = search.compute_neighbours(
            self._data, search.NeighbourhoodParams(num_neighbours=NEIGHBOURS)
        )

    def improve(
        self, routes: Routes, limit_s: float, iterations: int
    ) -> Generator[None, object, Routes]:
        vehicles = self._costs.vehicles
        data = self.problem(routes, limit_s) if limit_s < math.inf else self._data
        shaking = search.PerturbationManager(search.PerturbationParams(1, 15))
        descend = search.LocalSearch(data, self._random, self._neighbours, shaking)
        for operator in search.OPERATORS:
            if operator.supports(data):
                descend.add_operator(operator(data))
        client = {goal: i for i, goal in enumerate(self._goals)}
        tours = [[client[goal] for goal in routes[v] if goal in client] for v in vehicles]
        start = pyvrp.Solution(data, [pyvrp.Route(data, t, i) for i, t in enumerate(tours) if t])
        judge = pyvrp.CostEvaluator([], PENALTY, PENALTY)
        best = current = descend(start, judge, exhaustive=True)
        best_cost = current_cost = judge.penalised_cost(current)
        warmth = WARMTH * abs(current.distance()) / len(self._goals)
        pause_every = min(max(SLICE // len(self._goals), 1), 200)
        for iteration in range(1, iterations + 1):
            candidate = descend(current, judge, exhaustive=False)
            cost = judge.penalised_cost(candidate)
            if cost < current_cost + warmth * (1 - iteration / iterations):
                current, current_cost = candidate, cost
            if cost < best_cost:
                best, best_cost = candidate, cost
            if iteration % pause_every == 0:
                yield None
        return self.routes_of(best)

    def problem(self, routes: Routes, limit_s: float = math.inf) -> pyvrp.ProblemData:
        return self._data.replace(vehicle_types=self._vehicle_types(routes, limit_s))

    def routes_of(self, solution: pyvrp.Solution) -> Routes:
        vehicles = self._costs.vehicles
        found: Routes = {vehicle: [] for vehicle in vehicles}
        for route in solution.routes():
            stops = [self._goals[stop.idx] for stop in route if stop.is_client()]
            found[vehicles[route.vehicle_type()]] = stops
        return found

    def _matrix(self, fares: dict[int, Fares], group: list[int], scale: float) -> Any:
        """Depots 2i and 2i + 1 are where the i-th vehicle is and where it ends."""
        costs, goals, depots = self._costs, self._goals, 2 * len(self._costs.vehicles)
        matrix = np.zeros((depots + len(goals),) * 2)
        matrix[depots:, depots:] = fares[group[0]].between[np.ix_(goals, goals)]
        for i, vehicle in enumerate(costs.vehicles):
            own = fares[vehicle]
            # PyVRP charges nothing for an unused vehicle, so a used one is let off its idle cost.
            rebate = own.idle if fares is costs.energy else 0.0
            matrix[2 * i, depots:] = own.first[goals] - rebate
            matrix[depots:, 2 * i + 1] = own.last[goals]
        matrix = np.minimum(matrix * scale, FORBIDDEN)
        matrix[:, depots + np.flatnonzero(~costs.reachable[group[0]][goals])] = FORBIDDEN
        np.fill_diagonal(matrix, 0)
        return matrix.astype(np.int64)

    def _vehicle_types(self, routes: Routes, limit_s: float) -> list[pyvrp.VehicleType]:
        """PyVRP limits a route's total, so the battery's limit at each goal is approximate here."""
        costs, types = self._costs, []
        for i, vehicle in enumerate(costs.vehicles):
            fares, route = costs.energy[vehicle], routes[vehicle]
            surcharge = np.maximum(costs.escape_j[vehicle] - fares.last, 0)[self._goals]
            most_j = costs.budget_j[vehicle] - float(np.median(surcharge))
            if route:
                most_j = fares.legs(route).sum() + max(costs.slack_j(vehicle, route).min(), 0)
            types.append(
                pyvrp.VehicleType(
                    start_depot=2 * i,
                    end_depot=2 * i + 1,
                    max_distance=max(int((most_j - fares.idle) * self._per_joule), 0),
                    shift_duration=int(min(1000 * limit_s, FORBIDDEN)),
                    profile=self._profiles[vehicle],
                )
            )
        return types

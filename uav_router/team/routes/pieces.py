"""Routes cut into pieces, which makes the routing problem small enough for a table of all pairs.

A piece is some goals in a fixed order. It can go to any vehicle, and be flown either way round.
"""

from collections.abc import Sequence

import numpy as np

from uav_router.planning.goal_distances import Rows, Sliced
from uav_router.team.conditions import JOULES, SECONDS
from uav_router.team.routes.annealing import Annealing, Problem
from uav_router.team.routes.costs import NO_GOALS, Array, RouteCosts, Routes

NEIGHBOURS = 24
NEVER_J = 1e15


class Pieces:
    def __init__(self, costs: RouteCosts, routes: dict[int, list[Rows]], loose: list[Rows]) -> None:
        """`routes` has the pieces of each vehicle that takes part, and `loose` those of nobody."""
        self._costs, self._vehicles = costs, list(routes)
        pieces = [*(piece for route in routes.values() for piece in route), *loose]
        self._counts = [len(route) for route in routes.values()]
        self._sizes = np.array([len(piece) for piece in pieces])
        self._goals = np.concatenate(pieces)
        self._begins = self._sizes.cumsum() - self._sizes
        self._long = np.flatnonzero(self._sizes > 1)
        self._passes = [*pieces, *(pieces[piece][::-1] for piece in self._long)]

    def annealing(self, limit_s: float, seed: int) -> Sliced[Annealing]:
        """Builds the cost tables, and an `Annealing` that starts from the routes as given."""
        costs, count, vehicles = self._costs, len(self._passes), self._vehicles
        turned = np.arange(count)
        turned[self._long], turned[len(self._sizes) :] = (
            turned[len(self._sizes) :].copy(),
            self._long,
        )
        heads = np.array([goals[0] for goals in self._passes])
        legs = yield from costs.goals.distances.among(heads)
        kinds = {costs.kind_of(vehicle): vehicle for vehicle in vehicles}
        hops = np.zeros((len(kinds), 2, count + len(vehicles), count + len(vehicles)), np.float32)
        needs_j = np.zeros((len(vehicles), count), np.float32)
        for kind, sample in enumerate(kinds.values()):
            ahead, back = yield from self._within(sample)
            inside = self._for_passes(np.add, ahead, back)
            hops[kind, :, :count, :count] = (
                costs.hops(sample, legs.pick(turned), heads) + inside[:, None]
            )
            for index, vehicle in enumerate(vehicles):
                if costs.kind_of(vehicle) == costs.kind_of(sample):
                    end = count + index
                    hops[kind, :, end, :count] = (yield from costs.first(vehicle, heads)) + inside
                    hops[kind, :, :count, end] = costs.last(vehicle, heads[turned])
                    hops[kind, :, end, end] = costs.idle(vehicle)
                    needs_j[index] = self._needs_j(vehicle, ahead[JOULES], back[JOULES])
        piece_of = np.minimum(np.arange(count), turned)
        apart_m = np.minimum(legs.metres, legs.metres[turned])  # by their nearest ends
        apart_m = np.minimum(apart_m, apart_m[:, turned])[: len(self._sizes), : len(self._sizes)]
        cruise = costs.fleet[vehicles[0]]
        per_joule_s = 1 / (cruise.table((0.0, 0.0)).per_metre_j[0] * cruise.top_speed(0.0))
        problem = Problem(
            seconds=np.ascontiguousarray(hops[:, SECONDS]),
            joules=np.ascontiguousarray(hops[:, JOULES]),
            needs_j=needs_j,
            budgets_j=np.array([costs.budget_j[vehicle] for vehicle in vehicles], float),
            kinds=np.array([list(kinds).index(costs.kind_of(vehicle)) for vehicle in vehicles]),
            piece_of=piece_of,
            turned=turned,
            sizes=self._sizes,
            neighbours=np.ascontiguousarray(apart_m.argsort(kind="stable")[:, :NEIGHBOURS]),
            limit_s=float(limit_s),
            per_joule_s=float(per_joule_s),
        )
        near_m = np.sort(apart_m)[:, min(2, len(apart_m) - 1)]
        leg_s = float(np.median(near_m)) / cruise.top_speed(0.0)
        return Annealing(problem, self._counts, leg_s, seed)

    def routes_of(self, annealing: Annealing) -> Routes:
        return {
            vehicle: np.concatenate([NO_GOALS, *(self._passes[each] for each in passes)])
            for vehicle, passes in zip(self._vehicles, annealing.best(), strict=True)
        }

    def _within(self, vehicle: int) -> Sliced[tuple[Array, Array]]:
        """For each goal, the cost of the leg to it in its piece: forwards, and backwards."""
        goals, costs = self._goals, self._costs
        ahead, back = np.zeros((2, 2, len(goals)))
        inner = np.delete(np.arange(len(goals)), self._begins)
        legs = yield from costs.goals.distances.along(goals[inner - 1], goals[inner])
        ahead[:, inner] = costs.hops(vehicle, legs, goals[inner])
        back[:, inner - 1] = costs.hops(vehicle, legs.backwards(), goals[inner - 1])
        return ahead, back

    def _needs_j(self, vehicle: int, ahead_j: Array, back_j: Array) -> Array:
        """The energy that must be left after each pass, for the vehicle to have been able to turn
        for home at any goal of that pass."""
        escape_j = self._costs.escape_j(vehicle, self._goals)
        escape_j[~self._costs.open_to[vehicle][self._goals]] = NEVER_J
        ends, spent_j = self._begins + self._sizes - 1, ahead_j.cumsum()
        after_j = np.repeat(spent_j[ends], self._sizes) - spent_j
        spent_j = back_j.cumsum() - back_j
        before_j = spent_j - np.repeat(spent_j[self._begins], self._sizes)
        return self._for_passes(np.maximum, escape_j - after_j, escape_j - before_j)

    def _for_passes(self, combine: np.ufunc, ahead: Array, back: Array) -> Array:
        forwards, backwards = (combine.reduceat(v, self._begins, axis=-1) for v in (ahead, back))
        return np.concatenate([forwards, backwards[..., self._long]], axis=-1)


def cut_at(route: Rows, places: Sequence[int] | Rows) -> list[Rows]:
    return [piece for piece in np.split(route, places) if len(piece)]

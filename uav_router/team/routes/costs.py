"""What routes cost each vehicle of a round. Energy is modelled.

Goals are named by their row in `Goals`. A cost is an array whose first axis holds seconds and
joules.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from uav_router.mission.places import Goal
from uav_router.planning.goal_distances import GoalDistances, Legs, Rows, Sliced
from uav_router.planning.performance import HEADINGS, Performance, heading_of
from uav_router.team.conditions import JOULES, OVERDRAFT, Conditions
from uav_router.team.division import View
from uav_router.team.goal_set import bits_of, unpacked
from uav_router.team.proposal import Score

Array = NDArray[np.float64]
Routes = dict[int, Rows]

NO_GOALS: Rows = np.empty(0, np.intp)
CHANGE_OF_MIND_S = 0.5  # on top of the turn, for a vehicle that is under way


class Goals:
    """All goals that a mission has had, as arrays."""

    def __init__(self, goals: dict[int, Goal], distances: GoalDistances) -> None:
        self.distances, self.numbers = distances, np.array(list(goals), np.intp)
        self.dwell_s = np.array([goal.dwell for goal in goals.values()])
        self.stops = np.array([goal.is_a_stop for goal in goals.values()], bool)
        self.speeds = np.array([goal.speed or math.inf for goal in goals.values()])
        self._order = np.argsort(self.numbers)

    def rows(self, numbers: Sequence[int]) -> Rows:
        found = np.searchsorted(self.numbers, np.array(numbers, np.intp), sorter=self._order)
        return self._order[found]

    def among(self, mask: bytes) -> NDArray[np.bool_]:
        """For each row, whether that goal is in the packed bit mask."""
        return bits_of(unpacked(mask), int(self.numbers.max()) + 1)[self.numbers] > 0


class RouteCosts:
    def __init__(
        self, view: View, fleet: Sequence[Performance], goals: Goals, homes: dict[int, Legs]
    ) -> None:
        """`homes` has the legs from each available vehicle's pad."""
        self._view, self.fleet, self.goals, self._homes = view, fleet, goals, homes
        self.vehicles = view.available
        self._conditions = Conditions(view, self.vehicles)
        self.limit_s, self.points = self._conditions.limit_s, goals.distances.points
        self.wanted = goals.rows(view.to_divide)
        self.budget_j = {vehicle: view.states[vehicle].budget_j for vehicle in self.vehicles}
        is_wanted = np.zeros(len(self.points), bool)
        is_wanted[self.wanted] = True
        self.open_to = {v: is_wanted & ~goals.among(view.states[v].blocked) for v in self.vehicles}

    def kind_of(self, vehicle: int) -> str:
        """The vehicle's airframe. `hops` is the same for all vehicles with that airframe."""
        return self._view.mission.vehicles[vehicle].airframe

    def hops(self, vehicle: int, legs: Legs, ends: Rows) -> Array:
        """The cost of legs to the goals `ends`, with the turn at each, or the stop and dwell."""
        performance = self.fleet[vehicle]
        stay_s = self.goals.dwell_s[ends] + performance.turn_s
        if (stops := self.goals.stops[ends]).any():
            stay_s = stay_s + stops * (performance.stop_s(legs.metres) - performance.turn_s)
        if ((limits := self.goals.speeds[ends]) < math.inf).any():
            stay_s = stay_s + performance.slower_s(legs.metres, limits)
        return self._conditions.flown(performance, legs, stay_s)

    def first(self, vehicle: int, ends: Rows) -> Sliced[Array]:
        """The cost from where the vehicle is to each of these goals, with any take-off."""
        state, performance = self._view.states[vehicle], self.fleet[vehicle]
        place = self._conditions.place_of(vehicle)
        legs = yield from self.goals.distances.from_point(place, ends)
        cost = self.hops(vehicle, legs, ends)
        if not state.airborne:
            return cost + self._conditions.launch(vehicle, performance)[:, None]
        turn = (legs.headings - heading_of(*state.velocity)) * (math.tau / HEADINGS)
        stop_s = math.hypot(*state.velocity) / performance.airframe.max_acceleration_m_s2
        lost_s = stop_s * np.sqrt(2 - 2 * np.cos(turn)) + min(stop_s, CHANGE_OF_MIND_S)
        lost_s[np.isin(self.goals.numbers[ends], state.route[:1])] = 0
        return cost + np.outer([1, performance.hover_w], lost_s)

    def last(self, vehicle: int, starts: Rows) -> Array:
        """The cost from each of these goals until the vehicle has landed."""
        performance, legs = self.fleet[vehicle], self._homes[vehicle].pick(starts).backwards()
        home = self._conditions.flown(performance, legs, np.array(performance.turn_s))
        return home * (self._view.mission.finish == "home") + self._landing(vehicle)[:, None]

    def idle(self, vehicle: int) -> Array:
        """The cost of an empty route. An airborne vehicle still has to end its flight."""
        state = self._view.states[vehicle]
        if not state.airborne:
            return np.zeros(2)
        offset = np.subtract(state.home, state.position) * (self._view.mission.finish == "home")
        home = Legs(np.hypot(*offset), heading_of(*offset), None)
        flown = self._conditions.flown(self.fleet[vehicle], home, np.zeros(()))
        return flown + self._landing(vehicle)

    def escape_j(self, vehicle: int, starts: Rows) -> Array:
        """The energy to get from each of these goals to the ground, in the worst wind."""
        homeward = self._homes[vehicle].pick(starts).backwards()
        return self._conditions.escape_j(vehicle, self.fleet[vehicle], homeward)

    def alone_j(self, vehicle: int, goals: Rows) -> Array:
        """A lower bound on the budget that each goal needs: its dwell, plus its `escape_j`."""
        hover_w = self.fleet[vehicle].hover_w
        return self.escape_j(vehicle, goals) + self.goals.dwell_s[goals] * hover_w

    def metres(self, routes: Routes) -> float:
        """The routes' length in straight lines, from where the vehicles are to where they end."""
        metres = 0.0
        for vehicle, route in routes.items():
            state = self._view.states[vehicle]
            home = [state.home] * (self._view.mission.finish == "home")
            way = np.vstack([state.position, self.points[route], *home])
            metres += np.hypot(*np.diff(way, axis=0).T).sum()
        return metres

    def steps(self, vehicle: int, route: Rows) -> Sliced[Array]:
        """The cost of reaching each goal of a route from the one before."""
        first = yield from self.first(vehicle, route[:1])
        legs = yield from self.goals.distances.along(route[:-1], route[1:])
        return np.hstack([first, self.hops(vehicle, legs, route[1:])])

    def total(self, vehicle: int, route: Rows) -> Sliced[Array]:
        if not len(route):
            return self.idle(vehicle)
        return (yield from self.steps(vehicle, route)).sum(1) + self.last(vehicle, route[-1:])[:, 0]

    def held(self) -> Sliced[Routes]:
        """The standing routes: each goal at most once, and no more than each battery affords."""
        routes, is_free = {}, np.ones(len(self.points), bool)
        for vehicle in self.vehicles:
            named = dict.fromkeys(self._view.states[vehicle].route)
            route = self.goals.rows([goal for goal in named if goal in self._view.goals])
            route = route[(self.open_to[vehicle] & is_free)[route]]
            if len(route):
                spent_j = (yield from self.steps(vehicle, route))[JOULES].cumsum()
                most_j = self.budget_j[vehicle] + OVERDRAFT * abs(self.budget_j[vehicle])
                over = spent_j + self.escape_j(vehicle, route) > most_j
                route = route[: over.argmax()] if over.any() else route
            routes[vehicle], is_free[route] = route, False
        return routes

    def unplaced(self, routes: Routes) -> Rows:
        is_free = np.ones(len(self.points), bool)
        is_free[np.concatenate(list(routes.values()))] = False
        return self.wanted[is_free[self.wanted]]

    def score(self, routes: Routes) -> Sliced[Score]:
        longest_s = energy_j = 0.0
        for vehicle, route in routes.items():
            seconds, joules = yield from self.total(vehicle, route)
            longest_s, energy_j = max(longest_s, seconds), energy_j + joules
        left = len(self.wanted) - sum(map(len, routes.values()))
        return left, round(1000 * max(longest_s - self.limit_s, 0)), round(1000 * energy_j)

    def _landing(self, vehicle: int) -> Array:
        return self._conditions.landing(vehicle, self.fleet[vehicle])

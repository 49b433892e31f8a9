"""What routes cost each vehicle of a round, in modelled joules and in seconds.

Goals go by their place in `View.to_divide`.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from uav_router.airspace.columns import lands_anywhere
from uav_router.airspace.standing import standing_of
from uav_router.mission.places import Point
from uav_router.planning.goal_distances import Legs, goal_distances
from uav_router.planning.performance import (
    HEADINGS,
    HURRY,
    Performance,
    Wind,
    heading_of,
    time_left_s,
)
from uav_router.planning.site_map import site_map_of
from uav_router.team.division import View
from uav_router.team.proposal import Score

Array = NDArray[np.float64]
Routes = dict[int, list[int]]

# A route is cut only once it is this far over, so that noise in the budget does not flap it.
OVERDRAFT = 0.015
CHANGE_OF_MIND_S = 0.5  # on top of the turn, for a vehicle that is under way
LAUNCH_GAP_S, LANDING_GAP_S = 5.5, 9.0  # between two vehicles on pads side by side
WIND_PERSISTS_S = 15.0  # the present wind fades into the mean wind over about this long


class Fares(NamedTuple):
    """One vehicle's costs in one unit. Reaching a goal includes the turn and the dwell there."""

    first: Array
    between: Array
    last: Array
    idle: float  # of an empty route: an airborne vehicle still has to finish

    def legs(self, route: Sequence[int]) -> Array:
        if not len(route):
            return np.array([self.idle])
        onward = self.between[route[:-1], route[1:]]
        return np.concatenate(([self.first[route[0]]], onward, [self.last[route[-1]]]))

    def via(self, route: NDArray[np.intp], goal: int) -> tuple[Array, Array]:
        """The legs into and out of `goal`, for each place in the route where it could go."""
        into = np.concatenate(([self.first[goal]], self.between[route, goal]))
        return into, np.concatenate((self.between[goal, route], [self.last[goal]]))


class RouteCosts:
    def __init__(self, view: View, fleet: Sequence[Performance]) -> None:
        mission = view.mission
        self._view, self._fleet = view, fleet
        self.vehicles = view.available
        self.count = len(view.to_divide)
        self.wind, self.mean_wind = team_wind(view)
        self._time_price = HURRY if mission.objective == "time" else 0.0
        elapsed_s = max(state.elapsed_s for state in view.states.values())
        self.limit_s = 0.0 if self._time_price else max(time_left_s(mission.deadline, elapsed_s), 0)
        self._standing = standing = standing_of(mission, view.edits)
        self._waves = waves_of(self.vehicles, standing.columns.pads, standing.spacing.level_m)
        table = goal_distances(site_map_of(mission, view.edits), view.goals)
        rows = np.array([table.index[goal] for goal in view.to_divide], np.intp)
        self.points = table.points[rows]
        self._between = table.between.pick(np.ix_(rows, rows))
        self._between_m, self._headings, _ = self._between
        self._dwell_s = np.array([view.goals[goal].dwell for goal in view.to_divide])
        self._stops = np.array([view.goals[goal].is_a_stop for goal in view.to_divide], bool)
        states = [view.states[vehicle] for vehicle in self.vehicles]
        places = []
        for state in states:
            # On a level of its own, its height makes no difference to any leg.
            free = state.airborne and not self._standing.exists
            places += [(*state.position, state.level if free else mission.altitude)]
            places += [(*state.home, mission.altitude)]
        legs = table.from_points(places)
        self._shared: dict[str, tuple[Array, Array]] = {}
        self._starts: dict[int, tuple[Array, NDArray[np.intp]]] = {}
        self.energy: dict[int, Fares] = {}
        self.time: dict[int, Fares] = {}
        self.escape_j: dict[int, Array] = {}  # from each goal to the ground, in the worst wind
        self.reachable: dict[int, NDArray[np.bool_]] = {}
        self.allowed: dict[int, NDArray[np.bool_]] = {}  # reachable, and within its battery
        self.budget_j = {vehicle: view.states[vehicle].budget_j for vehicle in self.vehicles}
        for i, vehicle in enumerate(self.vehicles):
            self._price(vehicle, legs.pick((2 * i, rows)), legs.pick((2 * i + 1, rows)))

    def slack_j(self, vehicle: int, route: Sequence[int]) -> Array:
        """What is to spare at each goal, if the vehicle had to turn for home there."""
        spent = self.energy[vehicle].legs(route)[:-1].cumsum()
        return self.budget_j[vehicle] - spent - self.escape_j[vehicle][route]

    def duration_s(self, routes: Routes) -> float:
        return max(float(self.time[v].legs(route).sum()) for v, route in routes.items())

    def score(self, routes: Routes) -> Score:
        left = self.count - sum(map(len, routes.values()))
        late_s = max(self.duration_s(routes) - self.limit_s, 0) if self.limit_s < math.inf else 0
        energy_j = sum(self.energy_j(vehicle, route) for vehicle, route in routes.items())
        return left, round(1000 * late_s), round(1000 * energy_j)

    def energy_j(self, vehicle: int, route: list[int]) -> float:
        """In the mean wind, corrected for the present wind on the legs that come soon."""
        energy = float(self.energy[vehicle].legs(route).sum())
        if not route or self.wind == self.mean_wind:
            return energy
        present, mean = (
            self._fleet[vehicle].table(wind, self._time_price).per_metre_j
            for wind in (self.wind, self.mean_wind)
        )
        start_m, start_headings = self._starts[vehicle]
        metres = np.concatenate(([start_m[route[0]]], self._between_m[route[:-1], route[1:]]))
        headings = np.concatenate(
            ([start_headings[route[0]]], self._headings[route[:-1], route[1:]])
        )
        seconds = self.time[vehicle].legs(route)[:-1] + 1e-6
        fading = np.exp(-(seconds.cumsum() - seconds) / WIND_PERSISTS_S)
        weight = fading * -np.expm1(-seconds / WIND_PERSISTS_S) * WIND_PERSISTS_S / seconds
        return energy + float((weight * (present - mean)[headings] * metres).sum())

    def _price(self, vehicle: int, from_here: Legs, from_home: Legs) -> None:
        metres = from_here.metres, from_home.metres
        headings = from_here.headings, from_home.headings
        mission, state, performance = (
            self._view.mission,
            self._view.states[vehicle],
            self._fleet[vehicle],
        )
        j_m = performance.table(self.mean_wind, self._time_price).per_metre_j
        s_m = 1 / performance.table(self.mean_wind, HURRY).speed
        airframe = mission.vehicles[vehicle].airframe
        if airframe not in self._shared:
            climbs_s, climbs_j = self._between.extras(performance)
            stay_s = self._stay_s(performance, self._between_m)
            between_j = j_m[self._headings] * self._between_m + (
                stay_s * performance.hover_w + climbs_j
            )
            self._shared[airframe] = (
                between_j,
                s_m[self._headings] * self._between_m + (stay_s + climbs_s),
            )
        out_s, out_j = from_here.extras(performance)
        back_s, back_j = from_home.extras(performance, backwards=True)
        self._starts[vehicle] = metres[0], headings[0]
        first_s = self._stay_s(performance, metres[0]) + self._turn_s(vehicle, headings[0])
        homeward = (headings[1] + HEADINGS // 2) % HEADINGS
        returns = mission.finish == "home"
        launch_wait_s, landing_wait_s = self._queue_s(vehicle)
        offset = np.subtract(state.home, state.position)
        for fares, between, per_metre, per_second, launch, landing in (
            (self.energy, 0, j_m, performance.hover_w, performance.launch_j, performance.landing_j),
            (
                self.time,
                1,
                s_m,
                1.0,
                performance.launch_s + launch_wait_s,
                performance.landing_s + landing_wait_s,
            ),
        ):
            first = (
                per_metre[headings[0]] * metres[0] + first_s * per_second + (out_j, out_s)[between]
            )
            last = (
                returns
                * (
                    per_metre[homeward] * metres[1]
                    + performance.turn_s * per_second
                    + (back_j, back_s)[between]
                )
                + landing
            )
            way_home = returns * float(per_metre[heading_of(*offset)] * np.hypot(*offset))
            fares[vehicle] = Fares(
                first if state.airborne else first + launch,
                self._shared[airframe][between],
                last,
                way_home + landing if state.airborne else 0.0,
            )
        worst_j_m = performance.worst_per_metre_j(math.hypot(*self.wind))
        must_return = not lands_anywhere(mission, vehicle)
        self.escape_j[vehicle] = (
            must_return * (worst_j_m * metres[1] + back_j) + performance.landing_j
        )
        reachable = np.isin(self._view.to_divide, self._view.open_to(vehicle))
        alone_j = self.energy[vehicle].first + self.escape_j[vehicle]
        in_range = alone_j <= (1 + OVERDRAFT) * self.budget_j[vehicle]
        self.reachable[vehicle], self.allowed[vehicle] = reachable, reachable & in_range

    def _stay_s(self, performance: Performance, metres: Array) -> Array:
        """What reaching each goal adds to a leg of this length: a turn, or a stop and the dwell."""
        if not self._stops.any():
            return performance.turn_s + self._dwell_s
        speed, rate = performance.top_speed(0.0), performance.airframe.max_acceleration_m_s2
        short_m = np.minimum(metres, speed**2 / rate)  # on a shorter leg it never gets up to speed
        stop_s = 2 * np.sqrt(short_m / rate) - short_m / speed
        return np.where(self._stops, stop_s, performance.turn_s) + self._dwell_s

    def _queue_s(self, vehicle: int) -> tuple[float, float]:
        """Its waits on close pads, if all fly. Those that leave first are to be back first."""
        wave = self._waves[vehicle]
        return LAUNCH_GAP_S * wave, LANDING_GAP_S * (max(self._waves.values()) - wave)

    def _turn_s(self, vehicle: int, headings: NDArray[np.intp]) -> Array:
        """The time lost in turning from the present trajectory to each goal."""
        state, performance = self._view.states[vehicle], self._fleet[vehicle]
        turn = (headings - heading_of(*state.velocity)) * (math.tau / HEADINGS)
        stop_s = math.hypot(*state.velocity) / performance.airframe.max_acceleration_m_s2
        lost_s = stop_s * np.sqrt(2 - 2 * np.cos(turn)) + min(stop_s, CHANGE_OF_MIND_S)
        if state.route and state.route[0] in self._view.to_divide:
            lost_s[self._view.to_divide.index(state.route[0])] = 0
        return lost_s


def waves_of(vehicles: list[int], pads: Sequence[Point], apart_m: float) -> dict[int, int]:
    """Vehicles of one wave stand far enough apart to take off and to land together."""
    waves: dict[int, int] = {}
    for vehicle in vehicles:
        near = {wave for v, wave in waves.items() if math.dist(pads[v], pads[vehicle]) < apart_m}
        waves[vehicle] = next(wave for wave in range(len(near) + 1) if wave not in near)
    return waves


def team_wind(view: View) -> tuple[Wind, Wind]:
    """The present and the mean wind, averaged over the vehicles that feel it."""
    felt = [(*s.wind, *s.mean_wind) for s in view.states.values() if s.wind_known and s.airborne]
    east, north, mean_east, mean_north = np.mean(felt, axis=0).tolist() if felt else [0.0] * 4
    return (east, north), (mean_east, mean_north)

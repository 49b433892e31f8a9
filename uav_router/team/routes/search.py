"""The team's routes for one round: the standing plan, completed, or a better one."""

from collections.abc import Sequence
from dataclasses import replace

from uav_router.mission.levels import keeps_apart, why_no_own_levels
from uav_router.mission.model import Mission
from uav_router.mission.places import Goal
from uav_router.planning.goal_distances import Sliced, distances_to
from uav_router.planning.performance import Performance
from uav_router.planning.site_map import SiteMap, site_map_of
from uav_router.team.division import View
from uav_router.team.messages import Heartbeat
from uav_router.team.proposal import CHANGE, Proposal, Score
from uav_router.team.routes.annealing import compile_now
from uav_router.team.routes.costs import NO_GOALS, Goals, RouteCosts
from uav_router.team.routes.windows import Windows

# What a change must gain to be worth making, beyond the turns that it causes.
GAIN_HOVER_S, GAIN_TIME_SHARE, GAIN_TIME_S = 0.05, 0.02, 1.0
# Where ways are asked for, a vehicle may have to wait until the old holder has given them up.
ASKED_GAIN_HOVER_S, ASKED_GAIN_TIME_S = 4.0, 8.0
WIND_GAIN_SHARE = (
    # The share of the energy that a plan must save if it is no shorter, since a smaller gain
    # depends on the wind staying as it is.
    0.01
)


class RouteSearch:
    def __init__(self, mission: Mission, fleet: Sequence[Performance]) -> None:
        self._fleet = fleet
        self._asks_for_ways = keeps_apart(mission) and bool(why_no_own_levels(mission))
        self._goals: Goals | None = None
        compile_now()

    def goals_on(self, site: SiteMap, goals: dict[int, Goal]) -> Sliced[Goals]:
        """The `Goals` for this map, cached. On a large map, building them takes seconds the first
        time, and again for each new zone."""
        old = self._goals
        if old and old.distances.site is site and len(old.numbers) == len(goals):
            return old
        distances = yield from distances_to(site, list(goals.values()))
        if not old or old.distances.site is not site:
            yield from distances.prepare()
        self._goals = Goals(goals, distances)
        return self._goals

    def costs_of(self, view: View) -> Sliced[RouteCosts]:
        goals = yield from self.goals_on(site_map_of(view.mission, view.edits), view.goals)
        homes = {}
        for vehicle in view.available:
            home = (*view.states[vehicle].home, view.mission.altitude)
            homes[vehicle] = yield from goals.distances.from_home(home)
        return RouteCosts(view, self._fleet, goals, homes)

    def propose(self, view: View) -> Sliced[Proposal]:
        plan: dict[int, tuple[int, ...]] = dict.fromkeys(view.states, ())
        if not view.available or not view.to_divide:
            return Proposal((len(view.to_divide), 0, 0), tuple(view.to_divide), plan)
        costs = yield from self.costs_of(view)
        windows, held = Windows(view, costs), (yield from costs.held())
        standing = yield from windows.completed(held)
        routes = yield from windows.improved(standing, held)
        score = yield from costs.score(routes)
        if any(map(len, held.values())):
            before = yield from costs.score(standing)
            is_shorter = costs.metres(routes) < 0.9999 * costs.metres(standing)
            if not self._pays(score, before, is_shorter):
                routes, score = standing, before
        numbers = costs.goals.numbers
        plan.update({vehicle: tuple(numbers[route].tolist()) for vehicle, route in routes.items()})
        return Proposal(score, tuple(numbers[costs.unplaced(routes)].tolist()), plan)

    def with_fresh_batteries(self, view: View, proposal: Proposal) -> Sliced[Proposal]:
        """Adds the goals that the proposal leaves to further flights, on fresh batteries.

        The vehicles' second flights take as many goals as they can, with no regard to the third
        flights, and so on.
        """
        plan, left = dict(proposal.routes), list(proposal.left)
        for change in range(max(state.spares for state in view.states.values())):
            states = {v: _refreshed(s) for v, s in view.states.items() if s.spares > change}
            later = replace(view, states=states, to_divide=left)
            costs = yield from self.costs_of(later)
            routes = yield from Windows(later, costs).completed(dict.fromkeys(states, NO_GOALS))
            for vehicle, route in routes.items():
                plan[vehicle] += (CHANGE, *costs.goals.numbers[route].tolist()) * bool(len(route))
            before, left = left, costs.goals.numbers[costs.unplaced(routes)].tolist()
            if len(left) in (0, len(before)):
                break
            yield
        return Proposal(proposal.score, tuple(left), plan)

    def _pays(self, new: Score, old: Score, is_shorter: bool) -> bool:
        if new[0] != old[0]:
            return new[0] < old[0]
        time_s, hover_s = GAIN_TIME_S, GAIN_HOVER_S
        if self._asks_for_ways:
            time_s, hover_s = ASKED_GAIN_TIME_S, ASKED_GAIN_HOVER_S
        if old[1] - new[1] > 1000 * time_s + GAIN_TIME_SHARE * old[1]:
            return True
        least = 1000 * hover_s * max(performance.hover_w for performance in self._fleet)
        least = max(least, 0.0 if is_shorter else WIND_GAIN_SHARE * old[2])
        return new[1] <= old[1] and old[2] - new[2] > least


def _refreshed(state: Heartbeat) -> Heartbeat:
    """The state that the vehicle would have on its pad, after a change of battery."""
    return replace(
        state,
        standby="",
        airborne=False,
        position=state.home,
        route=(),
        budget_j=state.fresh_budget_j,
    )

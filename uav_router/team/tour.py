"""The `tour` division: vehicles improve the standing plan, and all adopt the cheapest."""

from uav_router.mission.model import Mission
from uav_router.mission.work import parts_of
from uav_router.planning.goal_distances import Sliced, finished
from uav_router.planning.performance import Performance
from uav_router.planning.site_map import site_map_of
from uav_router.team.division import Exchange, Steps, View
from uav_router.team.flights.search import FlightSearch
from uav_router.team.goal_set import mask_of
from uav_router.team.proposal import Proposal, adopt
from uav_router.team.routes.search import RouteSearch
from uav_router.team.routes.windows import WHOLE

SEARCHED_GOALS = 1200  # goals times searching vehicles; beyond this, vehicles search in turns
# How long a partner that is still heard may take over its search, on a slow computer.
WORK_S_A_GOAL, WORK_S_AN_OBSTACLE = 0.02, 0.1


class Tour:
    def __init__(self, mission: Mission) -> None:
        fleet = [Performance(mission, vehicle) for vehicle in range(len(mission.vehicles))]
        self._flights, self._routes = FlightSearch(fleet), None
        site, parts = site_map_of(mission), dict(enumerate(parts_of(mission)))
        if all(goal.is_a_point for goal in mission.goals):
            self._routes = RouteSearch(mission, fleet)
        if parts:  # on a large map this takes seconds, which are better spent before the start
            prepare = self._routes.goals_on if self._routes else self._flights.ends_for
            finished(prepare(site, parts))

    def __call__(self, view: View) -> Steps:
        values: tuple[int, ...] = ()
        # The flight search is deterministic, so a second vehicle runs it only as a backup.
        if view.me in _searchers(view)[: None if self._routes else 2]:
            values = (yield from self._propose(view)).values()
        work_s = WORK_S_A_GOAL * len(view.goals) + WORK_S_AN_OBSTACLE * len(view.mission.obstacles)
        offers = yield Exchange(values, work_s * max(view.mission.tuning.search_effort, 1))
        return adopt(offers, view)

    def _propose(self, view: View) -> Sliced[Proposal]:
        if not self._routes:
            return (yield from self._flights.propose(view))
        proposal = yield from self._routes.propose(view)
        if not (proposal.left and any(state.spares for state in view.states.values())):
            return proposal
        if len(view.goals) > WHOLE:  # the search for flights needs a table of all pairs
            return (yield from self._routes.with_fresh_batteries(view, proposal))
        return (yield from self._flights.propose(view))


def _searchers(view: View) -> list[int]:
    """The vehicles that search in this round. They take turns from round to round.

    One is enough to review a standing plan. All search for a new plan, unless it is very large.
    """
    held = [goal for state in view.states.values() for goal in state.route]
    loose = set(view.to_divide).difference(held)
    is_routine = len(held) == len(set(held)) and not mask_of(loose) & ~view.left_before
    vehicles = list(view.states)
    count = 1 if is_routine else max(SEARCHED_GOALS // max(len(view.to_divide), 1), 2)
    return [vehicles[(view.number + i) % len(vehicles)] for i in range(min(count, len(vehicles)))]

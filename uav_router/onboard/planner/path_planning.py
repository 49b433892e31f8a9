"""Algorithm 1 of the paper, PathPlanning: fly to the goal that is predicted to cost least, and
choose again after an interval that shrinks with the risk of being wrong."""

import math
from collections.abc import Callable

from uav_router.mission.tuning import Tuning
from uav_router.onboard.messages import PathCosts, PathQuery, PlannedTrajectory
from uav_router.planning.replanning_interval import highest_risk, replanning_interval_s

ASK_AGAIN_S = 2.0


class PathPlanning:
    def __init__(self, tuning: Tuning) -> None:
        self._tuning = tuning
        self.goal: int | None = None
        self._goals: tuple[int, ...] = ()
        self._query = PathQuery(0, (), False)
        self._choose_at = -math.inf

    def query(
        self,
        now: float,
        goals: tuple[int, ...],
        closed_form_j: Callable[[int], float],
        path_to: Callable[[int], PlannedTrajectory | None],
    ) -> PathQuery | None:
        """The candidate paths for the predictor to price; None unless it is time to choose a goal.

        Far goals can be neither the cheapest nor the riskiest, so only the nearest are priced.
        """
        if goals == self._goals and now < self._choose_at:
            return None
        self._goals, self._choose_at = goals, now + ASK_AGAIN_S
        if self.goal not in goals:
            self.goal = None
        nearest = sorted(goals, key=closed_form_j)[: self._tuning.candidates]
        if self.goal is not None and self.goal not in nearest:
            nearest.append(self.goal)
        paths = tuple(path for path in map(path_to, nearest) if path)
        extremes = self._tuning.online_replanning and len(paths) > 1
        self._query = PathQuery(self._query.id + 1, paths, extremes)
        return self._query if paths else None

    def choose(self, now: float, costs: PathCosts) -> None:
        if costs.id != self._query.id or not costs.present_j:
            return
        cheapest = costs.present_j.index(min(costs.present_j))
        self.goal = self._query.paths[cheapest].goals[0]
        self._choose_at = math.inf
        if self._tuning.online_replanning:
            risk = highest_risk(cheapest, costs.worst_j, costs.best_j)
            self._choose_at = now + replanning_interval_s(risk, self._tuning)

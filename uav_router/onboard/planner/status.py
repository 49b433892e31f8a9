"""The planner's status: its task, the energy that it may spend, and what it expects to use."""

import math

from uav_router.mission.model import Mission
from uav_router.onboard.messages import FlightPhase, PlannerStatus, Task
from uav_router.onboard.planner.guidance import Guidance, Moment
from uav_router.onboard.planner.reach import Reach
from uav_router.planning.performance import Performance
from uav_router.team.goal_set import packed

STATUS_PERIOD_S = 1.0


class StatusReport:
    def __init__(
        self, mission: Mission, vehicle: int, performance: Performance, guidance: Guidance
    ) -> None:
        self._performance, self._guidance = performance, guidance
        self._height_m, self._ends_home = mission.height(vehicle), mission.finish == "home"
        self._last, self._sent_at = PlannerStatus(Task.HOLD, False, 0.0, b"", 0.0), -math.inf
        self._predicted: tuple[tuple[object, ...], float] = ((), 0.0)  # for which route, and what

    def step(
        self, moment: Moment, reach: Reach, route: tuple[int, ...], task: Task, turned_back: bool
    ) -> list[PlannerStatus]:
        """The status, when it changes or falls due."""
        now, flight, last = moment.now, moment.flight, self._last
        budget_j = self._budget_j(moment, reach, route)
        affords_flight = budget_j > self._performance.landing_j + self._performance.launch_j
        available = not (turned_back or reach.cut_off) and (flight.airborne or affords_flight)
        blocked = packed(reach.blocked)
        same = (task, available, blocked) == (last.task, last.available, last.blocked)
        if same and now - self._sent_at < STATUS_PERIOD_S - 0.01:
            return []
        predicted_j = self._predict_j(moment, reach, route)
        self._last = PlannerStatus(task, available, budget_j, blocked, predicted_j)
        self._sent_at = now
        return [self._last]

    def _budget_j(self, moment: Moment, reach: Reach, route: tuple[int, ...]) -> float:
        budget_j = reach.reserve.budget_j(moment.flight, moment.estimate)
        plan = self._guidance.handover.plan
        if route and plan and moment.flight.phase == FlightPhase.CRUISE:
            # Rounds charge a dwell in full, so what it has already served is given back.
            served_s = max(moment.now - plan.passes.get(route[0], moment.now), 0)
            budget_j += self._performance.hover_w * min(served_s, reach.map.goals[route[0]].dwell)
        return budget_j

    def _predict_j(self, moment: Moment, reach: Reach, route: tuple[int, ...]) -> float:
        flight, guidance, performance = moment.flight, self._guidance, self._performance
        if not (flight.airborne or route):
            return flight.used_j
        if guidance.choice:  # it knows only its next goal
            route = tuple(goal for goal in route if goal == guidance.choice.goal)
        if self._predicted[0] != (route, flight.airborne):
            plan, wind = guidance.handover.plan, moment.estimate.mean_wind
            price = plan.time_price_w if plan else 0.0
            home = flight.home if self._ends_home else None
            level_j = guidance.builder.expected_j(flight.position[:2], route, home, wind, price)
            to_go_j = level_j + performance.expected_landing_j
            to_go_j += performance.hover_w * sum(reach.map.goals[goal].dwell for goal in route)
            to_go_j += performance.launch_j * max(1 - flight.position[2] / self._height_m, 0)
            total_j = flight.used_j + to_go_j * moment.estimate.drain
            self._predicted = ((route, flight.airborne), total_j)
        return self._predicted[1]

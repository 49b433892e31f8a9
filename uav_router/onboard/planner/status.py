"""The planner's status: its task, the energy that it may spend, and what it expects to use."""

import math

from uav_router.mission.model import Mission
from uav_router.onboard.messages import (
    SHORT_OF_BATTERY,
    FlightPhase,
    PlannerStatus,
    Task,
)
from uav_router.onboard.planner.forecast import Forecast
from uav_router.onboard.planner.guidance import Guidance, Moment
from uav_router.onboard.planner.reach import Reach
from uav_router.planning.performance import Performance
from uav_router.team.goal_set import packed

STATUS_PERIOD_S, FORECAST_PERIOD_S = 1.0, 30.0
# Forecasting a long route is slow, so a forecast is reused while the route's length is within
# LIKE_SHARE of what it was. It lasts STANDS_S_A_GOAL for each goal beyond LONG_ROUTE.
LONG_ROUTE, STANDS_S_A_GOAL, LIKE_SHARE = 30, 0.3, 0.1


class StatusReport:
    def __init__(self, mission: Mission, performance: Performance, guidance: Guidance) -> None:
        self._performance, self._guidance = performance, guidance
        self._forecast = Forecast(mission, performance, guidance)
        self._last, self._sent_at = (
            PlannerStatus(Task.HOLD, "has only begun", 0.0, b"", b"", 0.0, 0.0, 0.0),
            -math.inf,
        )
        self._due_at = self._planned_s = 0.0
        # The last forecast: (its route, whether the vehicle was airborne), and its joules.
        self._predicted: tuple[tuple[tuple[int, ...], bool], float] = (((), False), 0.0)
        self._predicted_at, self._knew_wind = -math.inf, False

    def step(
        self,
        moment: Moment,
        reach: Reach,
        route: tuple[int, ...],
        task: Task,
        turned_back: bool,
        refused: int,
    ) -> list[PlannerStatus]:
        """The status, if it has changed or its period is over."""
        now, flight, last = moment.now, moment.flight, self._last
        budget_j = self._budget_j(moment, reach, route)
        affords_flight = budget_j > self._performance.landing_j + self._performance.launch_j
        standby = ""
        if reach.cut_off:
            standby = "has no way home"
        elif turned_back or not (flight.airborne or affords_flight):
            standby = SHORT_OF_BATTERY
        blocked, lacking = packed(reach.blocked | refused), packed(refused & ~reach.blocked)
        same = (task, standby, blocked) == (last.task, last.standby, last.blocked)
        if same and now - self._sent_at < STATUS_PERIOD_S - 0.01 and (not route or last.due_s):
            return []
        predicted_j = self._predict_j(moment, reach, route)
        price_w = 0.0 if reach.map.standing.exists else self._guidance.time_price_w(moment, route)
        due_s = max(self._due_at - now, 1.0) if route else 0.0
        self._last = PlannerStatus(
            task,
            standby,
            budget_j,
            blocked,
            lacking,
            price_w,
            due_s,
            predicted_j,
            reach.reserve.fresh_budget_j(moment.estimate),
        )
        self._sent_at = now
        return [self._last]

    def _budget_j(self, moment: Moment, reach: Reach, route: tuple[int, ...]) -> float:
        budget_j = reach.reserve.budget_j(moment.flight, moment.estimate)
        plan = self._guidance.handover.plan
        if route and plan and moment.flight.phase == FlightPhase.CRUISE:
            # Rounds charge a dwell in full, so the part already served is added to the budget.
            served_s = max(moment.now - plan.passes.get(route[0], moment.now), 0)
            budget_j += self._performance.hover_w * min(served_s, reach.map.goals[route[0]].dwell)
        return budget_j

    def _forecast_stands(self, moment: Moment, reach: Reach, route: tuple[int, ...]) -> bool:
        """Whether the last forecast still serves for a route that has changed."""
        (before, was_airborne), _ = self._predicted
        if not (route and was_airborne):
            return False
        age_s, is_alike = (
            moment.now - self._predicted_at,
            abs(len(before) / len(route) - 1) < LIKE_SHARE,
        )
        if reach.map.goals[route[0]].line:  # a stretch is flown every few seconds
            return before[-len(route) :] == route and age_s < FORECAST_PERIOD_S
        return is_alike and age_s < STANDS_S_A_GOAL * (len(route) - LONG_ROUTE)

    def _predict_j(self, moment: Moment, reach: Reach, route: tuple[int, ...]) -> float:
        flight = moment.flight
        if not (flight.airborne or route):
            return flight.used_j
        subject = self._forecast.priced(reach, route), flight.airborne
        is_outdated = self._predicted[0] != subject and not self._forecast_stands(
            moment, reach, route
        )
        if is_outdated or moment.estimate.known != self._knew_wind:
            self._predicted_at, self._knew_wind = moment.now, moment.estimate.known
            to_go_j, self._planned_s = self._forecast.of(moment, reach, route)
            self._predicted = subject, flight.used_j + to_go_j * moment.estimate.drain
            self._due_at = moment.now + self._planned_s
        if flight.phase not in (FlightPhase.TAKEOFF, FlightPhase.CRUISE, FlightPhase.SHARED_AIR):
            self._due_at = moment.now + self._planned_s  # it is making no progress on its route
        return self._predicted[1]

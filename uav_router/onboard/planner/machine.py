"""The planner's state machine, which reviews the flight twice a second and whenever it has news."""

import math

from uav_router.mission.model import Mission
from uav_router.onboard.messages import (
    NO_ESTIMATE,
    STEERABLE,
    ActiveTrajectory,
    Assignment,
    Estimate,
    FlightState,
    PathCosts,
    Task,
)
from uav_router.onboard.planner.guidance import Guidance, Moment
from uav_router.onboard.planner.reach import Reach
from uav_router.onboard.planner.status import StatusReport
from uav_router.onboard.planner.task_choice import TaskChoice
from uav_router.planning.performance import Performance
from uav_router.team.goal_set import unpacked

REVIEW_PERIOD_S = 0.5
NO_ASSIGNMENT = Assignment(False, (), 0.0, (), (), False, "", 0)


class Planner:
    HEARS = (FlightState, Estimate, Assignment, ActiveTrajectory, PathCosts)

    def __init__(self, mission: Mission, vehicle: int) -> None:
        self._mission, self._vehicle = mission, vehicle
        self._performance = performance = Performance(mission, vehicle)
        self._reach = Reach(mission, vehicle, performance, (), -math.inf)
        self._tasks = TaskChoice(mission, vehicle)
        self._guidance = Guidance(mission, performance, self._reach)
        self._status = StatusReport(mission, vehicle, performance, self._guidance)
        self._flight: FlightState | None = None
        self._assignment, self._estimate = NO_ASSIGNMENT, NO_ESTIMATE
        self._review_at = -math.inf

    def receive(self, now: float, message: object) -> list[object]:
        if isinstance(message, FlightState):
            old, self._flight = self._flight, message
            if not old or old.phase != message.phase or old.done != message.done:
                self._review_at = now
        elif isinstance(message, Estimate):
            self._estimate = message
        elif isinstance(message, Assignment):
            before, self._assignment = self._assignment, message
            changed = (before.route, before.edits) != (message.route, message.edits)
            if changed or before is NO_ASSIGNMENT:
                self._review_at = now
        elif isinstance(message, ActiveTrajectory):
            self._guidance.handover.hear(message)
        elif isinstance(message, PathCosts) and self._guidance.choice:
            self._guidance.choice.choose(now, message)
            self._review_at = now
            return self.step(now)
        return []

    def step(self, now: float) -> list[object]:
        flight, assignment, tasks = self._flight, self._assignment, self._tasks
        if now < self._review_at - 0.01 or flight is None:
            return []
        self._review_at = now + REVIEW_PERIOD_S
        reach = self._update_reach(now, flight)
        skipped = unpacked(flight.done) | reach.blocked
        route = tuple(goal for goal in assignment.route if not skipped >> goal & 1)
        sent: list[object] = [*tasks.watch_reserve(now, flight, self._estimate, reach, bool(route))]
        task = tasks.choose(now, flight, reach, assignment.decided, bool(route))
        if task != Task.WORK or not flight.available:
            route = ()
        moment = Moment(now, flight, self._estimate, assignment.elapsed_s)
        if flight.phase in STEERABLE and self._guidance.handover.active and task != Task.HOLD:
            sent += self._guidance.steer(moment, route)
        # The pilot judges a trajectory by the task, so the status goes first.
        return [*self._status.step(moment, reach, route, task, tasks.turned_back), *sent]

    def _update_reach(self, now: float, flight: FlightState) -> Reach:
        edits = self._assignment.edits
        if edits != self._reach.map.edits:
            self._reach = Reach(self._mission, self._vehicle, self._performance, edits, now)
            self._guidance.use(self._reach)
        self._reach.update(flight)
        return self._reach

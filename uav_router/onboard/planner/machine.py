"""The planner's state machine, which reviews the flight twice a second and whenever it has news."""

import math

from uav_router.airspace.vehicle_map import Ceded
from uav_router.mission.model import Mission
from uav_router.onboard.messages import (
    NO_ESTIMATE,
    NO_PILOT_STATUS,
    STEERABLE,
    ActiveTrajectory,
    Assignment,
    Estimate,
    FlightState,
    PathCosts,
    PilotStatus,
    Task,
)
from uav_router.onboard.planner.guidance import Guidance, Moment
from uav_router.onboard.planner.reach import Reach
from uav_router.onboard.planner.status import StatusReport
from uav_router.onboard.planner.task_choice import TaskChoice
from uav_router.onboard.planner.way_guidance import Picture, WayGuidance
from uav_router.planning.performance import Performance
from uav_router.planning.trajectory import Trajectory
from uav_router.team.goal_set import mask_of, only, unpacked

REVIEW_PERIOD_S = 0.5
NO_ASSIGNMENT = Assignment(False, (), 0.0, (), (), (), False, "", 0)
REFUSAL_PATIENCE_S = 6.0  # the wait before it gives up goals whose air too few peers can grant


class Planner:
    HEARS = (FlightState, Estimate, Assignment, PilotStatus, ActiveTrajectory, PathCosts)

    def __init__(self, mission: Mission, vehicle: int) -> None:
        self._mission, self._vehicle = mission, vehicle
        self._performance = performance = Performance(mission, vehicle)
        self._reach = Reach(mission, vehicle, performance, (), (), -math.inf)
        self._tasks = TaskChoice(mission, vehicle)
        self._guidance = Guidance(mission, performance, self._reach)
        self._status = StatusReport(mission, performance, self._guidance)
        self._ways = None if self._reach.map.standing.exists else WayGuidance(mission, performance)
        self._pilot, self._ceded, self._all_granted_at = NO_PILOT_STATUS, Ceded(), math.inf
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
        elif isinstance(message, PilotStatus):
            ceded = self._reach.map.standing.ceded(self._vehicle, (p.air for p in message.taken))
            if ceded != self._ceded or message.answered_id != self._pilot.answered_id:
                self._review_at = now
            self._pilot, self._ceded = message, ceded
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
        refused = self._refused(now, reach)
        skipped = unpacked(flight.done) | reach.blocked | refused
        route = only(assignment.route, ~skipped)
        can_ask = self._all_granted_at == now
        only_way = [] if can_ask else [node.point for node in self._pilot.way.nodes[1:]]
        sent: list[object] = [
            *tasks.watch_reserve(now, flight, self._estimate, reach, bool(route), only_way)
        ]
        task = tasks.choose(now, flight, reach, assignment.decided, bool(route))
        if task != Task.WORK or not flight.available:
            route = ()
        moment = Moment(now, flight, self._estimate, assignment.elapsed_s)
        active = self._guidance.handover.active
        if self._ways and active and assignment.decided and task < Task.LAND:
            parked = list(zip(assignment.parked[::2], assignment.parked[1::2], strict=False))
            trajectory = Trajectory.from_flat(active.pieces)
            picture = Picture(reach, self._pilot, trajectory, assignment.partners, parked, can_ask)
            sent += self._ways.steer(moment, picture, route, task)
        elif flight.phase in STEERABLE and active and task != Task.HOLD and not self._ways:
            sent += self._guidance.steer(moment, route)
        # The pilot judges a trajectory by the task, so the status goes first.
        return [*self._status.step(moment, reach, route, task, tasks.turned_back, refused), *sent]

    def _refused(self, now: float, reach: Reach) -> int:
        """The goals whose air the vehicle cannot be granted and does not hold, as a bit mask."""
        refused = reach.refused(self._assignment.partners)
        self._all_granted_at = min(self._all_granted_at, now - 1e-3) if refused else now
        if now - self._all_granted_at < REFUSAL_PATIENCE_S:
            return 0
        return refused & ~mask_of(node.goal for node in self._pilot.way.nodes if node.goal >= 0)

    def _update_reach(self, now: float, flight: FlightState) -> Reach:
        edits, ceded = self._assignment.edits, self._ceded
        if (edits, ceded) != (self._reach.map.edits, self._reach.map.ceded):
            self._reach = Reach(self._mission, self._vehicle, self._performance, edits, ceded, now)
            self._guidance.use(self._reach)
        self._reach.update(flight)
        return self._reach

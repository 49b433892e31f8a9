"""Keeps the pilot supplied with a trajectory along the route, and knows when it needs a new one."""

import math
from typing import NamedTuple

from uav_router.mission.model import Mission
from uav_router.mission.places import Point
from uav_router.onboard.messages import (
    Estimate,
    FlightPhase,
    FlightState,
    PlannedTrajectory,
)
from uav_router.onboard.planner.handover import Handover, Plan
from uav_router.onboard.planner.path_planning import PathPlanning
from uav_router.onboard.planner.reach import Reach
from uav_router.onboard.planner.trajectory_builder import Stops, TrajectoryBuilder
from uav_router.planning.performance import Performance, time_left_s
from uav_router.team.goal_set import unpacked

EXTEND_BELOW = 3  # goals ahead
WIND_CHANGE_M_S = 1.0
HOLD_PATIENCE_S = 30.0  # at a goal that it cannot get within the radius of


class Moment(NamedTuple):
    """What the planner has heard at the time of one review."""

    now: float
    flight: FlightState
    estimate: Estimate
    elapsed_s: float


class Guidance:
    def __init__(self, mission: Mission, performance: Performance, reach: Reach) -> None:
        self._mission, self._performance = mission, performance
        self.handover = Handover()
        self.choice = PathPlanning(mission.tuning) if mission.strategy == "paper" else None
        self._missed: set[int] = set()  # goals that it flew past, and will stop at next time
        self.use(reach)

    def use(self, reach: Reach) -> None:
        self._reach = reach
        self.builder = TrajectoryBuilder(self._mission, reach.map, self._performance)
        self.handover.forget()

    def steer(self, moment: Moment, route: tuple[int, ...]) -> list[object]:
        if not (self.choice and route):
            return self._follow(moment, route)
        query = self.choice.query(
            moment.now,
            route,
            lambda goal: self._closed_form_j(moment, goal),
            lambda goal: self._trial(moment, goal),
        )
        sent: list[object] = [query] if query else []
        goal = self.choice.goal
        return sent if goal is None else sent + self._follow(moment, (goal,))

    def points(self, flight: FlightState, route: tuple[int, ...]) -> list[Point]:
        """From where it is, through the goals, to where it ends."""
        goals = self._reach.map.goals
        points = [flight.position[:2], *((goals[goal].x, goals[goal].y) for goal in route)]
        return [*points, flight.home] if self._mission.finish == "home" else points

    def time_price_w(self, moment: Moment, route: tuple[int, ...]) -> float:
        goals = self._reach.map.goals
        left_s = time_left_s(self._mission.deadline, moment.elapsed_s)
        left_s -= self._performance.landing_s + sum(goals[goal].dwell for goal in route)
        points = self.points(moment.flight, route) if left_s < math.inf else []
        return self.builder.time_price_w(points, moment.estimate.wind, left_s)

    def _follow(self, moment: Moment, route: tuple[int, ...]) -> list[object]:
        now, flight, handover = moment.now, moment.flight, self.handover
        returning = not route and flight.phase == FlightPhase.RETURNING
        homeward = self._mission.finish == "home" or returning
        if not route and not homeward:
            return []  # the pilot stops, and parks or lands
        if handover.awaits_answer(now):
            return []
        if handover.untaken and handover.note_refusal(bool(route)):
            self._reach.give_up(route[0])
        plan = handover.flown_plan
        ahead = [goal for goal in plan.stops.goals if goal in route] if plan else []
        if plan and ahead and self._is_overdue(now, ahead[0], plan):
            plan = None
        stops = self.builder.stops(route, flight.home if homeward else None, self._missed)
        if plan and self._still_serves(moment, plan, stops):
            return []
        return self._plan(moment, route, stops, smooth=bool(ahead) and ahead[0] == route[0])

    def _is_overdue(self, now: float, goal: int, plan: Plan) -> bool:
        """Whether the vehicle flew past a goal without a visit, and has to go back."""
        vehicle_map, late_s = self._reach.map, now - plan.passes[goal]
        if plan.stops.targets[plan.stops.goals.index(goal)].tolerance:
            if late_s > 0.5:
                self._missed.add(goal)
            return late_s > 0.5
        waits_for_air = len(vehicle_map.way_to_goal(goal) or ()) > 1
        if late_s > vehicle_map.goals[goal].dwell + HOLD_PATIENCE_S and not waits_for_air:
            self._reach.give_up(goal)
        return False

    def _still_serves(self, moment: Moment, plan: Plan, wanted: Stops) -> bool:
        flight, wind, performance = moment.flight, moment.estimate.wind, self._performance
        done = unpacked(flight.done)
        passed = sum(done >> goal & 1 for goal in plan.stops.goals)
        goals, targets = plan.stops.goals[passed:], plan.stops.targets[passed:]
        if goals and wanted.goals[:1] == goals[:1]:
            braking_s = math.hypot(*flight.velocity) / performance.airframe.max_acceleration_m_s2
            if plan.passes[goals[0]] - moment.now < braking_s + self.handover.lead_s + 0.3:
                return True  # committed to this goal; what follows is planned after the visit
        if targets != wanted.targets[: len(targets)] or goals != wanted.goals[: len(goals)]:
            return False
        if len(targets) < min(len(wanted.targets), EXTEND_BELOW):
            return False
        if math.dist(wind, plan.wind) > WIND_CHANGE_M_S:
            new, old = (performance.table(w, plan.time_price_w).speed for w in (wind, plan.wind))
            return bool(abs(new - old).max() < 0.25)
        return True

    def _plan(
        self, moment: Moment, route: tuple[int, ...], stops: Stops, smooth: bool
    ) -> list[object]:
        now, wind, price = moment.now, moment.estimate.wind, self.time_price_w(moment, route)
        flying, earliest = self.handover.ahead(now), now + self.handover.lead_s
        if smooth:
            earliest = flying.straight_from(earliest)
        found = self.builder.fly(flying, earliest, stops, wind, price)
        if found is None or (route and not stops.goals):
            if route:
                self._reach.give_up(route[0])
            return []
        trajectory, passes = found
        plan = Plan(stops, dict(zip(stops.goals, passes, strict=False)), wind, price)
        return [self.handover.send(now, plan, trajectory)]

    def _trial(self, moment: Moment, goal: int) -> PlannedTrajectory | None:
        """The trajectory that the vehicle would fly if it chose this goal, or None."""
        handover, wind = self.handover, moment.estimate.wind
        flying = handover.ahead(moment.now)
        if handover.active and handover.active.goals == (goal,):
            return PlannedTrajectory(0, (goal,), flying.flat())
        stops = self.builder.stops((goal,), None, self._missed)
        price = self.builder.time_price_w((), wind, math.inf)
        earliest = moment.now + handover.lead_s
        found = stops.goals and self.builder.fly(flying, earliest, stops, wind, price)
        if not found:
            self._reach.give_up(goal)
            return None
        return PlannedTrajectory(0, (goal,), found[0].flat())

    def _closed_form_j(self, moment: Moment, goal: int) -> float:
        place, (x, y, _) = self._reach.map.goals[goal], moment.flight.position
        return self.builder.full_thrust.leg_j(place.x - x, place.y - y, moment.estimate.wind)

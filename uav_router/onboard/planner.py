"""The planner: decides what the vehicle does next, and hands the pilot the trajectory for it."""

import math
from dataclasses import dataclass

from uav_router.mission.model import Mission, Point
from uav_router.onboard.messages import (
    NO_ESTIMATE,
    Assignment,
    Course,
    Estimate,
    Event,
    FlightState,
    Intent,
    Leg,
    Outlook,
    PathCosts,
    Phase,
)
from uav_router.onboard.path_planning import PathPlanning
from uav_router.onboard.reserve import ReserveGuard
from uav_router.planning.chart import Chart
from uav_router.planning.columns import COLUMN_PATIENCE_S, lands_anywhere
from uav_router.planning.legs import Legs, Stops
from uav_router.planning.performance import Performance, Wind, time_left_s
from uav_router.planning.trajectory import Trajectory
from uav_router.team.goal_set import mask_of, packed, unpacked

OUTLOOK_PERIOD_S = 1.0
REVIEW_PERIOD_S = 0.5
SHORTEST_LEAD_S, LONGEST_LEAD_S = 0.1, 3.0  # from planning a change until it takes effect
ECHO_WAIT_S = 0.4
MOST_REFUSALS = 8
EXTEND_BELOW = 3  # goals ahead
WIND_CHANGE_M_S = 1.0
HOLD_PATIENCE_S = 30.0  # at a goal that it cannot get within the radius of
STEERABLE = (Phase.CRUISE, Phase.RETURNING, Phase.PARKED)


@dataclass(slots=True)
class _Sent:
    id: int
    at: float
    stops: Stops
    passes: dict[int, float]  # when it reaches each goal
    wind: Wind
    time_price_w: float


class Planner:
    HEARS = (FlightState, Estimate, Assignment, Course, PathCosts)

    def __init__(self, mission: Mission, vehicle: int) -> None:
        self._mission, self._vehicle = mission, vehicle
        self._craft = Performance(mission, vehicle)
        self._choice = PathPlanning(mission.tuning) if mission.strategy == "paper" else None
        self._flight: FlightState | None = None
        self._assignment: Assignment | None = None
        self._course: Course | None = None
        self._estimate = NO_ESTIMATE
        self._sent: _Sent | None = None
        self._outlook = Outlook(Intent.WAIT, False, 0.0, b"", 0.0)
        self._review_at = self._outlook_at = self._charted_at = -math.inf
        self._lead_s, self._refusals, self._echoed = SHORTEST_LEAD_S, 0, 0
        self._height_m = mission.height(vehicle)
        self._missed: set[int] = set()
        self._given_up = 0
        self._turned_back = False
        self._predicted: tuple[tuple[object, ...], float] = ((), 0.0)
        self._use_chart(Chart(mission, vehicle))

    def receive(self, now: float, message: object) -> list[object]:
        if isinstance(message, FlightState):
            old, self._flight = self._flight, message
            if not old or old.phase != message.phase or old.done != message.done:
                self._review_at = now
        elif isinstance(message, Estimate):
            self._estimate = message
        elif isinstance(message, Assignment):
            before, self._assignment = self._assignment, message
            if not before or (before.route, before.edits) != (message.route, message.edits):
                self._review_at = now
        elif isinstance(message, Course):
            self._course = message
            if message.id > self._echoed:
                self._echoed, self._refusals = message.id, 0
                self._lead_s = max(0.97 * self._lead_s, SHORTEST_LEAD_S)
        elif isinstance(message, PathCosts) and self._choice:
            self._choice.choose(now, message)
            self._review_at = now
            return self.step(now)
        return []

    def step(self, now: float) -> list[object]:
        flight, assignment = self._flight, self._assignment
        if now < self._review_at - 0.01 or flight is None:
            return []
        self._review_at = now + REVIEW_PERIOD_S
        sent: list[object] = []
        if assignment and assignment.edits != self._chart.edits:
            self._use_chart(Chart(self._mission, self._vehicle, assignment.edits))
            self._charted_at, self._given_up = now, 0
        if self._surveyed != flight.home:
            self._survey(flight)
        skip = unpacked(flight.done) | self._blocked | self._given_up
        route = tuple(g for g in assignment.route if not skip >> g & 1) if assignment else ()
        intent = self._decide(now, flight, route, sent)
        if intent != Intent.WORK or not flight.available:
            route = ()
        if flight.phase in STEERABLE and self._course and intent != Intent.WAIT:
            sent += self._steer(now, flight, route, intent)
        return self._report(now, flight, route, intent) + sent

    def _use_chart(self, chart: Chart) -> None:
        self._chart, self._surveyed, self._sent = chart, (math.nan, math.nan), None
        self._legs = Legs(self._mission, chart, self._craft)
        self._guard = ReserveGuard(self._mission, self._vehicle, chart, self._craft)

    def _survey(self, flight: FlightState) -> None:
        """Which goals it can reach, and whether it can still get home."""
        self._surveyed, here, base = flight.home, flight.position[:2], flight.home
        self._cut_off = False
        if lands_anywhere(self._mission, self._vehicle) and flight.airborne:
            base = self._chart.doorway(here) or here
        elif flight.airborne:
            self._cut_off = not self._chart.leads_home(here, base)
        self._blocked = mask_of(self._chart.blocked_from(base))

    def _decide(
        self, now: float, flight: FlightState, route: tuple[int, ...], events: list[object]
    ) -> Intent:
        if not flight.airborne:
            # `tour` gives out only what a battery allows, so it may send the vehicle out again.
            self._turned_back &= self._mission.strategy != "tour" or flight.phase == Phase.PARKED
        elif self._cut_off:  # another's landing column soon goes; a zone stays
            passing = self._chart.landings_above and now < self._charted_at + COLUMN_PATIENCE_S
            return Intent.WAIT if passing else Intent.LAND_NOW
        elif (
            not self._turned_back
            and flight.phase != Phase.LANDING
            and self._guard.must_turn_back(flight, self._estimate)
        ):
            self._turned_back = True
            if route:
                text = f"gives its goals back with {flight.battery:.0%} of its battery left"
                events.append(Event(now, self._vehicle, "battery", text))
        if self._turned_back:
            return Intent.FINISH if lands_anywhere(self._mission, self._vehicle) else Intent.HOME
        if not (self._assignment and self._assignment.decided):
            return Intent.WAIT
        return Intent.WORK if route else Intent.FINISH

    def _steer(
        self, now: float, flight: FlightState, route: tuple[int, ...], intent: Intent
    ) -> list[object]:
        assert self._course
        sent: list[object] = []
        if self._choice and route:
            query = self._choice.query(
                now,
                route,
                lambda goal: self._closed_form_j(flight, goal),
                lambda g: self._try(now, g),
            )
            sent += [query] if query else []
            if self._choice.goal is None:
                return sent
            route = (self._choice.goal,)
        homeward = self._mission.finish == "home" or (not route and flight.phase == Phase.RETURNING)
        if not route and not homeward:
            return sent  # the pilot stops, and parks or lands
        last = self._sent
        flying = last is not None and last.id == self._course.id
        if last and not flying and last.id > self._echoed:
            if now < last.at + self._lead_s + ECHO_WAIT_S:
                return sent
            self._note_refusal(route)
        ahead = [goal for goal in last.stops.goals if goal in route] if last and flying else []
        if last and ahead and self._is_overdue(now, flight, ahead[0], last):
            flying = False
        stops = self._legs.stops(route, flight.home if homeward else None, self._missed)
        if last and flying and self._still_serves(now, flight, last, stops):
            return sent
        return sent + self._plan(
            now, flight, route, stops, smooth=bool(ahead) and ahead[0] == route[0]
        )

    def _note_refusal(self, route: tuple[int, ...]) -> None:
        """Mostly the leg came too late. If that is not it, the goal goes back to the team."""
        self._lead_s = min(2 * self._lead_s, LONGEST_LEAD_S)
        self._refusals += 1
        if self._refusals >= MOST_REFUSALS and route:
            self._given_up, self._refusals = self._given_up | 1 << route[0], 0

    def _is_overdue(self, now: float, flight: FlightState, goal: int, last: _Sent) -> bool:
        """Whether it flew past a goal without a visit, and has to go back."""
        late_s = now - last.passes[goal]
        if last.stops.targets[last.stops.goals.index(goal)].tolerance:
            if late_s > 0.5:
                self._missed.add(goal)
            return late_s > 0.5
        waits_for_turn = len(self._chart.approach(self._chart.aim(goal)) or ()) > 1
        if late_s > self._chart.goals[goal].dwell + HOLD_PATIENCE_S and not waits_for_turn:
            self._given_up |= 1 << goal
        return False

    def _still_serves(self, now: float, flight: FlightState, last: _Sent, wanted: Stops) -> bool:
        done = unpacked(flight.done)
        passed = sum(done >> goal & 1 for goal in last.stops.goals)
        goals, targets = last.stops.goals[passed:], last.stops.targets[passed:]
        if goals and wanted.goals[:1] == goals[:1]:
            braking_s = math.hypot(*flight.velocity) / self._craft.airframe.max_acceleration_m_s2
            if last.passes[goals[0]] - now < braking_s + self._lead_s + 0.3:
                return True  # committed to this goal; what follows is planned after the visit
        if targets != wanted.targets[: len(targets)] or goals != wanted.goals[: len(goals)]:
            return False
        if len(targets) < min(len(wanted.targets), EXTEND_BELOW):
            return False
        wind = self._estimate.wind
        if math.dist(wind, last.wind) > WIND_CHANGE_M_S:
            speeds = (self._craft.table(w, last.time_price_w).speed for w in (wind, last.wind))
            return bool(abs(next(speeds) - next(speeds)).max() < 0.25)
        return True

    def _plan(
        self, now: float, flight: FlightState, route: tuple[int, ...], stops: Stops, smooth: bool
    ) -> list[object]:
        assert self._course and self._assignment
        course, wind = Trajectory.from_flat(self._course.pieces).since(now), self._estimate.wind
        left_s = time_left_s(self._mission.deadline, self._assignment.elapsed_s)
        left_s -= self._craft.landing_s + sum(self._chart.goals[goal].dwell for goal in route)
        price = self._legs.time_price_w(self._points(flight, route), wind, left_s)
        earliest = course.straight_from(now + self._lead_s) if smooth else now + self._lead_s
        found = self._legs.fly(course, earliest, stops, wind, price)
        if found is None or (route and not stops.goals):
            self._given_up |= mask_of(route[:1])
            return []
        number = max(self._sent.id if self._sent else 0, self._echoed) + 1
        self._sent = _Sent(
            number, now, stops, dict(zip(stops.goals, found[1], strict=False)), wind, price
        )
        return [Leg(number, stops.goals, found[0].flat())]

    def _try(self, now: float, goal: int) -> Leg | None:
        """The trajectory that choosing this goal would mean."""
        assert self._course
        course = Trajectory.from_flat(self._course.pieces).since(now)
        if self._course.goals == (goal,):
            return Leg(0, (goal,), course.flat())
        stops, wind = self._legs.stops((goal,), None, self._missed), self._estimate.wind
        price = self._legs.time_price_w((), wind, math.inf)
        found = stops.goals and self._legs.fly(course, now + self._lead_s, stops, wind, price)
        if not found:
            self._given_up |= 1 << goal
            return None
        return Leg(0, (goal,), found[0].flat())

    def _closed_form_j(self, flight: FlightState, goal: int) -> float:
        place, (x, y, _) = self._chart.goals[goal], flight.position
        return self._legs.full_thrust.leg_j(place.x - x, place.y - y, self._estimate.wind)

    def _points(self, flight: FlightState, route: tuple[int, ...]) -> list[Point]:
        goals = self._chart.goals
        points = [flight.position[:2], *((goals[goal].x, goals[goal].y) for goal in route)]
        return [*points, flight.home] if self._mission.finish == "home" else points

    def _report(
        self, now: float, flight: FlightState, route: tuple[int, ...], intent: Intent
    ) -> list[object]:
        craft, old = self._craft, self._outlook
        # Rounds charge a dwell in full, so what it has already served is given back.
        budget_j = self._guard.budget_j(flight, self._estimate)
        if route and self._sent and flight.phase == Phase.CRUISE:
            served_s = now - self._sent.passes.get(route[0], now)
            budget_j += craft.hover_w * min(max(served_s, 0), self._chart.goals[route[0]].dwell)
        needed_j = craft.landing_j + craft.launch_j
        fit = not (self._turned_back or self._cut_off) and (flight.airborne or budget_j > needed_j)
        blocked = packed(self._blocked | self._given_up)
        same = (intent, fit, blocked) == (old.intent, old.available, old.blocked)
        if same and now - self._outlook_at < OUTLOOK_PERIOD_S - 0.01:
            return []
        self._outlook_at = now
        self._outlook = Outlook(intent, fit, budget_j, blocked, self._predict_j(flight, route))
        return [self._outlook]

    def _predict_j(self, flight: FlightState, route: tuple[int, ...]) -> float:
        if not (flight.airborne or route):
            return flight.used_j
        if self._choice:  # it knows only its next goal
            route = tuple(goal for goal in route if goal == self._choice.goal)
        if self._predicted[0] != (route, flight.airborne):
            craft, wind = self._craft, self._estimate.mean_wind
            price = self._sent.time_price_w if self._sent else 0.0
            to_go_j = (
                self._legs.along(self._points(flight, route), wind, price)[0] + craft.landing_j
            )
            to_go_j += craft.hover_w * sum(self._chart.goals[goal].dwell for goal in route)
            to_go_j += craft.launch_j * max(1 - flight.position[2] / self._height_m, 0)
            self._predicted = (
                (route, flight.airborne),
                flight.used_j + to_go_j * self._estimate.drain,
            )
        return self._predicted[1]

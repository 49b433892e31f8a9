"""Cruising in a mission with standing grants: anywhere on its own level, as the planner steers."""

import math
from collections.abc import Generator
from functools import partial

from uav_router.airspace.crossing import TURNING_S, VISIT_SPARE_S
from uav_router.airspace.vehicle_map import VehicleMap
from uav_router.airspace.volumes import air_along
from uav_router.mission.places import Point, Point3
from uav_router.onboard.messages import (
    LEVEL_PHASES,
    STEERABLE,
    FlightPhase,
    PlannedTrajectory,
    Task,
)
from uav_router.onboard.pilot.booking import Booking
from uav_router.onboard.pilot.ground_and_back import Question, Script, climb_on, keep_to_way, land
from uav_router.onboard.pilot.landing_out import (
    BESIDE_THE_PADS,
    CONSENT_S,
    is_clear_beneath,
    land_out,
    why_no_way_home,
)
from uav_router.onboard.pilot.state import PilotState
from uav_router.onboard.reserve import WALL_PATIENCE_S, to_spare_column_j
from uav_router.planning.steering import Steering, Target
from uav_router.planning.trajectory import Trajectory, are_whole_pieces
from uav_router.planning.way import WayNode

LEAD_S = 0.1  # before a change of course takes effect
PLANNER_PATIENCE_S = 1.5  # then the pilot finds its own way home


class OwnLevel:
    def __init__(self, state: PilotState) -> None:
        self._state = state
        self._steering = state.map.steering(state.performance)
        self._braking: Trajectory | None = None
        self._held_on: VehicleMap | None = None

    def consider(self, now: float, planned: object) -> None:
        """Flies the planner's trajectory if it continues the present setpoint and stays clear."""
        state, setpoint = self._state, self._state.setpoint
        if not isinstance(planned, PlannedTrajectory):
            return
        returning = state.phase == FlightPhase.RETURNING
        wanted = state.task() is Task.WORK if planned.goals else returning
        sound = are_whole_pieces(planned.pieces) and state.map.goals.keys() >= set(planned.goals)
        if wanted and sound and state.phase in STEERABLE:
            trajectory = Trajectory.from_flat(planned.pieces).since(now)
            level = all(math.dist(p[7:], (state.map.level, 0, 0)) < 1e-3 for p in trajectory.pieces)
            if (
                level
                and setpoint.joins(now, trajectory)
                and state.map.keeps_clear(trajectory.outline())
            ):
                setpoint.follow(trajectory, planned.id, planned.goals)

    def use_new_map(self) -> None:
        state, old_steering = self._state, self._steering
        self._steering = state.map.steering(state.performance)
        ahead = state.setpoint.trajectory.since(state.now).outline()
        in_zone = state.map.site.zones_at(ahead[0])
        if state.phase in LEVEL_PHASES and (in_zone or not state.map.keeps_clear(ahead)):
            # Its trajectory is safe on the old map, so that is where to find room to stop.
            self.brake(old_steering)

    def forget(self) -> None:
        """Does nothing: with standing grants, no way is held from one flight to the next."""

    def has_work(self) -> bool:
        return bool(self._state.setpoint.goals)

    def way_up(self) -> list[Point3] | None:
        way = self._way_to(self._state.stands_at)
        return way and way[::-1]

    def is_shared(self, way: list[Point3]) -> bool:
        """Whether a way up or down is in shared air, which is the vehicle's only in its slots."""
        vehicle_map = self._state.map
        at_pad = vehicle_map.pad in (way[0][:2], way[-1][:2])
        return at_pad and vehicle_map.vehicle in vehicle_map.columns.shared

    def rejoin(self) -> Generator[None, None, tuple[bool, Booking]]:
        """After a hand-back: climbs or descends straight to the vehicle's own level.

        Returns whether it got there, and the booking of that air.
        """
        state = self._state
        state.phase, way = (
            FlightPhase.TAKEOFF,
            [state.setpoint.end, (*state.setpoint.end[:2], state.map.level)],
        )
        may_descend = is_clear_beneath(state)  # it can seek another spot only from its level
        column = [max(way, key=lambda point: point[2]), state.way_down(way[0])[1]]
        booking, give_up_at = Booking(state, air_along(column), timed=False), state.now + CONSENT_S
        while not booking.is_ready():
            if state.now > give_up_at:
                booking.force(column, "it has been handed back away from its level")
            yield
        state.air.release_all(but=[booking.ticket])
        state.follower.start(state.now, [WayNode(point) for point in way])
        planned_s = abs(way[1][2] - way[0][2]) / state.performance.airframe.descent_m_s
        if not (yield from climb_on(state, booking, planned_s, may_descend)):
            return False, booking
        # It may be in another vehicle's column, so it keeps the booking until it has moved out.
        state.phase = FlightPhase.HOLDING
        self.hold()
        while state.now < state.setpoint.trajectory.end_time:
            yield
        booking.cancel()
        return True, booking

    def fly(self) -> Script:
        """Cruises at the vehicle's level for as long as it has a task, and then lands."""
        state, homeward_since = self._state, math.inf
        refused = False  # it was not granted a way down here
        while True:
            task = state.task()
            refused &= task is not Task.WORK
            if task is Task.LAND:
                yield from land_out(state, self, urgent=True)
                return
            if task is Task.FINISH and not refused:
                if (yield from land_out(state, self, urgent=False)):
                    return
                refused = True
            elif task is Task.RETURN or task is Task.FINISH:
                state.phase, homeward_since = FlightPhase.RETURNING, min(homeward_since, state.now)
                if (yield from self._head_home(state.now - homeward_since)):
                    return
            elif task is Task.HOLD:
                state.phase, homeward_since = FlightPhase.HOLDING, math.inf
                self.hold()
            else:
                state.phase, homeward_since = FlightPhase.CRUISE, math.inf
                yield from self.work()
            yield

    def work(self) -> Script:
        """One tick of cruise, or the whole of a visit in shared air or at another height."""
        state, setpoint = self._state, self._state.setpoint
        if not setpoint.goals or state.now < setpoint.trajectory.end_time:
            return
        number = setpoint.goals[-1]
        way = state.map.way_to_goal(number)
        if not way or len(way) == 1 or state.done >> number & 1 or not setpoint.ends_at(way[0][:2]):
            return
        goal = state.map.goals[number]
        stay_s = goal.dwell + TURNING_S * (goal.heading is not None)
        crossing = state.crossings.visit(way, stay_s)
        booking = Booking(state, crossing.air, timed=True)
        while not booking.is_ready():
            yield
            if (
                state.task() is not Task.WORK
                or number not in setpoint.goals
                or not setpoint.rests_at(state.now, way[0][:2])
            ):
                booking.cancel()
                return
        state.phase = FlightPhase.SHARED_AIR
        yield from self._pass(crossing.nodes, booking, (number,))
        leave_at = state.now + stay_s + VISIT_SPARE_S / 2
        while not state.done >> number & 1 and state.now < leave_at:
            if state.task() >= Task.RETURN or state.map.aim(number) is None:
                break
            yield
        yield from self._pass(state.crossings.visit(way[::-1], 0.0).nodes, booking)
        booking.cancel()
        state.phase = FlightPhase.CRUISE

    def brake(self, steering: Steering | None = None) -> None:
        """Stops the vehicle as soon as a straight stop is clear. A second call changes nothing."""
        state, setpoint = self._state, self._state.setpoint
        if setpoint.trajectory is not self._braking or setpoint.goals:
            trajectory = setpoint.trajectory.since(state.now)
            self._braking = (steering or self._steering).stop(trajectory, state.now + LEAD_S)
            setpoint.follow(self._braking)

    def hold(self) -> None:
        """Brakes, and steps out of any zone or column that has appeared where it stops."""
        state, setpoint = self._state, self._state.setpoint
        if setpoint.trajectory is self._braking and self._held_on is state.map:
            return
        self.brake()
        self._held_on, end = state.map, setpoint.trajectory.end
        closed = state.map.approach(end) != [end] or state.map.site.zones_at(end)
        if closed and (leaving := state.map.way_in(end)):
            self.steer_to(leaving[-1])
            self._braking = setpoint.trajectory

    def way_to_spot(self, spot: Point) -> list[Point3] | None:
        """Steers for a landing spot. Returns the one point above it, where the descent starts.

        None if no trajectory leads there.
        """
        return [(*spot, self._state.map.level)] if self.steer_to(spot) else None

    def way_down_nearby(self, within_m: float) -> list[Point3] | None:
        """Like `way_to_spot`, for one of the vehicle's own columns that lies within `within_m`."""
        state, columns = self._state, self._state.map.columns
        own = [] if self.is_shared([(*state.home, 0.0)]) else [state.home]
        for spot in [*own, *filter(None, [columns.spares.get(state.vehicle)])]:
            near = math.dist(state.setpoint.trajectory.end, spot) < within_m
            if near and state.map.approach(spot) and (way := self.way_to_spot(spot)):
                return way
        return None

    def steer_to(self, point: Point) -> bool:
        state = self._state
        trajectory = state.setpoint.trajectory.since(state.now)
        pace = partial(state.performance.speed, wind=state.estimate.wind)
        found = self._steering.towards(trajectory, state.now + LEAD_S, [Target(point)], pace)
        if found:
            state.setpoint.follow(found[0])
        return found is not None

    def _way_to(self, place: Point) -> list[Point3] | None:
        approach = self._state.map.approach(place)
        return [(*point, self._state.map.level) for point in approach] if approach else None

    def _head_home(self, waited_s: float) -> Question:
        """One tick of the way home, or the whole landing there. True once the vehicle is down."""
        state, setpoint = self._state, self._state.setpoint
        way = self._way_to(state.home)
        if way and setpoint.rests_at(state.now, way[0][:2]):
            return (yield from self._land_at_home(way))
        has_goals = any(not state.done >> goal & 1 for goal in setpoint.goals)
        if way and setpoint.ends_at(way[0][:2]) and not has_goals:
            return False
        if not (waited_s > PLANNER_PATIENCE_S or state.silent_s > 0):
            return False
        if way and self.steer_to(way[0][:2]):
            return False
        if state.map.ceded and waited_s < WALL_PATIENCE_S:
            self.hold()
        else:
            state.recall(Task.LAND, "landing", why_no_way_home(state))
        return False

    def _land_at_home(self, way: list[Point3]) -> Question:
        state, timed = self._state, self.is_shared(way)
        air = state.crossings.landing(way).air if timed else air_along(state.way_down(way[-1]))
        booking, to_spare_j = (
            Booking(state, air, timed),
            to_spare_column_j(state.map, state.performance),
        )
        while not booking.is_ready():
            if timed and state.spare_j < to_spare_j:
                state.recall(Task.LAND, "landing", BESIDE_THE_PADS)
            yield
            leaves = not state.setpoint.rests_at(state.now, way[0][:2])
            if (
                state.task() not in (Task.RETURN, Task.FINISH)
                or leaves
                or self._way_to(state.home) != way
            ):
                booking.cancel()
                return False
        yield from land(state, way, booking)
        return True

    def _pass(self, nodes: list[WayNode], booking: Booking, goals: tuple[int, ...] = ()) -> Script:
        state = self._state
        state.follower.start(state.now, [WayNode(state.setpoint.end), *nodes[1:]])
        while not state.follower.has_arrived(state.now):
            in_doubt = bool(state.telemetry.doubt) and state.task() is not Task.LAND
            keep_to_way(state, booking, stop=in_doubt)
            state.setpoint.goals = goals
            yield

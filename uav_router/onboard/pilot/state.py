"""What the pilot knows and has been told, and what it therefore wants to do."""

import math
from functools import partial

from uav_router.airspace.turn_schedule import TurnSchedule
from uav_router.airspace.turns import Turns
from uav_router.airspace.vehicle_map import VehicleMap
from uav_router.mission.edit import Edit, pads_after
from uav_router.mission.model import Mission, Point
from uav_router.onboard.link import Telemetry
from uav_router.onboard.messages import NO_ESTIMATE, NODE_TIMEOUT_S, Event, FlightPhase, Task
from uav_router.onboard.pilot.setpoint import Setpoint
from uav_router.onboard.reserve import landing_out_j, usable_j
from uav_router.planning.performance import Performance
from uav_router.planning.steering import Steering, Target
from uav_router.planning.trajectory import Trajectory

LEAD_S = 0.1  # before a change of course takes effect
AT_HOME_M = 2.0
NODES = ("planner", "energy predictor", "goal dispatcher")
WAIT_FOR_NODE_S = 4.0  # after its timeout, before it goes home
ASTRAY_S = 3.0  # off its setpoint for this long, it comes down where it is


class PilotState:
    def __init__(self, mission: Mission, vehicle: int) -> None:
        self.mission, self.vehicle = mission, vehicle
        self.performance = Performance(mission, vehicle)
        self.height_m = mission.height(vehicle)
        self.setpoint = Setpoint(self.performance.airframe)
        self.now = self.clock = 0.0  # its own, and the team's
        self.telemetry = Telemetry((0.0, 0.0, 0.0), (0.0, 0.0, 0.0), (0.0, 0.0, 1.0), False, False)
        self.battery = 1.0
        self.phase = FlightPhase.WAITING
        self.estimate, self.planned_task = NO_ESTIMATE, Task.HOLD
        self.heard_at = [-math.inf] * len(NODES)
        self.granted: tuple[int, ...] = ()
        self.done = 0
        self.started = self.paused = self.tumbled = self.crashed = False
        self.recalled: Task | None = None  # out of service until an operator resumes it
        self.astray_since: float | None = None
        self.landing_at: Point | None = None  # away from its home
        self._braking: Trajectory | None = None
        self._held_on: VehicleMap | None = None
        self.outbox: list[object] = []
        self._landing_out_j = landing_out_j(self.performance)
        self._pads: tuple[Point, ...] = ()
        self.use_edits(())

    def use_edits(self, edits: tuple[Edit, ...]) -> None:
        self.map = VehicleMap(self.mission, self.vehicle, edits)
        self.steering = self.map.steering(self.performance.airframe.max_acceleration_m_s2)
        pads = pads_after(self.mission, edits)
        if pads != self._pads:
            self._pads, self.home = pads, self.map.pad
            self.schedule = TurnSchedule(self.mission, self.map.columns, pads)
            self.turns = Turns(self.mission, self.vehicle, self.schedule)

    @property
    def silent_s(self) -> float:
        """How long the quietest of the other three nodes has been overdue."""
        return self.now - min(self.heard_at) - NODE_TIMEOUT_S

    @property
    def at_home(self) -> bool:
        return math.dist(self.telemetry.position[:2], self.home) < AT_HOME_M

    @property
    def needs_turn(self) -> bool:
        """To take off from its home, or to land there."""
        return self.vehicle in self.map.columns.shared and self.home == self.map.pad

    @property
    def exhausted(self) -> bool:
        """It has only what a landing takes above its reserve."""
        spare_j = usable_j(self.mission, self.vehicle, self.battery, self.estimate.drain)
        return spare_j < self._landing_out_j

    @property
    def damaged(self) -> bool:
        """It may be, so it does not fly again."""
        return self.tumbled or self.crashed

    @property
    def available(self) -> bool:
        flyable = self.phase not in (FlightPhase.WAITING, FlightPhase.MANUAL, FlightPhase.SILENT)
        in_place = self.at_home or self.mission.finish == "stop"
        fit = self.telemetry.armed or (in_place and not self.telemetry.problem)
        return flyable and fit and self.recalled is None and self.silent_s < 0

    def task(self) -> Task:
        """The most urgent thing to do."""
        task, silent_s = max(self.planned_task, self.recalled or Task.WORK), self.silent_s
        if silent_s > WAIT_FOR_NODE_S:
            return max(task, Task.RETURN)
        if self.paused or silent_s > 0 or self.astray_since:
            return max(task, Task.HOLD)
        return Task.RETURN if task is Task.FINISH and self.mission.finish == "home" else task

    def watch(self, error_m: float) -> None:
        """The dangers that the pilot sees for itself, whichever node is dead."""
        if self.estimate.too_windy:
            speed = math.hypot(*self.estimate.wind)
            text = f"estimates {speed:.0f} m/s of wind, which is beyond its limit, and goes home"
            self.recall(Task.RETURN, "wind", text)
        if error_m <= 2 * self.performance.airframe.tracking_m + 0.5:
            self.astray_since = None
        elif self.astray_since is None:
            self.astray_since = self.now
            self.say("tracking", f"is {error_m:.1f} m off its setpoint, and slows down")
        elif self.now - self.astray_since > ASTRAY_S + 2 * self.performance.turn_s:
            self.recall(Task.LAND, "tracking", "cannot hold its position, and lands")
        if self.exhausted and self.phase != FlightPhase.LANDING:
            self.recall(Task.LAND, "battery", "is down to its reserve, and lands")

    def brake(self, steering: Steering | None = None) -> None:
        """Stops as soon as it can on its trajectory. Calling it again changes nothing."""
        if self.setpoint.trajectory is not self._braking or self.setpoint.goals:
            trajectory = self.setpoint.trajectory.since(self.now)
            self._braking = (steering or self.steering).stop(trajectory, self.now + LEAD_S)
            self.setpoint.follow(self._braking)

    def hold(self) -> None:
        """Brakes, and steps out of any zone or column that has appeared where it stops."""
        if self.setpoint.trajectory is self._braking and self._held_on is self.map:
            return
        self.brake()
        self._held_on, end = self.map, self.setpoint.trajectory.end
        if self.map.approach(end) is None and (door := self.map.doorway(end)):
            self.steer_to(door)
            self._braking = self.setpoint.trajectory

    def steer_to(self, point: Point) -> bool:
        trajectory = self.setpoint.trajectory.since(self.now)
        pace = partial(self.performance.speed, wind=self.estimate.wind)
        found = self.steering.towards(trajectory, self.now + LEAD_S, [Target(point)], pace)
        if found:
            self.setpoint.follow(found[0])
        return found is not None

    def recall(self, task: Task, kind: str, text: str) -> None:
        if self.recalled is None or task > self.recalled:
            self.recalled = task
            self.say(kind, text)

    def say(self, kind: str, text: str) -> None:
        self.outbox.append(Event(self.now, self.vehicle, kind, text))

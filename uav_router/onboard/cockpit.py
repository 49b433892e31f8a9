"""What the pilot knows and has been told, and what it therefore wants to do."""

import math
from enum import Enum, auto
from functools import partial

from uav_router.mission.edit import Edit, pads_after
from uav_router.mission.model import Mission, Point
from uav_router.onboard.link import Telemetry
from uav_router.onboard.messages import NO_ESTIMATE, NODE_TIMEOUT_S, Event, Intent, Phase
from uav_router.onboard.reserve import landing_out_j, usable_j
from uav_router.onboard.setpoint import Setpoint
from uav_router.onboard.turns import Turns
from uav_router.planning.chart import Chart
from uav_router.planning.performance import Performance
from uav_router.planning.steering import Steering, Target
from uav_router.planning.trajectory import Trajectory
from uav_router.planning.turn_schedule import TurnSchedule

LEAD_S = 0.1  # before a change of course takes effect
AT_HOME_M = 2.0
NODES = ("planner", "energy predictor", "goal dispatcher")
WAIT_FOR_NODE_S = 4.0  # after its timeout, before it goes home
BLOWN_AWAY_S = 3.0  # off its setpoint for this long, it comes down where it is


class Wish(Enum):
    LAND_NOW = auto()
    HOME = auto()
    HOLD = auto()
    FINISH = auto()
    WORK = auto()


class Cockpit:
    def __init__(self, mission: Mission, vehicle: int) -> None:
        self.mission, self.vehicle = mission, vehicle
        self.craft = Performance(mission, vehicle)
        self.height_m = mission.height(vehicle)
        self.setpoint = Setpoint(self.craft.airframe)
        self.now = self.clock = 0.0  # its own, and the team's
        self.telemetry = Telemetry((0.0, 0.0, 0.0), (0.0, 0.0, 0.0), (0.0, 0.0, 1.0), False, False)
        self.battery = 1.0
        self.phase = Phase.WAITING
        self.estimate, self.intent = NO_ESTIMATE, Intent.WAIT
        self.heard_at = [-math.inf] * len(NODES)
        self.granted: tuple[int, ...] = ()
        self.done = 0
        self.started = self.paused = False
        self.recalled: Wish | None = None  # out of service until an operator resumes it
        self.astray_since: float | None = None
        self.landing_at: Point | None = None  # away from its home
        self._braking: Trajectory | None = None
        self._held_on: Chart | None = None
        self.outbox: list[object] = []
        self._landing_out_j = landing_out_j(self.craft)
        self._pads: tuple[Point, ...] = ()
        self.use_edits(())

    def use_edits(self, edits: tuple[Edit, ...]) -> None:
        self.chart = Chart(self.mission, self.vehicle, edits)
        self.steering = Steering(self.chart, self.craft.airframe.max_acceleration_m_s2)
        pads = pads_after(self.mission, edits)
        if pads != self._pads:
            self._pads, self.home = pads, self.chart.pad
            self.schedule = TurnSchedule(self.mission, self.chart.columns, pads)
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
        return self.vehicle in self.chart.columns.shared and self.home == self.chart.pad

    @property
    def exhausted(self) -> bool:
        """It has only what a landing takes above its reserve."""
        spare_j = usable_j(self.mission, self.vehicle, self.battery, self.estimate.drain)
        return spare_j < self._landing_out_j

    @property
    def available(self) -> bool:
        flyable = self.phase not in (Phase.WAITING, Phase.MANUAL, Phase.SILENT)
        in_place = self.at_home or self.mission.finish == "stop"
        fit = self.telemetry.armed or (in_place and not self.telemetry.problem)
        return flyable and fit and self.recalled is None and self.silent_s < 0

    def wish(self) -> Wish:
        """The most urgent thing to do."""
        if self.recalled is Wish.LAND_NOW or self.intent == Intent.LAND_NOW:
            return Wish.LAND_NOW
        silent_s = self.silent_s
        if self.recalled or self.intent == Intent.HOME or silent_s > WAIT_FOR_NODE_S:
            return Wish.HOME
        if self.paused or silent_s > 0 or self.astray_since or self.intent == Intent.WAIT:
            return Wish.HOLD
        if self.intent == Intent.WORK:
            return Wish.WORK
        return Wish.HOME if self.mission.finish == "home" else Wish.FINISH

    def watch(self, error_m: float) -> None:
        """The dangers that the pilot sees for itself, whichever node is dead."""
        if self.estimate.too_windy:
            self.recall(Wish.HOME, "wind", "the wind is beyond its limit; it ends its flight")
        if error_m <= 2 * self.craft.airframe.tracking_m + 0.5:
            self.astray_since = None
        elif self.astray_since is None:
            self.astray_since = self.now
            self.say("tracking", f"is {error_m:.1f} m off its setpoint, and slows down")
        elif self.now - self.astray_since > BLOWN_AWAY_S + 2 * self.craft.turn_s:
            self.recall(Wish.LAND_NOW, "wind", "cannot hold its position, and lands")
        if self.exhausted and self.phase != Phase.LANDING:
            self.recall(Wish.LAND_NOW, "battery", "is down to its reserve, and lands")

    def brake(self, steering: Steering | None = None) -> None:
        """Stops as soon as it can on its course. Calling it again changes nothing."""
        if self.setpoint.course is not self._braking or self.setpoint.goals:
            course = self.setpoint.course.since(self.now)
            self._braking = (steering or self.steering).stop(course, self.now + LEAD_S)
            self.setpoint.follow(self._braking)

    def hold(self) -> None:
        """Brakes, and steps out of any zone or column that has appeared where it stops."""
        if self.setpoint.course is self._braking and self._held_on is self.chart:
            return
        self.brake()
        self._held_on, end = self.chart, self.setpoint.course.end
        if self.chart.approach(end) is None and (door := self.chart.doorway(end)):
            self.steer_to(door)
            self._braking = self.setpoint.course

    def steer_to(self, point: Point) -> bool:
        course = self.setpoint.course.since(self.now)
        pace = partial(self.craft.speed, wind=self.estimate.wind)
        found = self.steering.towards(course, self.now + LEAD_S, [Target(point)], pace)
        if found:
            self.setpoint.follow(found[0])
        return found is not None

    def recall(self, wish: Wish, kind: str, text: str) -> None:
        if self.recalled is None or wish.value < self.recalled.value:
            self.recalled = wish
            self.say(kind, text)

    def say(self, kind: str, text: str) -> None:
        self.outbox.append(Event(self.now, self.vehicle, kind, text))

"""What the pilot knows and has been told, and what it therefore wants to do."""

import math
from collections.abc import Sequence

from uav_router.airspace.crossing import Crossings
from uav_router.airspace.messages import Air
from uav_router.airspace.protocol import Record
from uav_router.airspace.vehicle_map import Ceded, VehicleMap
from uav_router.airspace.volumes import air_along
from uav_router.mission.edit import Edit, declared_down
from uav_router.mission.levels import ground_level, sideways_error_m
from uav_router.mission.model import Mission
from uav_router.mission.places import Point, Point3
from uav_router.onboard.link import Telemetry
from uav_router.onboard.messages import (
    AWAITS_BATTERY,
    NO_ESTIMATE,
    NO_POSITION,
    NODE_TIMEOUT_S,
    Event,
    FlightPhase,
    Photo,
    Task,
    Visit,
)
from uav_router.onboard.pilot.air import PilotAir
from uav_router.onboard.pilot.follower import Follower
from uav_router.onboard.pilot.setpoint import Setpoint
from uav_router.onboard.pilot.yielding import can_spare
from uav_router.onboard.reserve import landing_out_j, usable_j
from uav_router.planning.performance import Performance

AT_HOME_M = 2.0
AT_RESERVE = "is down to its reserve, and lands"
NODES = ("planner", "energy predictor", "goal dispatcher")
WAIT_FOR_NODE_S = 4.0  # after a node has timed out, the pilot holds this long and then goes home
ASTRAY_S = 3.0  # off its setpoint for this long, the vehicle lands where it is
LONGEST_PAUSE_S = 15.0  # after a pause this long, its goals go to the other vehicles
SPARE_AIR_S = 30.0  # untimed air is held for this long after the battery must be empty


class PilotState:
    def __init__(self, mission: Mission, vehicle: int, record: Record) -> None:
        self.mission, self.vehicle = mission, vehicle
        self.performance = Performance(mission, vehicle)
        self.crossings = Crossings(mission, self.performance)
        self.setpoint = Setpoint(mission.surface)
        self.follower = Follower(self.setpoint, self.performance, self.crossings.blend_m)
        self.air = PilotAir(mission, vehicle, record, lambda air: can_spare(self, air))
        self.now = self.clock = 0.0  # the time on its own clock, and on the team's
        self.telemetry = Telemetry((0.0, 0.0, 0.0), (0.0, 0.0, 0.0), (0.0, 0.0, 1.0), False, False)
        self.battery = 1.0
        # The old battery's share of charge, while the vehicle waits for a fresh one.
        self.spent_battery: float | None = None
        self.photo_at = -math.inf
        self.phase = FlightPhase.WAITING
        self.estimate, self.planned_task, self.time_price_w = NO_ESTIMATE, Task.HOLD, 0.0
        self.heard_at = [-math.inf] * len(NODES)
        self.route: tuple[int, ...] = ()
        self.parked: list[Point] = []  # where peers stand on the ground
        self.done = self.failed_take_offs = 0
        self.started = self.tumbled = self.crashed = False
        self.paused_at: float | None = None
        self.recalled: Task | None = None  # out of service until an operator resumes it
        self.recalled_for = self.cannot_launch = ""
        self.is_ordered_down = False
        self.braves_wind = False  # resumed on the ground, so the last high wind estimate is ignored
        self.astray_since: float | None = None
        self.needs_slot_until = -math.inf  # until then it waits for its slot, and yields none of it
        self.outbox: list[object] = []
        self.sideways_error_m = sideways_error_m(mission)
        self._landing_out_j = landing_out_j(self.performance)
        self.map = VehicleMap(mission, vehicle)
        self.home = self.stands_at = self.map.pad  # where it lands, and where it takes off

    def use(self, edits: tuple[Edit, ...], ceded: Ceded) -> None:
        pad, self.map = self.map.pad, VehicleMap(self.mission, self.vehicle, edits, ceded)
        self.air.standing, self.air.protocol.down = (
            self.map.standing,
            declared_down(self.mission, edits),
        )
        if pad != self.map.pad:
            self.home = self.stands_at = self.map.pad

    @property
    def point(self) -> Point3:
        """The sensed position, as x, y and level."""
        x, y, z = self.telemetry.position
        return x, y, z - self.mission.surface.height_at(x, y)

    @property
    def height_m(self) -> float:
        """The sensed height above the ground beneath the vehicle."""
        x, y, z = self.telemetry.position
        return z - self.mission.ground_at(x, y)

    @property
    def silent_s(self) -> float:
        """How far the longest-silent other node is past its timeout; negative if none is."""
        return self.now - min(self.heard_at) - NODE_TIMEOUT_S

    @property
    def silent_node(self) -> str:
        return NODES[self.heard_at.index(min(self.heard_at))]

    def is_at(self, place: Point) -> bool:
        return math.dist(self.telemetry.position[:2], place) < AT_HOME_M + self.sideways_error_m

    @property
    def spare_j(self) -> float:
        """The energy left above the reserve and the cost of landing on clear ground nearby."""
        usable = usable_j(self.mission, self.vehicle, self.battery, self.estimate.drain)
        performance, higher_m = self.performance, max(self.point[2] - self.performance.level, 0.0)
        return (
            usable
            - self._landing_out_j
            - higher_m / performance.airframe.descent_m_s * performance.hover_w
        )

    @property
    def damaged(self) -> bool:
        """Whether the vehicle may be damaged, by a tumble or a crash, and so must not fly again."""
        return self.tumbled or self.crashed

    @property
    def is_down(self) -> bool:
        return self.vehicle in self.air.protocol.down

    @property
    def must_stop(self) -> bool:
        """Whether the vehicle cannot be trusted to follow a way, because it is off its setpoint or
        its position is in doubt."""
        return bool(self.astray_since or self.telemetry.doubt)

    @property
    def too_windy(self) -> bool:
        return self.estimate.too_windy and not self.braves_wind

    @property
    def standby(self) -> str:
        """Why it would not fly to goals now; empty if it would."""
        if self.recalled is not None and self.phase != FlightPhase.SILENT:
            return self.recalled_for
        if self.phase in _OUT_OF_HAND:
            return _OUT_OF_HAND[self.phase]
        if self.telemetry.doubt:
            return "cannot trust its position"
        if self.silent_s >= 0:
            return f"has a silent {self.silent_node}"
        if self.spent_battery is not None:
            return AWAITS_BATTERY
        if self.too_windy:
            return "waits for a wind that is beyond its limit to drop"
        if self.paused_at is not None and self.now - self.paused_at > LONGEST_PAUSE_S:
            return "is paused"
        if self.telemetry.armed:
            return ""
        if not (self.is_at(self.stands_at) or self.mission.finish == "stop"):
            return "is on the ground away from its pad"
        if not self.air.informed:
            return "has no record of the air that it gave away, and has not heard every peer"
        return self.cannot_launch or (
            self.telemetry.problem and f"cannot take off: {self.telemetry.problem}"
        )

    def task(self) -> Task:
        """The most urgent thing to do."""
        task, silent_s = max(self.planned_task, self.recalled or Task.WORK), self.silent_s
        if self.telemetry.doubt and task is not Task.LAND:
            return Task.HOLD  # even the way home needs a position
        if silent_s > WAIT_FOR_NODE_S or self.too_windy:
            return max(task, Task.RETURN)
        if self.paused_at is not None or silent_s > 0 or self.astray_since:
            return max(task, Task.HOLD)
        return Task.RETURN if task is Task.FINISH and self.mission.finish == "home" else task

    def watch(self, error_m: float) -> None:
        """Checks for the dangers that the pilot detects without any other node, and reacts to them.

        `error_m` is how far the vehicle is from its setpoint.
        """
        if error_m <= 2 * self.performance.airframe.tracking_m + 0.5:
            self.astray_since = None
        elif self.astray_since is None:
            self.astray_since = self.now
            self.say("tracking", f"is {error_m:.1f} m off its setpoint, and slows down")
        elif self.now - self.astray_since > ASTRAY_S + 2 * self.performance.turn_s:
            self.recall(Task.LAND, "tracking", "cannot hold its position, and lands")
        if self.phase == FlightPhase.LANDING:
            return
        if self.spare_j < 0:
            self.recall(Task.LAND, "battery", AT_RESERVE)
        if (warning := self.telemetry.battery_warning) and self.telemetry.battery_is_critical:
            self.recall(Task.LAND, "battery", f"lands, since {warning}")
        elif warning:
            self.recall(Task.RETURN, "battery", f"goes home, since {warning}")
        if self.is_down:
            self.recall(Task.LAND, "order", "has been declared down, and lands")
        left_s = self.air.lapses_at() - self.clock - SPARE_AIR_S / 2
        if left_s < math.inf and left_s < self.point[2] / self.performance.airframe.descent_m_s:
            self.recall(Task.LAND, "air", "has outlasted the air that it holds, and lands")

    def hovering_air(self, path: Sequence[Point3]) -> Air:
        """The air along a path, held until the battery must be empty."""
        left_j = max(self.battery, 0.0) * self.mission.battery_j(self.vehicle)
        endurance_s = 1.1 * left_j / self.performance.least_w
        return air_along(
            path, end=self.clock + endurance_s + self.performance.landing_s + SPARE_AIR_S
        )

    def way_down(self, top: Point3) -> list[Point3]:
        return [top, (*top[:2], min(ground_level(self.mission, top[:2]), top[2]))]

    def recall(self, task: Task, kind: str, text: str) -> None:
        if self.recalled is None or task > self.recalled:
            self.recalled, self.recalled_for = task, text
            self.say(kind, text)

    def note_visit(self, number: int, goal_id: str) -> None:
        self.done |= 1 << number
        self.outbox.append(Visit(self.now, self.vehicle, number, goal_id, self.telemetry.position))

    def take_photo(self, goal: int, goal_id: str) -> bool:
        """Takes a photo, and returns True. False if one has been taken in this tick already."""
        if self.photo_at == self.now:
            return False
        self.photo_at, telemetry = self.now, self.telemetry
        self.outbox.append(
            Photo(self.now, self.vehicle, goal, goal_id, telemetry.position, telemetry.heading)
        )
        return True

    def say(self, kind: str, text: str) -> None:
        self.outbox.append(Event(self.now, self.vehicle, kind, text))


_OUT_OF_HAND = {
    FlightPhase.WAITING: "has not been started",
    FlightPhase.MANUAL: "is in the hands of a person or a failsafe",
    FlightPhase.SILENT: NO_POSITION,
}

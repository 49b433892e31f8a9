"""Where the vehicle should be: a heading, and a trajectory whose heights are levels above the
smoothed ground."""

import math

from uav_router.mission.places import Point, Point3
from uav_router.mission.surface import Surface
from uav_router.onboard.link import Command, LinkMode, Vector
from uav_router.onboard.messages import ActiveTrajectory
from uav_router.planning.line_ways import TURN_DEG_S
from uav_router.planning.trajectory import Trajectory

LOOK_AHEAD_S = 0.1  # the acceleration sent is the mean over this long
# A new trajectory must agree with the present setpoint this closely.
SEAM_M, SEAM_M_S = 0.05, 0.2


class Setpoint:
    def __init__(self, surface: Surface) -> None:
        self._surface = surface
        self.mode = LinkMode.IDLE
        self.anchor(0.0, (0.0, 0.0, 0.0))

    def anchor(self, now: float, point: Point3) -> None:
        """Resets the setpoint to rest at `point`, and keeps whatever heading the vehicle has."""
        self.follow(Trajectory.resting(now, point))
        self.heading = math.nan
        self._time = now

    def follow(self, trajectory: Trajectory, number: int = 0, goals: tuple[int, ...] = ()) -> None:
        self.trajectory, self.number, self.goals, self.changed = trajectory, number, goals, True

    def joins(self, now: float, trajectory: Trajectory) -> bool:
        old = self.trajectory
        in_place = math.dist(old.point_at(now), trajectory.point_at(now)) <= SEAM_M
        return in_place and math.dist(old.velocity_at(now), trajectory.velocity_at(now)) <= SEAM_M_S

    def rests_at(self, now: float, point: Point) -> bool:
        return now >= self.trajectory.end_time and self.ends_at(point)

    def ends_at(self, point: Point) -> bool:
        return math.dist(self.trajectory.end, point) < 0.01

    @property
    def end(self) -> Point3:
        return *self.trajectory.end, self.trajectory.end_level

    def turn(self, now: float, heading: float, present: float) -> None:
        """One tick of turning towards `heading`. The turn starts from the measured heading
        `present` if the setpoint has none yet."""
        start = present if math.isnan(self.heading) else self.heading
        step = TURN_DEG_S * min(now - self._time, 0.2)
        self._time = now  # so that a second call in this tick turns no further
        self.heading = (start + min(max(angle_between(start, heading), -step), step)) % 360

    def echo(self, now: float) -> ActiveTrajectory:
        self.changed = False
        return ActiveTrajectory(self.number, self.goals, self.trajectory.since(now).flat())

    def command(self, now: float) -> Command:
        self._time = now
        if self.mode != LinkMode.FLY:
            return Command(self.mode, self._over_ground(self.trajectory.end_time)[0])
        position, (vx, vy, vz) = self._over_ground(now)
        _, (next_vx, next_vy, next_vz) = self._over_ground(now + LOOK_AHEAD_S)
        ax, ay = (next_vx - vx) / LOOK_AHEAD_S, (next_vy - vy) / LOOK_AHEAD_S
        acceleration = ax, ay, (next_vz - vz) / LOOK_AHEAD_S
        return Command(LinkMode.FLY, position, (vx, vy, vz), acceleration, self.heading)

    def _over_ground(self, time: float) -> tuple[Vector, Vector]:
        x, y, vx, vy, _, _, level, climb, _ = self.trajectory.at(time)
        z, to_east, to_north = self._surface.at(x, y)
        return (x, y, z + level), (vx, vy, climb + to_east * vx + to_north * vy)


def angle_between(start_deg: float, end_deg: float) -> float:
    """The shorter turn from one compass bearing to another, in degrees, clockwise if positive."""
    return (end_deg - start_deg + 180) % 360 - 180

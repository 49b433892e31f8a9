"""Where the vehicle should be: a level trajectory, and a height that moves within the limits."""

import math

from uav_router.mission.model import Point
from uav_router.onboard.link import Command, LinkMode, Vector
from uav_router.onboard.messages import ActiveTrajectory
from uav_router.planning.trajectory import Trajectory
from uav_router.vehicle.airframe import Airframe

LOOK_AHEAD_S = 0.1  # the acceleration sent is the mean over this long
VERTICAL_M_S2 = 1.5
SLOW_BELOW_M, SLOW_DESCENT_M_S = 2.0, 0.7
# A new trajectory must agree with the present setpoint this closely.
SEAM_M, SEAM_M_S = 0.05, 0.2


class Setpoint:
    def __init__(self, airframe: Airframe) -> None:
        self._airframe = airframe
        self.mode = LinkMode.IDLE
        self.anchor(0.0, (0.0, 0.0, 0.0))

    def anchor(self, now: float, position: Vector, climb: float = 0.0) -> None:
        """Start again at a position, with no level motion."""
        self.follow(Trajectory.resting(now, position[:2]))
        self.height = self.target_height = position[2]
        self._climb, self._climb_change = climb, 0.0
        self._time = now

    def follow(self, trajectory: Trajectory, number: int = 0, goals: tuple[int, ...] = ()) -> None:
        self.trajectory, self.number, self.goals, self.changed = trajectory, number, goals, True

    def joins(self, now: float, trajectory: Trajectory) -> bool:
        old, new = self.trajectory.at(now), trajectory.at(now)
        return math.dist(old[:2], new[:2]) <= SEAM_M and math.dist(old[2:4], new[2:4]) <= SEAM_M_S

    def rests_at(self, now: float, point: Point) -> bool:
        return now >= self.trajectory.end_time and self.ends_at(point)

    def ends_at(self, point: Point) -> bool:
        return math.dist(self.trajectory.end, point) < 0.01

    def echo(self, now: float) -> ActiveTrajectory:
        self.changed = False
        return ActiveTrajectory(self.number, self.goals, self.trajectory.since(now).flat())

    def command(self, now: float) -> Command:
        dt, self._time = min(now - self._time, 0.2), now
        if self.mode != LinkMode.FLY:
            return Command(self.mode, (*self.trajectory.end, self.height))
        if self._climb or self._climb_change or self.height != self.target_height:
            self._move_height(dt)
        x, y, vx, vy, _, _ = self.trajectory.at(now)
        _, _, next_vx, next_vy, _, _ = self.trajectory.at(now + LOOK_AHEAD_S)
        return Command(
            LinkMode.FLY,
            (x, y, self.height),
            (vx, vy, self._climb),
            ((next_vx - vx) / LOOK_AHEAD_S, (next_vy - vy) / LOOK_AHEAD_S, self._climb_change),
        )

    def _move_height(self, dt: float) -> None:
        self.height += (self._climb + self._climb_change * dt / 2) * dt
        self._climb += self._climb_change * dt
        gap = self.target_height - self.height
        if abs(gap) < 1e-3 and abs(self._climb) < 1e-2:
            self.height, self._climb, self._climb_change = self.target_height, 0.0, 0.0
            return
        limit = self._airframe.climb_m_s if gap > 0 else self._airframe.descent_m_s
        if gap < 0 and self.height < SLOW_BELOW_M:
            limit = min(limit, SLOW_DESCENT_M_S)
        wanted = math.copysign(min(limit, 1.3 * abs(gap), math.sqrt(1.5 * abs(gap))), gap)
        change = (wanted - self._climb) / 0.2
        self._climb_change = min(max(change, -VERTICAL_M_S2), VERTICAL_M_S2)

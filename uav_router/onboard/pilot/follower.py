"""Flying along a way in 3D: setting off, stopping on it, going on, and changing to another."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from uav_router.mission.places import Point3
from uav_router.onboard.pilot.setpoint import SEAM_M_S, Setpoint
from uav_router.planning.performance import HURRY, Performance, Wind
from uav_router.planning.slopes import between
from uav_router.planning.trajectory import Trajectory, Waypoint, through
from uav_router.planning.way import NO_GOAL, WayNode, nearest_on, waypoints_along

LEAD_S, RETRY_S = 0.1, 0.15
ON_LINE_M, ON_LINE_M_S = 0.005, 0.01


class Follower:
    """Flies the straight lines between a way's nodes, and leaves them only to round a corner."""

    def __init__(self, setpoint: Setpoint, performance: Performance, blend_m: float) -> None:
        self._setpoint, self._performance, self._blend_m = setpoint, performance, blend_m
        self._acceleration = performance.airframe.max_acceleration_m_s2
        self.nodes: list[WayNode] = []  # from the last one that it has passed
        self._passes: list[float] = []  # when it passes each of the others, as far as is planned
        self.braked = False
        self.pace: tuple[Wind, float] = (0.0, 0.0), HURRY  # the wind, and the price of time

    def start(self, now: float, nodes: Sequence[WayNode], speed: float = 0.0) -> None:
        """Starts from the first node at `speed`, or from rest if that is too fast."""
        self.pace = (0.0, 0.0), HURRY
        if not self._set_off(Trajectory.resting(now, nodes[0].point), now, speed, nodes, 0):
            self._set_off(Trajectory.resting(now, nodes[0].point), now, 0.0, nodes, 0)

    def join(self, now: float, nodes: Sequence[WayNode], shared: int) -> bool:
        """Changes to a new way, whose first `shared` nodes lie on the present one.

        False if that is not possible, as when the vehicle is already past those nodes.
        """
        stops = (n for n, node in enumerate(nodes) if n and not node.pass_speed)
        lines = max(min(shared - 1, next(stops, len(nodes) - 1)), 1)
        trajectory = self._setpoint.trajectory.since(now)
        for time, speed, line in self._departures(trajectory, now, nodes[: lines + 1]):
            if self._set_off(trajectory, time, speed, nodes, line):
                return True
        return False

    def go_on(self, now: float) -> None:
        """Continues along the present way after a stop, or after `pace` has changed."""
        self.join(now, self.nodes, len(self.nodes))

    def brake(self, now: float) -> None:
        """Stops on the first line that has room for it. Calling it again changes nothing."""
        if self.braked:
            return
        self.braked, trajectory = True, self._setpoint.trajectory.since(now)
        for time, speed, line in self._departures(trajectory, now, self.nodes):
            here, end = (
                trajectory.point_at(time),
                self.nodes[min(line + 1, len(self.nodes) - 1)].point,
            )
            needed_m, room_m = 1.001 * speed**2 / (2 * self._acceleration), math.dist(here, end)
            if speed and needed_m < room_m:
                run_out = Waypoint(between(here, end, needed_m / room_m), speed, 0.0)
                if found := through(time, here, speed, [run_out], self._acceleration):
                    self._setpoint.follow(trajectory.then(found[0]), 0, self._setpoint.goals)
                    self._passes = [at for at in self._passes if at <= time]
                    return

    def advance(self, now: float) -> bool:
        """Drops the nodes that the vehicle has passed. Returns whether there were any."""
        passed = sum(at <= now for at in self._passes)
        self.nodes, self._passes = self.nodes[passed:], self._passes[passed:]
        return passed > 0

    def is_at_rest(self, now: float) -> bool:
        return now >= self._setpoint.trajectory.end_time

    def has_arrived(self, now: float) -> bool:
        return len(self.nodes) < 2 and self.is_at_rest(now)

    def ahead(self, now: float, within_m: float = math.inf) -> list[Point3]:
        """The points of the way from where the vehicle is, for at most `within_m`."""
        points, here = [node.point for node in self.nodes], self._setpoint.trajectory.point_at(now)
        # Just after a change of way, it may be further along than the nodes say.
        path = [nearest_on(points[0], points[1], here) if len(points) > 1 else here]
        for point in points[1:]:
            step_m = math.dist(path[-1], point)
            path.append(between(path[-1], point, within_m / step_m) if step_m > within_m else point)
            if (within_m := within_m - step_m) <= 0:
                break
        return path

    def stopping_m(self, now: float) -> float:
        speed = math.hypot(*self._setpoint.trajectory.velocity_at(now))
        return speed**2 / (2 * self._acceleration) + speed

    def _departures(
        self, trajectory: Trajectory, now: float, nodes: Sequence[WayNode]
    ) -> Iterator[tuple[float, float, int]]:
        """The moments at which a new trajectory could begin, because the vehicle moves straight
        along a segment of `nodes`. Yields the time, the speed and the segment's index."""
        lines = list(pairwise(node.point for node in nodes)) or [(nodes[0].point,) * 2]
        time = now + LEAD_S * (now < trajectory.end_time)
        while True:
            here, velocity = trajectory.point_at(time), trajectory.velocity_at(time)
            speed = math.hypot(*velocity)
            nearest_m = math.inf
            for index, (a, b) in enumerate(lines):
                nearest_m = min(off_m := math.dist(here, nearest_on(a, b, here)), nearest_m)
                if off_m < ON_LINE_M:
                    scale = speed / max(math.dist(a, b), 1e-9)
                    along = [(q - p) * scale for p, q in zip(a, b, strict=True)]
                    if math.dist(velocity, along) < ON_LINE_M_S:
                        yield time, speed if speed > 1e-3 else 0.0, index
                        break
            # Stop once the trajectory leaves the segments. The vehicle would be outside their air
            # before it met them again.
            if time >= trajectory.end_time or nearest_m > self._blend_m + ON_LINE_M:
                return
            time = min(time + RETRY_S, trajectory.end_time)

    def _set_off(
        self, trajectory: Trajectory, time: float, speed: float, nodes: Sequence[WayNode], line: int
    ) -> bool:
        """From `time` on, flies along the nodes from the segment `line` as far as the first stop.

        False if no trajectory does so without a jump in velocity.
        """
        here = trajectory.point_at(time)
        onward = [WayNode(here)]
        for node in nodes[line + 1 :]:
            onward.append(node)
            if not node.pass_speed:
                break
        waypoints, counts = waypoints_along(onward, self._performance, self._blend_m, *self.pace)
        found = through(time, here, speed, waypoints, self._acceleration) if waypoints else None
        if not found and (waypoints or speed):
            return False
        flown, passes = found or (Trajectory.resting(time, here), [])
        # Exactly on a corner, the new way may set off in another direction than it is moving in.
        jump_m_s = math.dist(trajectory.velocity_at(time), flown.velocity_at(time))
        if time < trajectory.end_time and jump_m_s > SEAM_M_S:
            return False
        goals = (node.goal for node in nodes[: line + len(onward)] if node.goal != NO_GOAL)
        self._setpoint.follow(trajectory.then(flown), 0, tuple(goals))
        self._passes = [time] * line + [[time, *passes][count] for count in counts[1:]]
        self.nodes, self.braked = list(nodes), False
        return True

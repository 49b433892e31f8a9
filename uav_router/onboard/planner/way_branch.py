"""The start of a new way: the part of the present way that the vehicle must keep flying."""

import math
from collections.abc import Sequence
from itertools import pairwise

from uav_router.mission.places import Point3
from uav_router.planning.slopes import between
from uav_router.planning.trajectory import Trajectory
from uav_router.planning.way import WayNode, nearest_on


def through_goals(
    nodes: Sequence[WayNode], trajectory: Trajectory, now: float, goals: list[int]
) -> list[WayNode] | None:
    """The nodes from where the vehicle is to the last of `goals`; None if that is behind it."""
    first, last = (
        next(n for n, node in enumerate(nodes) if node.goal == g) for g in (goals[0], goals[-1])
    )
    if len(nodes) == 1:
        return [WayNode(nodes[0].point), nodes[0]]
    line, here = _place(nodes, trajectory, now, 0)
    if first <= line and math.dist(here, nodes[first].point) < 0.01:  # it is serving that goal
        return [WayNode(here), *nodes[first : last + 1]]
    return [WayNode(here), *nodes[line + 1 : last + 1]] if last > line else None


def until_it_could_stop(
    nodes: Sequence[WayNode], trajectory: Trajectory, now: float, lead_s: float, acceleration: float
) -> list[WayNode]:
    """The nodes from where the vehicle is to where it would stop, if it braked after `lead_s`."""
    if len(nodes) < 2 or now >= trajectory.end_time:
        return [WayNode(trajectory.point_at(trajectory.end_time))]
    line, here = _place(nodes, trajectory, now, 0)
    later, at = _place(nodes, trajectory, now + lead_s, line)
    to_go_m = 1.05 * math.hypot(*trajectory.velocity_at(now + lead_s)) ** 2 / (2 * acceleration)
    path = [WayNode(here), *(_in_passing(node, node.point) for node in nodes[line + 1 : later + 1])]
    for node in nodes[later + 1 :]:
        step_m = math.dist(at, node.point)
        at = between(at, node.point, to_go_m / step_m) if step_m > to_go_m else node.point
        path.append(_in_passing(node, at))
        if (to_go_m := to_go_m - step_m) <= 0:
            break
    return path


def _in_passing(node: WayNode, point: Point3) -> WayNode:
    """A point on the way to a node: it serves no goal, but keeps the speed limit."""
    return WayNode(point, speed=node.speed)


def _place(
    nodes: Sequence[WayNode], trajectory: Trajectory, time: float, first: int
) -> tuple[int, Point3]:
    """The index of the segment that the vehicle is on at `time`, and the nearest point on that.

    A way may run along a line and back again, so the direction of motion counts too.
    """
    point, velocity, found = trajectory.point_at(time), trajectory.velocity_at(time), []
    for index, (a, b) in enumerate(pairwise(node.point for node in nodes[first:]), first):
        against = sum((q - p) * v for p, q, v in zip(a, b, velocity, strict=True)) < -1e-6
        nearest = nearest_on(a, b, point)
        found.append((round(math.dist(point, nearest) + against, 2), index, nearest))
        if found[-1][0] == 0:
            break
    return min(found)[1:]

"""A way: points in 3D to fly through in order, some of which are goals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from uav_router.mission.places import Point3
from uav_router.planning.performance import HURRY, Performance, Wind
from uav_router.planning.slopes import between
from uav_router.planning.trajectory import Waypoint

NO_GOAL = -1
ANY_HEADING = -1.0


@dataclass(frozen=True, slots=True)
class WayNode:
    point: Point3
    goal: int = NO_GOAL
    # The limit on the segment to here: a ground speed, or a vertical one if it is vertical.
    speed: float = math.inf
    pass_speed: float = math.inf  # the speed limit at this node; 0 means a stop
    # The stretch that the segment to here runs along; a stretch's last node also has it as `goal`.
    stretch: int = NO_GOAL
    heading: float = ANY_HEADING  # the compass bearing to hold on the segment that leads here


def nearest_on(a: Point3, b: Point3, point: Point3) -> Point3:
    """The point of the segment from `a` to `b` that is nearest to `point`."""
    along = sum((q - p) * (r - p) for p, q, r in zip(a, b, point, strict=True))
    return between(a, b, min(max(along / max(math.dist(a, b) ** 2, 1e-12), 0.0), 1.0))


def waypoints_along(
    nodes: Sequence[WayNode],
    performance: Performance,
    blend_m: float,
    wind: Wind = (0.0, 0.0),
    time_price_w: float = HURRY,
) -> tuple[list[Waypoint], list[int]]:
    """The waypoints for flying from the first node through the others.

    Also returns, for each node, how many of the waypoints lead up to it.
    """
    waypoints: list[Waypoint] = []
    counts, here = [0], nodes[0].point
    for node in nodes[1:]:
        if math.dist(here, node.point) > 1e-6:
            speed = min(performance.speed(here[:2], node.point[:2], wind, time_price_w), node.speed)
            for end, limit in performance.slopes.stretches(here, node.point, speed):
                waypoints.append(Waypoint(end, min(limit, node.speed), blend_m))
            here = node.point
        if waypoints and node.pass_speed < waypoints[-1].pass_speed:
            waypoints[-1] = waypoints[-1]._replace(pass_speed=node.pass_speed)
        counts.append(len(waypoints))
    return waypoints, counts

"""Take-offs, landings and visits as short flights along a fixed way, and the air that each needs.

Over pads that others need too, a vehicle holds each point only while it passes. So several vehicles
can follow one another through the same air, and the claim of a lost vehicle soon lapses.
"""

import math
from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from uav_router.airspace.messages import Air
from uav_router.airspace.volumes import air_along
from uav_router.mission.levels import BLEND_SHARE, ground_level
from uav_router.mission.model import Mission
from uav_router.mission.places import Point3
from uav_router.planning.performance import SLOW_DESCENT_M_S, Performance
from uav_router.planning.trajectory import Trajectory, through
from uav_router.planning.way import WayNode, nearest_on, waypoints_along

SIDEWAYS_M_S = 4.0
ARMING_S = 8.0  # a vehicle that takes longer to lift off releases its air
SLOW_BELOW_M = 2.0
HAND_OVER_M = 0.5  # below this height, the autopilot lands the vehicle
TOUCH_S = 1.5  # for the autopilot to take over and touch down, beyond the descent itself
SLACK_S = 0.35  # a start may be a few ticks late
VISIT_SPARE_S = 3.0
TURNING_S = 6.0  # allowed for turning to a required heading


class Crossing(NamedTuple):
    nodes: list[WayNode]
    air: Air  # with its times counted from the start


class Crossings:
    def __init__(self, mission: Mission, performance: Performance) -> None:
        self._mission, self._performance = mission, performance
        self.blend_m = BLEND_SHARE * mission.tracking_m / 2  # two vehicles may both cut a corner
        self.hand_over_m = HAND_OVER_M + mission.height_error_m

    def take_off(self, way: Sequence[Point3], arming_s: float = ARMING_S) -> Crossing:
        """A take-off along `way`, which begins above the pad.

        The vehicle lifts off within `arming_s` of the start. 0 means that it has lifted off
        already, and so may be a little ahead of a vehicle that starts from rest.
        """
        pad = way[0][:2]
        nodes = _nodes([(*pad, ground_level(self._mission, pad)), *way])
        # The vehicle lifts off where it senses itself to be, and needs time to move over the pad.
        late_s = arming_s + SLACK_S + self._mission.position_error.level
        return Crossing(nodes, self._timed(nodes, 0.0 if arming_s else 2 * SLACK_S, late_s))

    def landing(self, way: Sequence[Point3]) -> Crossing:
        """A landing along `way`, which ends above the spot to land on."""
        spot, error_m = way[-1][:2], self._mission.height_error_m
        ground = ground_level(self._mission, spot)
        slow_from = min(ground + SLOW_BELOW_M + error_m, way[-1][2])
        # The last node lies below the ground, so that the descent does not slow before touchdown.
        nodes = _nodes([*way, (*spot, slow_from)])
        nodes.append(WayNode((*spot, min(ground, slow_from) - 2.0), speed=SLOW_DESCENT_M_S))
        hand_over = min(ground + self.hand_over_m, slow_from)
        air = self._timed(nodes, SLACK_S, SLACK_S, down_to=hand_over)
        down_s = air[-1] + (self.hand_over_m + error_m) / SLOW_DESCENT_M_S + TOUCH_S
        # The autopilot flies the last metres at its own pace, so they are all held until the end.
        last = air_along([(*spot, hand_over), (*spot, ground)], air[-2], down_s)
        return Crossing(nodes, (*air, *last))

    def visit(self, way: Sequence[Point3], stay_s: float) -> Crossing:
        """A flight to the end of `way`, a stay of `stay_s` there, and the flight back.

        The whole way is held throughout, so the vehicle may turn back early.
        """
        nodes = _nodes(way)
        there_and_back_s = sum(self._flown(_nodes(w))[0].end_time for w in (way, way[::-1]))
        return Crossing(nodes, air_along(way, 0.0, there_and_back_s + stay_s + VISIT_SPARE_S))

    def _flown(self, nodes: list[WayNode]) -> tuple[Trajectory, list[float]]:
        """The trajectory from rest at time 0, and when it passes each node."""
        waypoints, counts = waypoints_along(nodes, self._performance, self.blend_m)
        acceleration = self._performance.airframe.max_acceleration_m_s2
        found = waypoints and through(0.0, nodes[0].point, 0.0, waypoints, acceleration)
        trajectory, passes = found or (Trajectory.resting(0.0, nodes[0].point), [])
        return trajectory, [[0.0, *passes][count] for count in counts]

    def _timed(
        self, nodes: list[WayNode], early_s: float, late_s: float, down_to: float | None = None
    ) -> Air:
        """The air along the straight lines between the nodes, timed by the trajectory.

        Each point is held from `early_s` before the vehicle passes it until `late_s` after. With
        `down_to`, the part below that level is cut off the end.
        """
        trajectory, passes = self._flown(nodes)
        changes = [piece[0] for piece in trajectory.pieces]
        points = [(nodes[0].point, 0.0)]
        for (a, b), (since, until) in zip(pairwise(nodes), pairwise(passes), strict=True):
            times = [time for time in changes if since + 0.01 < time < until - 0.01]
            points += [(nearest_on(a.point, b.point, trajectory.point_at(t)), t) for t in times]
            points.append((b.point, until))
        while down_to is not None and points[-1][0][2] < down_to:
            (below, below_s), (above, above_s) = points.pop(), points[-1]
            if above[2] >= down_to:
                share = (above[2] - down_to) / (above[2] - below[2])
                points.append(((*below[:2], down_to), above_s + share * (below_s - above_s)))
        return tuple(chain.from_iterable((*p, t - early_s, t + late_s) for p, t in points))


def _nodes(points: Sequence[Point3]) -> list[WayNode]:
    nodes = [WayNode(points[0])]
    for a, b in pairwise(points):
        if math.dist(a, b) > 1e-6:
            nodes.append(WayNode(b, speed=math.inf if a[:2] == b[:2] else SIDEWAYS_M_S))
    return nodes

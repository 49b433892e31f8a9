"""Flying the stretches of lines: in which direction, at what heading, and where to turn."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from uav_router.mission.places import Goal, Point, Stretch
from uav_router.planning.site_map import SiteMap
from uav_router.planning.way import ANY_HEADING, NO_GOAL, WayNode

TURN_DEG_S = 45.0
TURN_IN_FLIGHT_DEG = 30.0  # for a larger turn, the vehicle stops before it goes on along a line
_SIDEWAYS_DEG = {None: 0.0, "left": -90.0, "right": 90.0}


def directions(here: Point, route: Sequence[int], goals: Mapping[int, Goal]) -> list[bool]:
    """For each goal of a route, whether it is flown backwards.

    Consecutive stretches of one line are flown in the direction of their order in the route. A lone
    stretch is flown in the direction that makes the route shorter.
    """
    parts, backwards = [goals[goal] for goal in route], []
    steps = [0, *(step_between(a, b) for a, b in pairwise(parts)), 0]
    for index, part in enumerate(parts):
        first, last = part.outline[0], part.outline[-1]
        if step := steps[index + 1] or steps[index]:
            backwards.append(step < 0)
        else:
            onward = [(goal.x, goal.y) for goal in parts[index + 1 : index + 2]]
            forth, back = (
                math.dist(here, entry) + sum(math.dist(leave, point) for point in onward)
                for entry, leave in ((first, last), (last, first))
            )
            backwards.append(back < forth)
        here = first if backwards[-1] else last
    return backwards


def step_between(a: Goal, b: Goal) -> int:
    """1 if `b` continues `a` along their line, -1 if it comes just before, and otherwise 0."""
    if isinstance(a, Stretch) and isinstance(b, Stretch) and a.strand == b.strand:
        return b.place - a.place if abs(b.place - a.place) == 1 else 0
    return 0


def nodes_along(site: SiteMap, number: int, stretch: Stretch, backwards: bool) -> list[WayNode]:
    """The way nodes along a stretch. The first only marks its start; the last has it as `goal`."""
    path = site.path_of(stretch)[:: -1 if backwards else 1]
    nodes = [WayNode(path[0])]
    for a, b in pairwise(path):
        heading = ANY_HEADING if stretch.heading is None else stretch.heading
        if stretch.heading is None and math.dist(a[:2], b[:2]) > 0.1:
            sideways_deg = _SIDEWAYS_DEG[stretch.facing] * (-1 if backwards else 1)
            heading = (math.degrees(math.atan2(b[0] - a[0], b[1] - a[1])) + sideways_deg) % 360
        speed = stretch.speed or math.inf
        nodes.append(WayNode(b, speed=speed, stretch=number, heading=heading))
    return [*nodes[:-1], replace(nodes[-1], goal=number)]


def with_time_to_turn(nodes: Sequence[WayNode], first: int, acceleration: float) -> list[WayNode]:
    """The nodes, with a stop wherever the vehicle could not turn to a line's heading in flight.

    Nodes before the index `first` are left as they are.
    """
    nodes, heading, between_m = list(nodes), None, 0.0
    for index in range(1, len(nodes)):
        before, node = nodes[index - 1], nodes[index]
        if node.stretch == NO_GOAL or node.heading == ANY_HEADING:
            between_m += math.dist(before.point, node.point)
            continue
        turn_deg = 180.0 if heading is None else abs((node.heading - heading + 180) % 360 - 180)
        on_the_way_deg = TURN_DEG_S * 2 * math.sqrt(between_m / acceleration)
        if index > first and turn_deg > on_the_way_deg + TURN_IN_FLIGHT_DEG:
            nodes[index - 1] = replace(before, pass_speed=0.0)
        heading, between_m = node.heading, 0.0
    return nodes

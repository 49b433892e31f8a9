"""A way through some goals and on to clear ground, in air that nobody else holds."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import shapely

from uav_router.airspace.aprons import aprons_of
from uav_router.airspace.detours import Detours
from uav_router.airspace.messages import Air
from uav_router.airspace.vehicle_map import VehicleMap
from uav_router.mission.levels import ground_level, sure_radius_m
from uav_router.mission.places import Point, Point3, Stretch
from uav_router.onboard.messages import PlannedWay
from uav_router.onboard.planner.goals_in_hand import IN_HAND
from uav_router.onboard.planner.trajectory_builder import PASS_RADII_A_SECOND
from uav_router.onboard.planner.work_air import WorkAir
from uav_router.planning.line_ways import directions, nodes_along, with_time_to_turn
from uav_router.planning.performance import Performance
from uav_router.planning.site_ways import cheapest_way
from uav_router.planning.way import NO_GOAL, WayNode

MOST_SKIPPED = 4  # goals whose air is taken, before it plans no further
# With this many goals on its way, a vehicle waits for the air of its line rather than skip to
# another line.
ENOUGH_IN_HAND = 3
CAREFUL_M_S = 3.0  # on a stretch that it has failed to keep to
GATES_TRIED = 4
LANDING_WITHIN_M, FARTHEST_ESCAPE_M = 20.0, 500.0


class Ending(NamedTuple):
    path: list[Point3]  # from the last goal
    to_pad: list[Point3]
    is_home: bool


class WayRequest(NamedTuple):
    goals: list[int]  # in order
    # Goals missed before: it stops at such a point, and flies such a stretch slowly.
    careful: set[int]
    stands_at: Point
    home: Point
    homeward: bool  # otherwise it may end wherever its goals do
    budget_j: float
    per_metre_j: float  # in the worst wind


class WayBuilder:
    def __init__(
        self,
        vehicle_map: VehicleMap,
        performance: Performance,
        taken: Sequence[Air],
        parked: Sequence[Point],
        work: WorkAir | None = None,
    ) -> None:
        """`work` is the air that others will need for their lines."""
        self._taken, self._work = taken, work
        self._map, self._site, self._parked = vehicle_map, vehicle_map.site, parked
        self._mission, self._performance = vehicle_map.site.mission, performance
        spacing = vehicle_map.standing.spacing
        self._aprons = aprons_of(vehicle_map.columns.pads, spacing.level_m, vehicle_map.vehicle)
        self._detours = Detours(self._site, performance, spacing, self._aprons, taken)

    def plan(self, start: list[WayNode] | None, request: WayRequest) -> PlannedWay | None:
        """A way through the requested goals that have free air, and on to clear ground, or None.

        `start` is the part of the present way that is kept; None if the vehicle is on the ground.
        """
        from_pad: list[Point3] = []
        if start is None:
            first = self._map.goals[request.goals[0]]
            if not (from_pad := self._way_up(request.stands_at, (first.x, first.y)) or []):
                return None
            start = [WayNode(from_pad[-1])]
        room = IN_HAND - sum(node.goal != NO_GOAL for node in start)
        nodes = self._through(start, request.goals, request.careful, room)
        acceleration = self._performance.airframe.max_acceleration_m_s2
        nodes = with_time_to_turn(nodes, len(start) - 1, acceleration)
        start = nodes[: len(start)]
        ends = [n + 1 for n in range(len(start), len(nodes)) if nodes[n].goal != NO_GOAL]
        all_in = len(nodes) if len(ends) == len(request.goals) else 0
        # Out of radio range the vehicle could not be granted a shorter way, so the whole way must
        # fit the budget in any wind.
        home = WayNode((*request.home, self._map.level))
        while (
            len(ends) > 1
            and self._cost_j([*nodes[: ends[-1]], home], request.per_metre_j) > request.budget_j
        ):
            ends.pop()
        # If no way leads home from its last goal, one may from an earlier goal, or from none.
        for end in dict.fromkeys([*ends[::-1][:3], *ends[:1], *([] if from_pad else [len(start)])]):
            here = nodes[end - 1].point
            ending = Ending([], [], False) if self._mission.finish == "stop" else None
            if not (ending or request.homeward) and end == all_in:
                ending = self._ending(here, None)
            if ending := ending or self._ending(here, request.home):
                return self._way(
                    start,
                    [*nodes[len(start) : end], *map(WayNode, ending.path[1:])],
                    from_pad,
                    ending,
                )
        return None

    def _way(
        self, start: list[WayNode], rest: list[WayNode], from_pad: list[Point3], ending: Ending
    ) -> PlannedWay:
        passages = (tuple(map(WayNode, path)) for path in (from_pad, ending.to_pad))
        return PlannedWay(
            0, len(self._site.zones), (*start, *rest), len(start), ending.is_home, *passages
        )

    def _way_up(self, place: Point, towards: Point) -> list[Point3] | None:
        """A free path from above `place`, where the vehicle stands, to where its way may begin."""
        for passage in self._passages(place, towards):
            if self._detours.is_free([*passage, self._on_ground(place)]):
                return passage[::-1]
        return None

    def _through(
        self, nodes: list[WayNode], goals: Sequence[int], careful: set[int], most: int
    ) -> list[WayNode]:
        """The nodes, continued through as many of the goals as have free air, in order."""
        nodes, skipped, added = list(nodes), 0, 0
        backwards = self._directions(nodes, goals)
        for index, goal in enumerate(goals):
            aim, here = self._map.aim(goal), nodes[-1].point
            if added >= most or skipped > MOST_SKIPPED or aim is None:
                break
            place = self._map.goals[goal]
            if isinstance(place, Stretch):
                along = self._along(here, goal, place, backwards[index], goal in careful)
                if not along and IN_HAND - most + added >= ENOUGH_IN_HAND:
                    break
                skipped += along is None
                nodes, added = nodes + (along or []), added + bool(along)
                continue
            level = aim.level
            if not aim.exact:
                # Stay high if the next goal that has a height is high too.
                later = (a.level for g in goals[index:] if (a := self._map.aim(g)) and a.exact)
                level = max(level, min(self._site.travel_level(here[2]), next(later, level)))
            if (path := self._transit(here, (*aim.point, level))) is None:
                skipped += 1
                continue
            stops = place.is_a_stop or goal in careful
            pass_speed = 0.0 if stops else PASS_RADII_A_SECOND * sure_radius_m(self._mission, place)
            speed = place.speed or math.inf
            nodes += [WayNode(point, speed=speed) for point in path[1:-1]]
            nodes.append(WayNode(path[-1], goal, speed, pass_speed))
            added += 1
        return nodes

    def _directions(self, nodes: list[WayNode], goals: Sequence[int]) -> list[bool]:
        before = [nodes[-1].stretch] if nodes[-1].goal == nodes[-1].stretch != NO_GOAL else []
        return directions(nodes[-1].point[:2], [*before, *goals], self._map.goals)[len(before) :]

    def _along(
        self, here: Point3, goal: int, stretch: Stretch, backwards: bool, careful: bool
    ) -> list[WayNode] | None:
        """The nodes to and along the stretch. Empty if its air is taken; None if unreachable."""
        entry, *along = nodes_along(self._site, goal, stretch, backwards)
        if not self._detours.is_free([node.point for node in (entry, *along)]):
            return []
        if careful:
            along = [replace(node, speed=min(node.speed, CAREFUL_M_S)) for node in along]
        if math.dist(here, entry.point) < 0.01:
            return along
        path = self._transit(here, entry.point)
        return [*map(WayNode, path[1:]), *along] if path else None

    def _transit(self, a: Point3, b: Point3) -> list[Point3] | None:
        """A free path from `a` to `b`, if possible clear of lines that others have yet to fly."""
        path = self._detours.way(a, b)
        if path and self._work and (lines := self._work.crossed_by(path)):
            spacing, taken = self._map.standing.spacing, [*self._taken, *lines]
            detours = Detours(self._site, self._performance, spacing, self._aprons, taken)
            return detours.way(a, b) or path
        return path

    def _ending(self, here: Point3, home: Point | None) -> Ending | None:
        """The end of a way: from `here` to `home`, or to clear ground nearby if `home` is None."""
        level = self._site.travel_level(0.0)
        if home is None:
            if (spot := self._clear_ground(here, LANDING_WITHIN_M)) is None:
                return None
            beneath = math.dist(spot, here[:2]) < 1e-3
            passages = [[here if beneath else (*spot, level)]]
        else:
            passages = self._passages(home, here[:2])
            passages = [
                p for p in passages if len(p) == 1 or not is_occupied(self._map, p[0], self._parked)
            ]
        free = (
            passage
            for passage in passages
            if self._detours.is_open([self._on_ground(passage[0][:2]), passage[0]])
            and self._detours.is_free([*passage, self._on_ground(passage[-1][:2])])
        )
        for _, passage in zip(range(GATES_TRIED), free, strict=False):
            if path := self._transit(here, passage[0]):
                return Ending(path, passage if len(passage) > 1 else [], home is not None)
        return None

    def escape(self, start: list[WayNode]) -> PlannedWay | None:
        """A way to the nearest place that is free, even through air that others hold."""
        here = start[-1].point
        spot = self._clear_ground(here, FARTHEST_ESCAPE_M) or self._map.landing_spot(
            here[:2], [], FARTHEST_ESCAPE_M
        )
        end = (*spot, self._site.travel_level(here[2])) if spot else None
        path = end and cheapest_way(self._site, here, end, self._performance)
        return (
            self._way(start, [*map(WayNode, path[1:])], [], Ending([], [], False)) if path else None
        )

    def _clear_ground(self, here: Point3, within_m: float) -> Point | None:
        avoid = [
            *self._detours.footprints(max(here[2], self._mission.altitude)),
            *map(shapely.Point, self._parked),
        ]
        return self._map.landing_spot(here[:2], avoid, within_m)

    def _cost_j(self, nodes: Sequence[WayNode], per_metre_j: float) -> float:
        dwell_s = sum(
            self._map.goals[node.goal].dwell for node in nodes[1:] if node.goal != NO_GOAL
        )
        top = self._performance.top_speed(0.0)
        for a, b in pairwise(nodes):
            dwell_s += math.dist(a.point, b.point) * (1 / min(b.speed, top) - 1 / top)
        flight_j = self._performance.path_cost([node.point for node in nodes], per_metre_j)[1]
        return flight_j + dwell_s * self._performance.hover_w

    def _passages(self, place: Point, towards: Point) -> list[list[Point3]]:
        """The paths from each gate to above `place`. With no gates, just the point above it."""
        level, site = self._site.travel_level(0.0), self._site
        gates = (
            self._aprons.passages(towards, site.ground, site.cruise)
            if place == self._map.pad
            else []
        )
        return [[(*point, level) for point in passage] for passage in gates or [[place]]]

    def _on_ground(self, place: Point) -> Point3:
        return *place, ground_level(self._mission, place)


def is_occupied(vehicle_map: VehicleMap, point: Point3, parked: Sequence[Point]) -> bool:
    """Whether a parked vehicle stands beneath `point`, or too near to land beside."""
    return any(
        math.dist(point[:2], place) < vehicle_map.standing.spacing.level_m for place in parked
    )

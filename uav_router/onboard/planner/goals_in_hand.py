"""The goals on the way that a vehicle holds, and those that should follow them."""

import math

from uav_router.mission.places import Point
from uav_router.onboard.messages import PlannedWay
from uav_router.onboard.planner.reach import Reach
from uav_router.planning.line_ways import step_between
from uav_router.planning.way import NO_GOAL

IN_HAND, EXTEND_BELOW = 24, 16  # goals on one way: what it can finish out of radio range
MOST_MISSES = 3


class GoalsInHand:
    def __init__(self, in_any_order: bool) -> None:
        self._in_any_order = in_any_order
        self.held: list[int] = []
        self.misses: dict[int, int] = {}  # it stops next time at a goal that it passed unvisited
        self.planned_for: tuple[int, ...] = ()  # the route
        self._way_id = 0

    def update(self, reach: Reach, way: PlannedWay, done: int) -> None:
        # The first node is behind it, unless it has stopped there.
        ahead = way.nodes if way.nodes and not way.nodes[0].pass_speed else way.nodes[1:]
        held = [node.goal for node in ahead if node.goal != NO_GOAL and not done >> node.goal & 1]
        for goal in self.held if way.id == self._way_id else ():
            if goal not in held and not done >> goal & 1 and goal in self.planned_for:
                self.misses[goal] = self.misses.get(goal, 0) + 1
                if self.misses[goal] >= MOST_MISSES:
                    reach.give_up(goal)
        self.held, self._way_id = held, way.id

    def divide(
        self, here: Point, reach: Reach, route: tuple[int, ...]
    ) -> tuple[list[int], list[int]]:
        """The first goals of its way that can stay as they are, and the rest of the route."""
        wanted, kept = set(route), []
        # A way that puts off some goals is kept until the route itself changes.
        unchanged = tuple(goal for goal in self.planned_for if goal in wanted) == route
        for index, goal in enumerate(self.held):
            in_order = unchanged or self._in_any_order or route[index : index + 1] == (goal,)
            if goal not in wanted or not in_order:
                break
            kept.append(goal)
        rest = [goal for goal in route if goal not in kept]
        if not self._in_any_order:
            return kept, rest
        goals = reach.map.goals
        places = {goal: (goals[goal].x, goals[goal].y) for goal in route}
        here, nearest_first = places[kept[-1]] if kept else here, list[int]()
        while rest and len(nearest_first) < IN_HAND:
            last = (kept + nearest_first)[-1:]
            onward = [g for g in rest if last and step_between(goals[last[0]], goals[g])]
            nearest_first.append(min(onward or rest, key=lambda g: math.dist(here, places[g])))
            rest.remove(nearest_first[-1])
            here = places[nearest_first[-1]]
        return kept, nearest_first + rest

    def are_enough(self, kept: list[int], route: tuple[int, ...]) -> bool:
        return kept == self.held and len(kept) >= min(len(route), EXTEND_BELOW)

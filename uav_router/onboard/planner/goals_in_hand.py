"""The goals on the way that a vehicle holds, and those that should follow them."""

import math

from uav_router.mission.places import Point
from uav_router.onboard.messages import FlightState, PlannedWay
from uav_router.onboard.planner.guidance import Moment
from uav_router.onboard.planner.reach import Reach
from uav_router.planning.line_ways import step_between
from uav_router.planning.way import NO_GOAL
from uav_router.team.goal_set import unpacked

# The most goals on one way, which the vehicle can finish without a radio; and the count below which
# the way is extended.
IN_HAND, EXTEND_BELOW = 24, 16
MOST_MISSES = 3
# The wait before a passed goal counts as missed, since the vehicle lags its setpoint and the news
# of a visit comes later still.
VERDICT_S = 1.0
AT_HAND_M = 15.0


class GoalsInHand:
    def __init__(self, in_any_order: bool) -> None:
        self._in_any_order = in_any_order
        self.held: list[int] = []
        # How often each goal was passed without a visit. The vehicle stops there next time.
        self.misses: dict[int, int] = {}
        self.planned_for: tuple[int, ...] = ()  # the route for which the last way was planned
        self._way_id = 0
        self._passed_at: dict[int, float] = {}
        self._served: set[int] = set()  # the goals of the present way that have been served

    def update(self, moment: Moment, reach: Reach, way: PlannedWay, route: tuple[int, ...]) -> None:
        done = unpacked(moment.flight.done)
        held = self._ahead(way, moment.flight, route, reach.map.site.mission.goal_radius)
        for goal in self.held if way.id == self._way_id else ():
            if goal not in held and goal in self.planned_for:
                self._passed_at[goal] = moment.now
        self.held, self._way_id = held, way.id
        for goal, passed_at in list(self._passed_at.items()):
            if done >> goal & 1:
                del self._passed_at[goal]
            elif moment.now - passed_at > VERDICT_S:
                del self._passed_at[goal]
                self.misses[goal] = self.misses.get(goal, 0) + 1
                if self.misses[goal] >= MOST_MISSES:
                    reach.give_up(goal)

    def still_to_fly(self, route: tuple[int, ...]) -> tuple[int, ...]:
        """The route without the goals just passed, whose visits may still be reported."""
        return tuple(goal for goal in route if goal not in self._passed_at)

    def _ahead(
        self, way: PlannedWay, flight: FlightState, route: tuple[int, ...], radius_m: float
    ) -> list[int]:
        """The goals that are still ahead on the way.

        A goal that has been visited is included, so that the way is replanned from there, unless
        the vehicle is near it or on it.
        """
        # The first node is behind the vehicle, unless it has stopped there.
        nodes = way.nodes if way.nodes and not way.nodes[0].pass_speed else way.nodes[1:]
        done, held = unpacked(flight.done), list[int]()
        if way.id != self._way_id:
            self._served.clear()
        for node in (node for node in nodes if node.goal != NO_GOAL):
            if not held:
                is_near = math.dist(flight.position[:2], node.point[:2]) < AT_HAND_M + radius_m
                is_on_it = way.nodes[:2][-1].stretch == node.goal
                is_flown = done >> node.goal & 1 and (is_near or is_on_it)
                # A flown stretch may leave the route before the pilot's state shows it as done.
                if is_flown or (is_near and is_on_it and route and node.goal not in route):
                    self._served.add(node.goal)
            if node.goal not in self._served:
                held.append(node.goal)
        return held

    def divide(
        self, here: Point, reach: Reach, route: tuple[int, ...]
    ) -> tuple[list[int], list[int]]:
        """Splits the route into the held way's first goals, which can stay, and the rest."""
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

"""What the rest of a flight is expected to take, in modelled joules and in seconds."""

import math
from functools import lru_cache
from itertools import pairwise

from uav_router.mission.levels import BLEND_SHARE
from uav_router.mission.model import Mission
from uav_router.mission.places import Point3, Stretch
from uav_router.onboard.planner.guidance import Guidance, Moment
from uav_router.onboard.planner.reach import Reach
from uav_router.planning.line_ways import directions, nodes_along
from uav_router.planning.performance import Performance
from uav_router.planning.site_ways import cheapest_way
from uav_router.planning.trajectory import through
from uav_router.planning.way import NO_GOAL, WayNode, waypoints_along


class Forecast:
    def __init__(self, mission: Mission, performance: Performance, guidance: Guidance) -> None:
        self._mission, self._performance, self._guidance = mission, performance, guidance
        self._way = lru_cache(maxsize=4096)(cheapest_way)

    def of(self, moment: Moment, reach: Reach, route: tuple[int, ...]) -> tuple[float, float]:
        """The joules until the vehicle has landed, and the seconds until its landing begins."""
        performance, (x, y, z) = self._performance, moment.flight.position
        level = z - self._mission.surface.height_at(x, y)
        to_climb = max(1 - level / reach.map.level, 0)
        if reach.map.standing.exists:
            joules, seconds = self._on_its_level(moment, reach, route)
        else:
            joules, seconds = self._along_ways(
                moment, reach, route, (x, y, max(level, reach.map.level))
            )
        dwells_s = {goal: reach.map.goals[goal].dwell for goal in route}
        hovering_j = performance.hover_w * sum(dwells_s[goal] for goal in self.priced(reach, route))
        hovering_j += performance.launch_j * to_climb + performance.expected_landing_j
        joules += hovering_j * performance.hover_share(moment.estimate.wind)
        return joules, seconds + sum(dwells_s.values()) + performance.launch_s * to_climb

    def priced(self, reach: Reach, route: tuple[int, ...]) -> tuple[int, ...]:
        """The goals whose energy is forecast: the whole route, or only the next goal for the
        paper's strategy with standing grants, which has chosen no later ones."""
        choice = self._guidance.choice if reach.map.standing.exists else None
        return tuple(goal for goal in route if goal == choice.goal) if choice else route

    def _on_its_level(
        self, moment: Moment, reach: Reach, route: tuple[int, ...]
    ) -> tuple[float, float]:
        flight, guidance, wind = moment.flight, self._guidance, moment.estimate.mean_wind
        price_w = guidance.handover.plan.time_price_w if guidance.handover.plan else 0.0
        seconds = guidance.builder.straight_s(guidance.points(flight, route), wind, price_w)
        route = self.priced(reach, route)
        home = flight.home if self._mission.finish == "home" else None
        joules = guidance.builder.expected_j(flight.position[:2], route, home, wind, price_w)
        for goal in route:
            if reach.map.goals[goal].height is not None and (way := reach.map.way_to_goal(goal)):
                extra_s, extra_j = self._performance.heights_cost([*way, *way[-2::-1]])
                joules, seconds = joules + extra_j, seconds + extra_s
        return joules, seconds

    def _along_ways(
        self, moment: Moment, reach: Reach, route: tuple[int, ...], here: Point3
    ) -> tuple[float, float]:
        """The joules and seconds of the flight without standing grants, ignoring others' air."""
        performance, wind = self._performance, moment.estimate.mean_wind
        stops = [WayNode(here)]
        for goal, backwards in zip(
            route, directions(here[:2], route, reach.map.goals), strict=True
        ):
            place = reach.map.goals[goal]
            if not (aim := reach.map.aim(goal)):
                continue
            if isinstance(place, Stretch):
                along = nodes_along(reach.map.site, goal, place, backwards)
                is_on_it = (
                    len(stops) == 1 and math.dist(here[:2], (place.x, place.y)) < place.length_m / 2
                )
                stops += along[-1:] if is_on_it else along
            else:
                speed, pass_speed = place.speed or math.inf, 0.0 if place.is_a_stop else math.inf
                stops.append(WayNode((*aim.point, aim.level), NO_GOAL, speed, pass_speed))
        if self._mission.finish == "home":
            stops.append(WayNode((*moment.flight.home, reach.map.level)))
        nodes = stops[:1]
        for a, b in pairwise(stops):
            is_direct = b.stretch != NO_GOAL or a.point == b.point
            way = (
                [] if is_direct else self._way(reach.map.site, a.point, b.point, performance) or []
            )
            nodes += [*map(WayNode, way[1:-1]), b]
        blend_m, price_w = (
            BLEND_SHARE * self._mission.tracking_m / 2,
            self._guidance.time_price_w(moment, route),
        )
        waypoints, _ = waypoints_along(nodes, performance, blend_m, wind, price_w)
        found = waypoints and through(
            0.0, here, 0.0, waypoints, performance.airframe.max_acceleration_m_s2
        )
        return (
            (performance.trajectory_j(found[0], wind), found[0].end_time) if found else (0.0, 0.0)
        )

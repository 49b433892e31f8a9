"""The map that all vehicles share, at every level: where to aim for a goal, and ways in 3D."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from uav_router.mission import polyline
from uav_router.mission.edit import Edit, EditKind, obstacle_of
from uav_router.mission.levels import (
    LOWEST_M,
    clear_level,
    ground_level,
    height_over_ground,
)
from uav_router.mission.model import ByIdentity, Mission
from uav_router.mission.places import Goal, Obstacle, Point, Point3, Stretch
from uav_router.mission.shapes import grown
from uav_router.mission.work import parts_of
from uav_router.planning.height_profile import draped
from uav_router.planning.obstacle_map import ObstacleMap

MOST_LEVELS = 4  # how many levels above `altitude` are searched for ways over obstacles
GROUND_STEP_M, OFF_LINE_M = 2.0, 0.2  # how often a line samples the ground, and its tolerance

_obstacle_map = lru_cache(maxsize=32)(ObstacleMap)


class Aim(NamedTuple):
    """Where to fly in order to visit a goal."""

    point: Point
    level: float
    exact: bool  # the goal needs this very level; if false, any higher one serves too


class SiteMap:
    def __init__(self, mission: Mission, zones: tuple[Obstacle, ...]) -> None:
        if mission.area is None:
            raise ValueError("the mission has no area; load_mission gives it one")
        self.mission, self.zones = mission, zones
        self._obstacles = (*mission.obstacles, *zones)
        self._clear = [clear_level(mission, obstacle) or math.inf for obstacle in self._obstacles]
        self._top = mission.top_level_m
        above = sorted({level for level in self._clear if mission.altitude < level < math.inf})
        picks = {math.ceil(len(above) * n / MOST_LEVELS) - 1 for n in range(1, MOST_LEVELS + 1)}
        self.levels = [mission.altitude, *(above[pick] for pick in sorted(picks) if above)]
        self._maps: dict[float, ObstacleMap] = {}
        self._aims: dict[Goal, Aim | str] = {}
        self.cruise, self.highest = self.at(mission.altitude), self.at(self.levels[-1])

    def at(self, level: float) -> ObstacleMap:
        """The map of the obstacles that cannot be flown over at this level."""
        if level not in self._maps:
            self._maps[level] = self._map_of(range(len(self._obstacles)), level)
        return self._maps[level]

    @property
    def ground(self) -> ObstacleMap:
        return self.at(-math.inf)

    def aim(self, goal: Goal) -> Aim | str:
        """Where to fly for a goal, or why there is no such place."""
        if goal not in self._aims:
            self._aims[goal] = self._find_aim(goal)
        return self._aims[goal]

    def path_of(self, stretch: Stretch) -> list[Point3]:
        """The stretch's points as (x, y, level), with more between them to follow uneven ground."""
        return _in_levels(ByIdentity(self.mission), stretch)

    def travel_level(self, level: float) -> float:
        """The level nearest to `level` at which a vehicle may move sideways."""
        return min(max(level, self.mission.altitude), self._top)

    def over(self, path: Sequence[Point], start: float, end: float, level: float) -> list[Point3]:
        """Lifts a path, found on the map at `level`, into 3D: from the level `start`, over the
        obstacles beneath it, to the level `end`."""
        line, humps = shapely.linestrings([*path, path[-1]]), []
        for index in self._flown_over.query(line, "intersects").tolist():
            if self._clear[index] <= level:
                humps += [(self._flown_over.geometries[index], self._clear[index])]
        ends = self.travel_level(start), self.travel_level(end)
        return [(*path[0], start), *draped(path, *ends, humps), (*path[-1], end)]

    def keeps_clear(self, path: Sequence[Point3]) -> bool:
        """The final check of a path: whether it avoids obstacles, zones, the edge and the ceiling.

        The path may lead out of a zone in which it starts.
        """
        line = shapely.linestrings([point[:2] for point in (*path, path[-1])])
        around = self.without(self.zones_at(path[0][:2])).highest
        if max(point[2] for point in path) > max(self.mission.ceiling, path[0][2]):
            return False
        if around.is_open(path[0][:2]) and not around.open_area.covers(line):
            return False
        for index in self._flown_over.query(line, "intersects").tolist():
            obstacle = self._obstacles[index]
            if _lowest_over(grown(obstacle, 0), path) < (obstacle.height or 0):
                return False
        return True

    def zones_at(self, point: Point) -> tuple[Obstacle, ...]:
        """The keep-out zones added in flight that contain the point, counting their margins."""
        margin_m = self.cruise.margin_m
        return tuple(z for z in self.zones if shapely.contains_xy(grown(z, margin_m), *point))

    def without(self, zones: tuple[Obstacle, ...]) -> "SiteMap":
        kept = tuple(zone for zone in self.zones if zone not in zones)
        return _site_map(ByIdentity(self.mission), kept) if zones else self

    @cached_property
    def _flown_over(self) -> shapely.STRtree:
        """The obstacles that can be flown over, grown by the margin, indexed like `_obstacles`."""
        margin_m = self.cruise.margin_m - 0.01  # a path that grazes the margin is not over it
        shapes = zip(self._obstacles, self._clear, strict=True)
        found = [grown(o, margin_m) if clear < math.inf else None for o, clear in shapes]
        return shapely.STRtree(np.array(found, object))

    def _map_of(self, indices: Iterable[int], level: float) -> ObstacleMap:
        mission = self.mission
        return _obstacle_map(
            mission.area,
            tuple(self._obstacles[index] for index in indices if self._clear[index] > level),
            mission.clearance,
            mission.tracking_m,
            mission.goal_radius,
            mission.position_error.level,
        )

    def _find_aim(self, goal: Goal) -> Aim | str:
        if isinstance(goal, Stretch):
            path = self.path_of(goal)
            return self._objection_to(path) or Aim(path[0][:2], path[0][2], True)
        point, mission = (goal.x, goal.y), self.mission
        reach_m = 5 * self.cruise.margin_m
        near = self._flown_over.query(shapely.Point(point), "dwithin", reach_m).tolist()
        height = height_over_ground(mission, goal)
        if height is None:
            levels = sorted({max(self._clear[index], mission.altitude) for index in near})
            for level in (mission.altitude, *levels):
                if not isinstance(aim := self._aim_at(point, level, near), str):
                    return Aim(aim, level, False)
            return str(aim)
        level = height + ground_level(mission, point)
        if isinstance(aim := self._aim_at(point, level, near), str):
            under = [i for i in near if shapely.contains_xy(grown(self._obstacles[i], 0), *point)]
            tops = [self._obstacles[index].height or 0.0 for index in under]
            if tops and height > max(tops) and self.highest.is_open(point):
                return "it lies within the clearance above an obstacle"
            return aim
        return self._height_objection(height) or Aim(aim, level, True)

    def _objection_to(self, path: list[Point3]) -> str:
        """Why a line cannot be flown; empty if it can.

        A line is flown exactly where it is drawn, so all of it must keep a path's margin.
        """
        line, highest = shapely.linestrings([point[:2] for point in path]), self.highest
        if not shapely.covers(self._area, line):
            return "it leaves the area"
        if not highest.open_area.covers(line):
            return "it runs through an obstacle or a keep-out zone"
        near = f"it comes within {highest.margin_m:.3g} m of an obstacle or the edge"
        near += ", which clearance and margin forbid"
        if not highest.space.holds(line):
            return near
        for index in self._flown_over.query(line, "intersects").tolist():
            if _lowest_over(self._flown_over.geometries[index], path) < self._clear[index] - 1e-6:
                return near
        heights = [point[2] - ground_level(self.mission, point[:2]) for point in path]
        extremes = round(min(heights), 3), round(max(heights), 3)
        return self._height_objection(extremes[0]) or self._height_objection(extremes[1])

    @cached_property
    def _area(self) -> shapely.Polygon:
        return shapely.Polygon(self.mission.area)

    def _aim_at(self, point: Point, level: float, near: list[int]) -> Point | str:
        """The aim point at this level, or why there is none.

        Of the obstacles that can be flown over, only those in `near` count. So goals at many
        different heights do not each need a map of the whole site.
        """
        if not near:
            return self.highest.aim(point)
        solid = [index for index, clear in enumerate(self._clear) if clear == math.inf]
        return self._map_of([*solid, *sorted(near)], level).aim(point)

    def _height_objection(self, height: float) -> str:
        ceiling, error_m = self.mission.ceiling, self.mission.height_error_m
        if height < 0:
            return f"it lies {-height:.3g} m under the ground"
        if height < LOWEST_M + error_m:
            return f"it lies less than {LOWEST_M + error_m:.3g} m above the ground"
        if height > ceiling:
            return f"it lies over the ceiling of {ceiling:g} m"
        if height > ceiling - error_m:
            return (
                f"its height may be {error_m:.3g} m off, and so over the ceiling of {ceiling:g} m"
            )
        return ""


@lru_cache(maxsize=8192)
def _in_levels(key: ByIdentity, stretch: Stretch) -> list[Point3]:
    mission, points = key.mission, np.array(stretch.line)
    if mission.ground:
        points = polyline.sampled(points, max(GROUND_STEP_M, stretch.length_m / 200))
        x, y = points[:, 0], points[:, 1]
        ground = 0.0 if stretch.frame == "origin" else mission.ground.height_at(x, y)
        points[:, 2] += ground - mission.surface.at(x, y)[0]
        points = polyline.simplified(points, OFF_LINE_M)
    return [(x, y, round(level, 3)) for x, y, level in points.tolist()]


def _lowest_over(footprint: shapely.Polygon, path: Sequence[Point3]) -> float:
    levels = [level for x, y, level in path if shapely.intersects_xy(footprint, x, y)]
    for a, b in pairwise(path):
        if length_m := math.dist(a[:2], b[:2]):
            part = footprint.intersection(shapely.LineString([a[:2], b[:2]]))
            shares = (math.dist(a[:2], end) / length_m for end in shapely.get_coordinates(part))
            levels += [a[2] + share * (b[2] - a[2]) for share in shares]
    return min(levels, default=math.inf)


@lru_cache(maxsize=16)
def _site_map(key: ByIdentity, zones: tuple[Obstacle, ...]) -> SiteMap:
    return SiteMap(key.mission, zones)


def site_map_of(mission: Mission, edits: Iterable[Edit] = ()) -> SiteMap:
    zones = tuple(obstacle_of(edit) for edit in edits if edit.kind == EditKind.KEEP_OUT)
    return _site_map(ByIdentity(mission), zones)


def unreachable_goals(mission: Mission) -> dict[int, str]:
    """The goals and stretches that no vehicle can reach on any battery, each with the reason."""
    site = site_map_of(mission)
    highest = site.highest
    bases = {highest.part_near((vehicle.x, vehicle.y)) for vehicle in mission.vehicles}
    reasons = {}
    for number, goal in enumerate(parts_of(mission)):
        aim = site.aim(goal)
        if isinstance(aim, str):
            reasons[number] = aim
        elif highest.part_near(aim.point) not in bases:
            reasons[number] = "obstacles and their clearance cut it off from every pad"
    return reasons

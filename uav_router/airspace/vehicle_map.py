"""One vehicle's map: the site with its edits, less the air that others hold on its level."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import shapely

from uav_router.airspace.columns import column_at
from uav_router.airspace.standing import standing_of
from uav_router.mission.edit import Edit, goals_after
from uav_router.mission.levels import cruise_level
from uav_router.mission.model import Mission
from uav_router.mission.places import Point, Point3
from uav_router.planning.free_space import FreeSpace
from uav_router.planning.obstacle_map import ObstacleMap
from uav_router.planning.performance import Performance
from uav_router.planning.site_map import Aim, site_map_of
from uav_router.planning.site_ways import way_out
from uav_router.planning.steering import Search, Steering, without_repeats

Ceded = tuple[tuple[Point, ...], ...]  # footprints of the others' air on this vehicle's level


class VehicleMap:
    def __init__(
        self, mission: Mission, vehicle: int, edits: Sequence[Edit] = (), ceded: Ceded = ()
    ) -> None:
        self.vehicle, self.edits, self.ceded = vehicle, tuple(edits), ceded
        self.level = cruise_level(mission, vehicle)
        self.goals, _ = goals_after(mission, edits)
        self.site, self.standing = site_map_of(mission, edits), standing_of(mission, edits)
        self.obstacles, self.columns = self.site.highest, self.standing.columns
        self.pad, self._radius_m = self.columns.pads[vehicle], self.standing.spacing.level_m
        self._ceded_walls = tuple(_wall_round(points, self._radius_m) for points in ceded)
        above = self.columns.above(vehicle)
        self._walls = [*(column_at(centre, self._radius_m) for centre in above), *self._ceded_walls]
        self._cores = [*map(shapely.Point, above), *map(_footprint, ceded)]
        self._approaches: dict[Point, list[Point] | None] = {}
        self.space = self._space_in(self.obstacles)

    def path(self, a: Point, b: Point, search: Search | None = None) -> list[Point] | None:
        """The shortest path from `a` to `b`, or the one that `search` finds; None if there is none.

        Either end may lie in the margin round an obstacle.
        """
        leaving, end = self.way_in(a), self.doorway(b)
        if leaving is None or end is None:
            return None
        between = (search and search(leaving[-1], end)) or self.space.path(leaving[-1], end)
        return between and without_repeats([*leaving, *between, b])

    def way_in(self, point: Point) -> list[Point] | None:
        """A path from `point` into the space where the vehicle may cruise; None if there is none.

        It is one straight line, except that the way out of a new zone may lead round obstacles.
        """
        if door := self.doorway(point):
            return [point, door]
        around = self.site.without(self.site.zones_at(point)).highest
        space = self._space_in(around)
        door = None if around is self.obstacles else around.doorway(point, space, self._walls)
        path = door and way_out(door, space, self.space)
        return [point, *path] if path else None

    def steering(self, performance: Performance) -> Steering:
        acceleration, blend_m = performance.airframe.max_acceleration_m_s2, self.obstacles.blend_m
        return Steering(
            self.space, self.path, self.level, performance.slopes, blend_m, acceleration
        )

    def doorway(self, point: Point) -> Point | None:
        return self.obstacles.doorway(point, self.space, self._walls)

    def aim(self, goal: int) -> Aim | None:
        aim = self.site.aim(self.goals[goal])
        return None if isinstance(aim, str) else aim

    def approach(self, point: Point | None) -> list[Point] | None:
        """The last part of the path to a pad or to a goal's aim point; None if that is closed.

        It is just `[point]`, or in shared air the passage from a gate. The vehicle may fly to its
        first point at any time.
        """
        if point is None:
            return None
        if point not in self._approaches:
            self._approaches[point] = self._find_approach(point)
        return self._approaches[point]

    def way_to_goal(self, goal: int) -> list[Point3] | None:
        """The goal's approach at this vehicle's level, then up or down to any height it has."""
        aim = self.aim(goal)
        if aim is None or (approach := self.approach(aim.point)) is None:
            return None
        way = [(*point, self.level) for point in approach]
        return without_repeats([*way, (*aim.point, aim.level)]) if aim.exact else way

    def blocked_from(self, home: Point) -> list[int]:
        """The goals that a vehicle based at `home` cannot reach."""
        base = self._part(home)
        aims = {goal: self.aim(goal) for goal in self.goals}
        return [
            g for g, aim in aims.items() if base is None or self._part(aim and aim.point) != base
        ]

    def leads_home(self, here: Point, home: Point) -> bool:
        base, leaving = self._part(home), self.way_in(here)
        return base is not None and base == self._part(leaving[-1] if leaving else None)

    def keeps_clear(self, points: Sequence[Point]) -> bool:
        """The final check of a level path: whether it avoids obstacles, the edge and others' air.

        The path may lead out of a column or a zone in which it starts.
        """
        if len(points) < 2:
            return True
        line, start = shapely.linestrings(points), shapely.points(points[0])
        core_m = self._radius_m - self.obstacles.tracking_m
        for core in self._cores:
            if core.distance(line) < min(core_m, core.distance(start)) - 0.05:
                return False
        return self.site.keeps_clear([(*point, self.level) for point in points])

    def landing_spot(
        self, near: Point, avoid: Iterable[shapely.Geometry], within_m: float
    ) -> Point | None:
        """The nearest clear ground where a new column would be in nobody's way."""
        leaving = self.way_in(near)
        part = self.space.part_of(leaving[-1]) if leaving else None
        if not leaving or part is None:
            return None
        start, radius_m = shapely.Point(leaving[-1]), self._radius_m
        free = self.space.parts[part].intersection(self.site.ground.space.region)
        if radius_m:
            taken = [*map(shapely.Point, (*self.columns.pads, *self.columns.spares.values()))]
            taken += [*map(shapely.LineString, self.columns.passages.values()), *avoid]
            taken = [shape for shape in taken if shape.distance(start) < within_m + 2 * radius_m]
            free = free.difference(shapely.union_all(shapely.buffer(taken, radius_m + 0.5)))
        if free.is_empty or free.distance(start) > within_m:
            return None
        x, y = shapely.shortest_line(free, start).coords[0]
        return x, y

    def divides(self, spot: Point) -> bool:
        """Whether a new column at `spot` would cut the lowest vehicle's space apart."""
        if not self.vehicle or not self.columns.radius_m:
            return False
        below = self.columns.spaces[0].region
        rest = shapely.get_parts(below.difference(column_at(spot, self._radius_m)))
        return len(rest) > shapely.get_num_geometries(below)

    def _space_in(self, obstacles: ObstacleMap) -> FreeSpace:
        space = self.columns.spaces[self.vehicle]
        is_planned = obstacles is site_map_of(self.site.mission).highest
        return (
            space
            if is_planned and not self.ceded
            else _narrowed(space, obstacles, self._ceded_walls)
        )

    def _find_approach(self, point: Point) -> list[Point] | None:
        if not self.obstacles.is_open(point):
            return None
        passage = self.columns.passages.get((self.vehicle, point))
        if passage is None:
            return None if shapely.contains_xy(self._walls, *point).any() else [point]
        line = shapely.LineString(passage)
        if self.space.part_of(passage[0]) is None or not self.obstacles.open_area.covers(line):
            return None
        return None if shapely.intersects(self._ceded_walls, line).any() else passage

    def _part(self, point: Point | None) -> int | None:
        if point is not None and (part := self.space.part_of(point)) is not None:
            return part
        approach = self.approach(point)
        if approach is None or (door := self.doorway(approach[0])) is None:
            return None
        if self.obstacles.part_near(door) != self.obstacles.part_near(approach[0]):
            return None
        return self.space.part_of(door)


def _footprint(points: tuple[Point, ...]) -> shapely.Geometry:
    return shapely.Point(points[0]) if len(points) == 1 else shapely.LineString(points)


def _wall_round(points: tuple[Point, ...], radius_m: float) -> shapely.Polygon:
    return shapely.union_all([column_at(point, radius_m) for point in points]).convex_hull


@lru_cache(maxsize=64)
def _narrowed(
    space: FreeSpace, obstacles: ObstacleMap, walls: tuple[shapely.Polygon, ...]
) -> FreeSpace:
    region = space.region.intersection(obstacles.space.region)
    return FreeSpace(region.difference(shapely.union_all(walls)))

"""One vehicle's map: the obstacle map as edited, less the columns of the vehicles above it."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache

import shapely

from uav_router.airspace.columns import columns_of
from uav_router.mission.edit import Edit, EditKind, goals_after, pads_after
from uav_router.mission.model import Mission, Point
from uav_router.planning.free_space import FreeSpace
from uav_router.planning.obstacle_map import ObstacleMap, disc, obstacle_map_of
from uav_router.planning.steering import Search, Steering, without_repeats


class VehicleMap:
    def __init__(self, mission: Mission, vehicle: int, edits: Sequence[Edit] = ()) -> None:
        self.vehicle, self.edits = vehicle, tuple(edits)
        self.goals, _ = goals_after(mission, edits)
        self.obstacles = obstacle_map_of(mission, edits)
        pads = pads_after(mission, edits)
        self.pad = pads[vehicle]
        # Turns rest on a layout that all agree on, so edits in flight leave it alone.
        planned = obstacle_map_of(mission)
        self.columns = columns_of(mission, planned, pads)
        self._landings = {
            edit: disc((edit.values[0], edit.values[1]), self.columns.radius_m, excess_m=0.1)
            for edit in edits
            if edit.kind == EditKind.COLUMN and self.columns.radius_m
        }
        released = {edit.values[0] for edit in edits if edit.kind == EditKind.RELEASE}
        self.claims = [edit for edit in self._landings if edit.key not in released]
        self.landings_above = {e.key: self._landings[e] for e in self.claims if e.author > vehicle}
        self._walls = [*self.columns.shapes[vehicle + 1 :], *self.landings_above.values()]
        self._approaches: dict[Point, list[Point] | None] = {}
        self.space = self.columns.spaces[vehicle]
        if self.obstacles is not planned or self.landings_above:
            self.space = _narrowed(self.space, self.obstacles, tuple(self.landings_above.values()))

    def path(self, a: Point, b: Point, search: Search | None = None) -> list[Point] | None:
        """The shortest way, or that of another `search`. Either end may lie in the margin."""
        start, end = self.doorway(a), self.doorway(b)
        if start is None or end is None:
            return None
        between = (search and search(start, end)) or self.space.path(start, end)
        return between and without_repeats([a, *between, b])

    def steering(self, acceleration: float) -> Steering:
        return Steering(self.space, self.path, self.obstacles.blend_m, acceleration)

    def doorway(self, point: Point) -> Point | None:
        return self.obstacles.doorway(point, self.space, self._walls)

    def aim(self, goal: int) -> Point | None:
        aim = self.obstacles.aim((self.goals[goal].x, self.goals[goal].y))
        return None if isinstance(aim, str) else aim

    def approach(self, point: Point | None) -> list[Point] | None:
        """The last stretch to a pad or an aim, which has one point unless it needs a turn.

        The vehicle may fly to its first point at any time. None if the place is closed.
        """
        if point is None:
            return None
        if point not in self._approaches:
            self._approaches[point] = self._find_approach(point)
        return self._approaches[point]

    def _find_approach(self, point: Point) -> list[Point] | None:
        if not self.obstacles.is_open(point):
            return None
        here = shapely.Point(point)
        passage = self.columns.passages.get((self.vehicle, point))
        if passage is None:
            return None if any(wall.contains(here) for wall in self._walls) else [point]
        line = shapely.LineString(passage)
        if self.space.part_of(passage[0]) is None or not self.obstacles.open_area.covers(line):
            return None
        return (
            None if shapely.intersects(list(self.landings_above.values()), line).any() else passage
        )

    def blocked_from(self, home: Point) -> list[int]:
        """The goals that a vehicle based at `home` cannot reach."""
        base = self._part(home)
        return [goal for goal in self.goals if base is None or self._part(self.aim(goal)) != base]

    def leads_home(self, here: Point, home: Point) -> bool:
        base = self._part(home)
        return base is not None and base == self._part(self.doorway(here))

    def keeps_clear(self, points: Sequence[Point]) -> bool:
        """The last check of a path: no obstacle, edge or column, but those that it starts in."""
        if len(points) < 2:
            return True
        line, start = shapely.linestrings(points), shapely.points(points[0])
        core_m = self.columns.radius_m - self.obstacles.tracking_m
        for wall in self._walls:
            if wall.centroid.distance(line) < min(core_m, wall.centroid.distance(start)) - 0.05:
                return False
        return self.obstacles.open_area.covers(line) or not self.obstacles.is_open(points[0])

    def landing_spot(self, near: Point, avoid: Iterable[Point], within_m: float) -> Point | None:
        """The nearest clear ground where a new column would be in nobody's way."""
        radius = self.columns.radius_m
        start = self.doorway(near)
        part = start and self.space.part_of(start)
        if start is None or part is None:
            return None
        if not radius:
            return start
        reach_m = within_m + 2 * radius
        taken = [*self.columns.shapes, *self._landings.values()]
        taken += [shapely.LineString(passage) for passage in self.columns.passages.values()]
        taken += [shapely.Point(point) for point in avoid if math.dist(point, start) < reach_m]
        reach = [0.2 if isinstance(shape, shapely.Polygon) else radius + 0.5 for shape in taken]
        free = self.space.parts[part].difference(shapely.union_all(shapely.buffer(taken, reach)))
        if free.is_empty:
            return None
        x, y = shapely.shortest_line(free, shapely.Point(start)).coords[0]
        return (x, y) if math.dist((x, y), start) <= within_m else None

    def divides(self, spot: Point) -> bool:
        """Whether a column there would close a passage to the vehicles below."""
        if not self.vehicle or not self.columns.radius_m:
            return False
        below = self.columns.spaces[0].region
        rest = shapely.get_parts(below.difference(disc(spot, self.columns.radius_m)))
        return len(rest) > shapely.get_num_geometries(below)

    def _part(self, point: Point | None) -> int | None:
        if point is not None and (part := self.space.part_of(point)) is not None:
            return part
        approach = self.approach(point)
        if approach is None or (door := self.doorway(approach[0])) is None:
            return None
        if self.obstacles.part_near(door) != self.obstacles.part_near(approach[0]):
            return None
        return self.space.part_of(door)


@lru_cache(maxsize=64)
def _narrowed(
    space: FreeSpace, obstacle_map: ObstacleMap, landings: tuple[shapely.Polygon, ...]
) -> FreeSpace:
    region = space.region.intersection(obstacle_map.space.region)
    return FreeSpace(region.difference(shapely.union_all(landings)))

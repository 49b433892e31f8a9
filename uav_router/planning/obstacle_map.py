"""The map at one level, seen from above: where to cruise, and how to reach a goal."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from uav_router.mission.levels import BLEND_SHARE, SLOW_TRACKING_M
from uav_router.mission.places import Obstacle, Point
from uav_router.mission.shapes import grown
from uav_router.planning.free_space import FreeSpace

AIM_OFF = 0.4  # of the goal radius: how far from a goal the aim may move to gain room


class ObstacleMap:
    """Paths keep the clearance, plus a margin for tracking error and for rounded corners.

    Pads and goals inside that extra margin are reached by a short straight line; see `doorway`.
    """

    def __init__(
        self,
        area: tuple[Point, ...],
        obstacles: tuple[Obstacle, ...],
        clearance: float,
        tracking_m: float,
        goal_radius: float,
        error_m: float = 0.0,
    ) -> None:
        """`error_m` is how far a true position may be from the sensed one."""
        self.tracking_m, self._stated_clearance = tracking_m, clearance
        sideways_m = error_m + max(tracking_m - SLOW_TRACKING_M, 0.0)
        self.clearance = clearance + sideways_m
        self._aim_off_m = AIM_OFF * max(goal_radius - sideways_m, 0.0)
        self.blend_m = BLEND_SHARE * tracking_m
        self.margin_m = clearance + error_m + tracking_m + self.blend_m
        self._area = shapely.Polygon(area)
        self._solids = [grown(obstacle, 0.0) for obstacle in obstacles]
        self.open_area = self._area.difference(shapely.union_all(self._solids))
        shapely.prepare(self.open_area)
        inner = self._area.buffer(-self.margin_m, join_style="mitre", mitre_limit=1.1)
        blocked = shapely.union_all([grown(obstacle, self.margin_m) for obstacle in obstacles])
        self.space = FreeSpace(inner.difference(blocked))
        self._aims: dict[Point, Point | str] = {}

    def doorway(
        self, point: Point, space: FreeSpace | None = None, walls: Sequence[shapely.Polygon] = ()
    ) -> Point | None:
        """The nearest point of `space` that a straight and safe line from `point` reaches, or None.

        The line keeps the clearance from each obstacle, or, if `point` is already nearer, comes no
        nearer still. So it may lead out of a zone.
        """
        space = space or self.space
        if space.part_of(point) is not None:
            return point
        if not space.parts:
            return None
        here = shapely.Point(point)
        shapes = [self._area.exterior, *self._solids, *walls]
        wanted = np.minimum(shapely.distance(shapes, here), max(self.clearance, self.tracking_m))
        if not self._area.covers(here):
            wanted[0] = 0
        nearest = shapely.get_coordinates(shapely.shortest_line(space.parts, here))[::2]
        others = shapely.get_coordinates(shapely.segmentize(space.region, 4 * self.margin_m))
        doors = np.concatenate([nearest, others])
        for door in doors[np.argsort(np.hypot(*(doors - point).T), kind="stable")[:40]].tolist():
            if (shapely.distance(shapes, shapely.LineString([point, door])) >= 0.98 * wanted).all():
                return (door[0], door[1])
        return None

    def is_open(self, point: Point) -> bool:
        """Inside the area, and in no obstacle."""
        return bool(shapely.intersects_xy(self.open_area, *point))

    def aim(self, goal: Point) -> Point | str:
        """The point to fly at for a goal, or why there is none."""
        if goal not in self._aims:
            self._aims[goal] = self._find_aim(goal)
        return self._aims[goal]

    def _find_aim(self, goal: Point) -> Point | str:
        if self.space.part_of(goal) is not None:
            return goal
        if not shapely.intersects_xy(self._area, *goal):
            return "it lies outside the area"
        if not self.is_open(goal):
            return "it lies inside an obstacle or a keep-out zone"
        door = self.doorway(goal)
        if door is None or math.dist(door, goal) > 4 * self.margin_m:
            return (
                f"no passage to it is {2 * self.margin_m:.1f} m wide, as clearance and margin need"
            )
        share = min(self._aim_off_m / math.dist(door, goal), 1.0)
        aim = (goal[0] + share * (door[0] - goal[0]), goal[1] + share * (door[1] - goal[1]))
        if self.open_area.boundary.distance(shapely.Point(aim)) < self.clearance - 1e-6:
            why = f"it lies within the {self._stated_clearance:g} m clearance of an obstacle"
            why += " or the edge"
            error_m = self.clearance - self._stated_clearance
            return f"{why}, given that its position may be {error_m:g} m off" if error_m else why
        return aim

    def part_near(self, point: Point) -> int | None:
        door = self.doorway(point)
        return None if door is None else self.space.part_of(door)

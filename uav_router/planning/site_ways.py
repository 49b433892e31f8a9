"""The cheapest way between two points in 3D, and the shortest way out of a zone."""

import math
from collections.abc import Callable, Iterator

import numpy as np
import shapely

from uav_router.mission.places import Point, Point3
from uav_router.planning.free_space import FreeSpace
from uav_router.planning.height_profile import marks_of
from uav_router.planning.performance import Performance
from uav_router.planning.site_map import SiteMap
from uav_router.planning.steering import without_repeats

EXIT_SPACING_M, MOST_EXITS = 3.0, 150

Narrowing = Callable[[FreeSpace], FreeSpace]


def path_at(
    site: SiteMap, level: float, a: Point, b: Point, narrowed: Narrowing | None = None
) -> list[Point] | None:
    """The shortest path round the obstacles of one level; None if there is none.

    Either end may lie in an obstacle's margin, and `a` may lie in a keep-out zone.
    """
    obstacles, around = site.at(level), site.without(site.zones_at(a)).at(level)
    space = narrowed(obstacles.space) if narrowed else obstacles.space
    if not obstacles.is_open(b) or not (around.is_open(a) or level >= site.levels[-1]):
        return None
    start, end = obstacles.doorway(a, space), obstacles.doorway(b, space)
    leaving = [a, start] if start else None
    if not start and around is not obstacles and (door := around.doorway(a)):
        leaving = (out := way_out(door, around.space, space)) and [a, *out]
    between = leaving and end and space.path(leaving[-1], end)
    return without_repeats([*leaving, *between, b]) if leaving and between else None


def ways_between(
    site: SiteMap, a: Point3, b: Point3, narrowed: Narrowing | None = None
) -> Iterator[list[Point3]]:
    """Candidate ways, at most one for each of the site's levels: first round the obstacles, then
    over the lower ones, then over the taller ones too."""
    if math.dist(a[:2], b[:2]) < 1e-3:
        yield without_repeats([a, b])
        return
    for level in site.levels:
        if path := path_at(site, level, a[:2], b[:2], narrowed):
            yield without_repeats(site.over(path, a[2], b[2], level))
            if len(path) == 2:
                return


def cheapest_way(
    site: SiteMap, a: Point3, b: Point3, performance: Performance, narrowed: Narrowing | None = None
) -> list[Point3] | None:
    ways = list(ways_between(site, a, b, narrowed))
    if len(ways) < 2:
        return ways[0] if ways else None
    per_metre_j = float(performance.table((0.0, 0.0)).per_metre_j[0])
    unit = 0 if site.mission.objective == "time" else 1
    return min(ways, key=lambda way: performance.path_cost(way, per_metre_j)[unit])


def way_out(start: Point, around: FreeSpace, space: FreeSpace) -> list[Point] | None:
    """The shortest path from `start` into `space` that stays within the larger space `around`."""
    part = around.part_of(start)
    if part is None or not space.parts:
        return None
    exits = shapely.get_coordinates(shapely.segmentize(space.region, EXIT_SPACING_M))
    exits = exits[shapely.dwithin(around.parts[part], shapely.points(exits), 1e-4)]
    best, shortest_m = None, math.inf
    for x, y in exits[np.hypot(*(exits - start).T).argsort(kind="stable")[:MOST_EXITS]].tolist():
        if math.dist(start, (x, y)) >= shortest_m:
            break
        if (path := around.path(start, (x, y))) and marks_of(path)[-1] < shortest_m:
            best, shortest_m = path, marks_of(path)[-1]
    return best

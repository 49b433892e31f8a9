"""The area and obstacles as an autopilot's geofence, simplified to fit its limit on points."""

from collections.abc import Sequence
from typing import NamedTuple

import shapely

from uav_router.mission.frame import Frame
from uav_router.mission.model import Mission
from uav_router.mission.places import Obstacle, Point
from uav_router.mission.zones import obstacle_shape

MOST_CORNERS = 12  # of an obstacle, when not all corners fit
_FIRST_SLACK_M = 0.25


class Fence(NamedTuple):
    """A polygon or, if `radius_m` is set, a circle round the single entry of `points`."""

    keep_in: bool
    points: tuple[Point, ...]  # latitude and longitude
    radius_m: float = 0.0


class Fitted(NamedTuple):
    area: Sequence[Point]
    obstacles: list[Obstacle]
    left_out: int  # obstacles for which there was no room
    slack_m: float  # the furthest that a simplified outline is from the true one


def fences_of(
    mission: Mission, area: Sequence[Point] | None, obstacles: Sequence[Obstacle]
) -> list[Fence]:
    """The area and obstacles as fences in degrees.

    Polygons come first, since PX4 misreads any polygon that follows a circle.
    """
    assert mission.origin
    frame = Frame(mission.origin)

    def degrees(*points: Point) -> tuple[Point, ...]:
        places = (frame.to_lat_lon(*point) for point in points)
        return tuple((round(lat, 8), round(lon, 8)) for lat, lon in places)

    return [
        *([Fence(True, degrees(*area))] if area else []),
        *(Fence(False, degrees(*o.polygon)) for o in obstacles if o.polygon),
        *(Fence(False, degrees((c.x, c.y)), c.radius) for o in obstacles if (c := o.circle)),
    ]


def fitted(mission: Mission, obstacles: Sequence[Obstacle], most_points: int) -> Fitted:
    """The area and obstacles, simplified to `most_points` in total. A circle counts as one point.

    The area only grows and obstacles only shrink, so that no planned flight breaches a fence. If
    that is not enough, the obstacles that are farthest from the pads and goals are left out.
    """
    assert mission.area
    area = shapely.Polygon(mission.area)
    obstacles = [obstacle for obstacle in obstacles if obstacle_shape(obstacle).intersects(area)]
    wanted = sum(map(_points, obstacles))
    if len(mission.area) + wanted <= most_points:
        return Fitted(mission.area, obstacles, 0, 0.0)
    outline = _coarsened(area, max(most_points - wanted, most_points // 3), outwards=True)
    room, slack_m = most_points - len(_corners(outline)), area.hausdorff_distance(outline)
    kept: list[Obstacle] = []
    for obstacle in _nearest_first(mission, obstacles):
        shape = smaller = obstacle_shape(obstacle)
        most = min(MOST_CORNERS, room) if wanted > room else room
        wanted -= _points(obstacle)
        if _points(obstacle) > most >= 3:
            smaller = _coarsened(shape, most, outwards=False)
            obstacle = Obstacle(polygon=_corners(smaller)) if smaller else obstacle
        if _points(obstacle) <= most:
            kept.append(obstacle)
            room -= _points(obstacle)
            slack_m = max(slack_m, shape.hausdorff_distance(smaller))
    return Fitted(_corners(outline), kept, len(obstacles) - len(kept), slack_m)


def _nearest_first(mission: Mission, obstacles: list[Obstacle]) -> list[Obstacle]:
    places = [shapely.Point(vehicle.x, vehicle.y) for vehicle in mission.vehicles]
    places += [shapely.MultiPoint(goal.outline).convex_hull for goal in mission.goals]
    tree = shapely.STRtree(places)

    def distance_m(obstacle: Obstacle) -> float:
        return tree.query_nearest(obstacle_shape(obstacle), return_distance=True)[1][0]

    return sorted(obstacles, key=distance_m)


def _points(obstacle: Obstacle) -> int:
    return len(obstacle.polygon) if obstacle.polygon else 1


def _corners(polygon: shapely.Polygon) -> tuple[Point, ...]:
    return tuple(polygon.exterior.coords[:-1])


def _coarsened(shape: shapely.Polygon, most_corners: int, outwards: bool) -> shapely.Polygon:
    """A polygon of at most `most_corners` that contains `shape` if `outwards`, or else lies in it.

    The result is empty if the shape shrinks to nothing.
    """
    coarse, slack_m = shape, _FIRST_SLACK_M
    while coarse and not (
        len(_corners(coarse)) <= most_corners
        and (coarse.covers(shape) if outwards else shape.covers(coarse))
    ):
        moved = shape.buffer(slack_m if outwards else -slack_m, join_style="mitre")
        largest = max(shapely.get_parts(moved), key=shapely.area, default=shapely.Polygon())
        coarse = shapely.Polygon(largest.exterior).simplify(0.95 * slack_m)
        slack_m *= 1.3
    return coarse

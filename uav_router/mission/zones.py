"""Turns a draft's zones into the mission's area and obstacles, in metres."""

import math
import re

import shapely

from uav_router.errors import InputError
from uav_router.mission.draft import Draft, Spot, Zone
from uav_router.mission.places import Circle, Obstacle, Point
from uav_router.mission.projection import Projection

_QUARTER_CIRCLE_SIDES = 16
_DEFAULT_MARGIN_M = 30.0


def place_area(draft: Draft, projection: Projection) -> tuple[Point, ...] | None:
    """The corners of the area; None if the draft has no keep-in zone.

    With several keep-in zones the area is their overlap, as with the autopilots' fences.
    """
    zones = [zone for zone in draft.zones if zone.part == "area"]
    if not zones:
        return None
    rings = [_outline(zone, projection) for zone in zones]
    if len(rings) == 1:
        return rings[0]
    common = shapely.intersection_all([shapely.Polygon(ring) for ring in rings])
    if not isinstance(common, shapely.Polygon) or common.is_empty:
        raise InputError(
            f"{zones[1].where}: the {len(zones)} keep-in zones do not overlap in one piece, and a "
            "mission has one area; draw a single keep-in polygon"
        )
    draft.note(f"the area is where the {len(zones)} keep-in zones overlap")
    return _corners(common)


def place_obstacles(draft: Draft, projection: Projection) -> list[tuple[Obstacle, object]]:
    """The obstacles, each with its location in its file. A hole in the area is an obstacle too."""
    placed = []
    for zone in draft.zones:
        if zone.part == "area":
            holes = [ring_of(hole, zone.where, projection) for hole in zone.holes]
            placed += [(Obstacle(polygon=hole), zone.where) for hole in holes]
        elif zone.radius_m and len(zone.spots) == 1:
            x, y = projection.point(zone.spots[0])
            circle = Circle(x=x, y=y, radius=zone.radius_m)
            placed.append((Obstacle(circle=circle, height=zone.height), zone.where))
        else:
            outline = _outline(zone, projection)
            placed.append((Obstacle(polygon=outline, height=zone.height), zone.where))
    if any(zone.holes for zone in draft.zones if zone.part != "area"):
        draft.note("holes in obstacles are kept out of too")
    return placed


def box_round(
    points: list[Point],
    obstacles: list[Obstacle],
    room_m: float,
    within: shapely.Polygon | None = None,
) -> tuple[Point, ...]:
    """The area for a mission that states none: a box with room to fly round every obstacle."""
    shapes = [shapely.MultiPoint(points), *map(obstacle_shape, obstacles)]
    west, south, east, north = shapely.total_bounds(shapes).tolist()
    margin = room_m + max(_DEFAULT_MARGIN_M, 0.05 * max(east - west, north - south))
    west, south = float(math.floor(west - margin)), float(math.floor(south - margin))
    east, north = float(math.ceil(east + margin)), float(math.ceil(north + margin))
    if within:
        west, south, east, north = shapely.box(west, south, east, north).intersection(within).bounds
    return (west, south), (east, south), (east, north), (west, north)


def obstacle_shape(obstacle: Obstacle) -> shapely.Polygon:
    if circle := obstacle.circle:
        return shapely.Point(circle.x, circle.y).buffer(circle.radius, quad_segs=64)
    return shapely.Polygon(obstacle.polygon)


def _outline(zone: Zone, projection: Projection) -> tuple[Point, ...]:
    if zone.radius_m is None:
        return ring_of(zone.spots, zone.where, projection)
    points = [projection.point(spot) for spot in zone.spots]
    if len(points) == 1:  # a keep-in circle: these corners lie on it, so the polygon is inside
        disc = shapely.Point(points[0]).buffer(zone.radius_m, quad_segs=_QUARTER_CIRCLE_SIDES)
        return _corners(disc)
    line = shapely.LineString(points)
    return _corners(line.buffer(zone.radius_m, cap_style="square", join_style="mitre"))


def ring_of(spots: list[Spot], where: object, projection: Projection) -> tuple[Point, ...]:
    points = [projection.point(spot) for spot in spots]
    ring = tuple(
        p for p, following in zip(points, points[1:] + points[:1], strict=True) if p != following
    )
    if len(ring) < 3 or shapely.MultiPoint(ring).convex_hull.area == 0:
        raise InputError(f"{where}: a polygon needs three or more corners that are not in line")
    if not spots[0].in_degrees and _look_like_degrees(ring):
        raise InputError(
            f"{where}: pairs are x and y in metres, but these look like degrees; write each "
            "corner as {lat: ..., lon: ...}"
        )
    polygon = shapely.Polygon(ring)
    if not polygon.is_valid:
        crossing = re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(polygon))
        near = (
            f" near x = {float(crossing[1]):.1f}, y = {float(crossing[2]):.1f}" if crossing else ""
        )
        raise InputError(
            f"{where}: the polygon crosses or touches itself{near}; list its corners in order "
            "round the edge"
        )
    return ring


def _look_like_degrees(ring: tuple[Point, ...]) -> bool:
    west, south, east, north = shapely.MultiPoint(ring).bounds
    farthest = max(map(abs, (west, south, east, north)))
    return 1 < farthest <= 180 and max(east - west, north - south) < 0.09


def _corners(polygon: shapely.Polygon) -> tuple[Point, ...]:
    tidy = shapely.set_precision(polygon, 0.001)
    exact = tidy if isinstance(tidy, shapely.Polygon) and not tidy.is_empty else polygon
    return tuple((x, y) for x, y in exact.exterior.coords[:-1])

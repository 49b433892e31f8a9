"""Keeps only the zones near the mission, out of a map that may cover a whole country."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from uav_router.files import limits
from uav_router.files.wording import counted
from uav_router.mission.draft import Draft, Spot, Zone
from uav_router.mission.frame import Frame
from uav_router.mission.places import Point
from uav_router.mission.projection import Projection

DETOUR_M = 300.0  # room to fly round the job, and round the zones that lie in its way
LONGEST_DETOUR_M = 5000.0
BEYOND_M = 100.0  # zones up to this far outside that room are kept, since clearance applies
HEADROOM_M = 1.0  # a vehicle may stray above the ceiling
LONGEST_EDGE_DEG = 0.02  # longer edges are split: straight in degrees is curved in x and y


def keep_nearby(
    draft: Draft, projection: Projection, area: tuple[Point, ...] | None, ceiling_m: float
) -> shapely.Polygon | None:
    """Removes from the draft the map zones that are far from the mission or above the ceiling.

    Public polygons are also clipped to the mission's surroundings. If any zone was removed as far
    or was clipped, returns the box in which no obstacle is missing; otherwise None.
    """
    if not any(zone.may_be_far for zone in draft.zones):
        return None
    zones = [zone for zone in draft.zones if zone.floor < ceiling_m + HEADROOM_M]
    if overhead := len(draft.zones) - len(zones):
        draft.note(f"left out: {counted(overhead, 'zone')} wholly above the ceiling")
    spots = [
        *(spot for site in draft.sites for spot in site.spots),
        *(pad.spot for pad in draft.pads),
        draft.home,
    ]
    job = area or [projection.point(spot) for spot in spots if spot]
    shapes = [_shape(zone, projection) for zone in zones]
    room = _box(shapely.MultiPoint(job), 1.0)
    if not area:
        in_the_way = [_box(shape, 1.0) for shape in shapes if shape.intersects(room)]
        room = shapely.union_all([room, *in_the_way]).intersection(_box(room, LONGEST_DETOUR_M))
    room = _box(room, DETOUR_M)
    around, far, is_cut, draft.zones = _box(room, BEYOND_M), 0, False, []
    for zone, shape in zip(zones, shapes, strict=True):
        if not (zone.may_be_far and zone.spots[0].in_degrees):
            draft.zones.append(zone)
        elif not (shape.intersects(around) or _looks_misplaced(zone, projection.frame, around)):
            far += 1
        elif zone.is_public and not zone.radius_m and shape.intersects(around):
            draft.zones += _pieces(zone, shape.intersection(around))
            is_cut |= not around.covers(shape)
        else:
            draft.zones.append(zone)
    for zone in draft.zones:
        if zone.may_be_far:
            draft.count(zone)
    if far:
        remedy = "" if area else ". To fly further afield, state an `area`"
        what = "the area" if area else "the goals and pads"
        draft.note(f"left out: {counted(far, 'obstacle')} far from {what}{remedy}")
    for remark, count in Counter(text for zone in draft.zones for text in zone.remarks).items():
        draft.note(f"{counted(count, 'obstacle')}: {remark}")
    return room if far or is_cut else None


def _box(shape: shapely.Geometry, margin_m: float) -> shapely.Polygon:
    return shapely.box(*np.add(shape.bounds, [-margin_m, -margin_m, margin_m, margin_m]).round())


def _shape(zone: Zone, projection: Projection) -> shapely.Geometry:
    """The zone's shape in metres.

    A public polygon keeps its outline, or becomes its convex hull if that is invalid. Any other
    zone gets a convex shape that covers it.
    """
    if not (zone.may_be_far and zone.spots[0].in_degrees):
        points = [projection.point(spot) for spot in zone.spots]
        return shapely.MultiPoint(points).convex_hull.buffer(zone.radius_m or 0.01)
    corners = [(spot.east, spot.north) for spot in zone.spots]
    if zone.radius_m or not zone.is_public or len(corners) < 3:
        points = [projection.frame.to_xy(lat, lon) for lon, lat in corners]
        return shapely.MultiPoint(points).convex_hull.buffer(1.01 * (zone.radius_m or 0.01))
    ring = np.array([*corners, corners[0]])
    ring[:, 0] = np.unwrap(ring[:, 0], period=360)
    edge = shapely.LineString(ring)
    edge = edge.segmentize(max(LONGEST_EDGE_DEG, edge.length / 10_000)) if edge.length else edge
    polygon = shapely.Polygon([projection.frame.to_xy(lat, lon) for lon, lat in edge.coords])
    return polygon if polygon.is_valid else polygon.convex_hull.buffer(0.01, join_style="mitre")


def _looks_misplaced(zone: Zone, frame: Frame, around: shapely.Polygon) -> bool:
    """Whether a very distant zone would be near with its coordinates swapped or a sign changed.

    Such a zone is kept, so that loading refuses it with a message that names the mistake.
    """
    lat, lon = zone.spots[0].north, zone.spots[0].east
    if math.hypot(*frame.to_xy(lat, lon)) <= limits.REACH_M:
        return False
    meant = (place for place in ((lon, lat), (-lat, lon), (lat, -lon)) if abs(place[0]) <= 90)
    return any(shapely.contains_xy(around, *frame.to_xy(*place)) for place in meant)


def _pieces(zone: Zone, shape: shapely.Geometry) -> Iterator[Zone]:
    for piece in shapely.get_parts(shapely.set_precision(shape, 0.001)):
        if isinstance(piece, shapely.Polygon) and piece.area:
            spots = [Spot(x, y, False, zone.where) for x, y in piece.exterior.coords[:-1]]
            yield replace(zone, spots=spots)

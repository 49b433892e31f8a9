"""Aprons: the air over the pads, which ways keep out of in a mission without standing grants.

Pads that lie too close for a way to pass between them share one apron. Their vehicles cross it only
to take off and to land, along a passage between the pad and a gate, which is a point on the apron's
edge.
"""

import math
from functools import lru_cache

import shapely

from uav_router.airspace.columns import column_at
from uav_router.mission.places import Point
from uav_router.planning.free_space import FreeSpace
from uav_router.planning.obstacle_map import ObstacleMap
from uav_router.planning.steering import without_repeats

GATE_SPACING_M = 1.5
# In column radii: how far a shared apron extends beyond its pads, and how far other vehicles keep
# from a gate. Together they keep those vehicles one radius from the passage behind that gate.
APRON_REACH, GATE_ROOM = 1.25, 1.16


class Aprons:
    """The aprons that one vehicle keeps out of. Its own pad has one only if it is shared."""

    def __init__(self, pads: tuple[Point, ...], radius_m: float, vehicle: int) -> None:
        self._pad = pads[vehicle]
        discs = [column_at(pad, radius_m + 0.05) for pad in pads] if radius_m else []
        shapes = shapely.convex_hull(shapely.get_parts(shapely.union_all(discs))) if discs else []
        self._own, self._core = None, shapely.Point(self._pad)
        others = []
        for shape in shapes:
            inside = [pad for pad in pads if shapely.contains_xy(shape, *pad)]
            if len(inside) > 1:
                wider = [column_at(pad, APRON_REACH * radius_m) for pad in inside]
                shape = shapely.union_all(wider).convex_hull
            if self._pad in inside and len(inside) > 1:
                self._own, self._core = shape, shapely.MultiPoint(inside).convex_hull
            if inside != [self._pad]:
                others.append(shape)
        self.shape = shapely.union_all(others)
        self.outside = lru_cache(maxsize=16)(self._outside)

    def covers(self, point: Point) -> bool:
        return bool(shapely.contains_xy(self.shape, *point)) and not self.has_on_edge(point)

    def has_on_edge(self, point: Point) -> bool:
        return not self.shape.is_empty and self.shape.boundary.distance(shapely.Point(point)) < 0.01

    def passages(
        self, towards: Point, ground: ObstacleMap, cruise: ObstacleMap
    ) -> list[list[Point]]:
        """The paths from each gate to this vehicle's pad; empty if the pad shares no apron.

        Short passages whose gates are near `towards` come first.
        """
        door = cruise.doorway(self._pad)
        if self._own is None or door is None:
            return []
        found = []
        edge = shapely.segmentize(self._own.exterior, GATE_SPACING_M)
        for x, y in shapely.get_coordinates(edge)[:-1].tolist():
            if ground.space.part_of((x, y)) is None or self.covers((x, y)):
                continue
            # Head straight in, so that the passage does not run beside the air outside the apron.
            turn = shapely.shortest_line(self._core, shapely.Point(x, y)).coords[0]
            turns = [turn] if cruise.space.part_of(turn) is not None else []
            passage = [(x, y), *turns, door]
            if cruise.space.clear(passage[0], passage[1]) and cruise.space.clear(*passage[-2:]):
                found.append(without_repeats([*passage, self._pad]))
        return sorted(
            found, key=lambda way: math.dist(towards, way[0]) + 2 * math.dist(way[0], self._pad)
        )

    def _outside(self, space: FreeSpace) -> FreeSpace:
        return space if self.shape.is_empty else FreeSpace(space.region.difference(self.shape))


aprons_of = lru_cache(maxsize=256)(Aprons)

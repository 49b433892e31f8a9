"""The air over the pads, divided so that separation needs no radio.

A vehicle climbs and descends only in the column over its pad, and the vehicles that cruise
below it keep out of that column. Where a pad or a goal lies in another's column, that is not
possible. It then gets a gate outside, and the vehicles concerned take turns behind their gates.
"""

from dataclasses import dataclass
from functools import lru_cache

import shapely

from uav_router.mission.model import Mission, Point
from uav_router.planning.free_space import FreeSpace
from uav_router.planning.obstacle_map import ObstacleMap, disc

# Everyone's wait grows with the longest turn. A goal that would need more than this is left to
# the vehicles that reach it with no turn.
LONGEST_PASSAGE_RADII = 8
LONGEST_SHARED_DWELL_S = 30.0
COLUMN_PATIENCE_S = 90.0  # for a landing column that blocks the way home to be given up


@dataclass(frozen=True)
class Columns:
    radius_m: float  # 0 where vehicles need not keep apart
    shapes: tuple[shapely.Polygon, ...]  # by vehicle
    spaces: tuple[FreeSpace, ...]  # where each may cruise at any time
    passages: dict[tuple[int, Point], list[Point]]  # (vehicle, pad or aim): the way from its gate
    shared: frozenset[int]  # vehicles that need their turn to take off and to land

    @property
    def users(self) -> list[int]:
        """The vehicles that ever need a turn."""
        return sorted(self.shared | {vehicle for vehicle, _ in self.passages})


def columns_of(mission: Mission, obstacle_map: ObstacleMap, pads: tuple[Point, ...]) -> Columns:
    if not mission.separation or mission.finish == "stop" or len(pads) == 1:
        return Columns(0.0, (), (obstacle_map.space,) * len(pads), {}, frozenset())
    goals = tuple((g.x, g.y) for g in mission.goals if g.dwell <= LONGEST_SHARED_DWELL_S)
    return _columns(obstacle_map, mission.separation, pads, goals)


@lru_cache(maxsize=4)
def _columns(
    obstacle_map: ObstacleMap, separation: float, pads: tuple[Point, ...], goals: tuple[Point, ...]
) -> Columns:
    radius = separation + 2 * obstacle_map.tracking_m + obstacle_map.blend_m
    longest_m = LONGEST_PASSAGE_RADII * radius
    shapes = tuple(disc(pad, radius, excess_m=0.1) for pad in pads)
    aims = [aim for aim in map(obstacle_map.aim, goals) if not isinstance(aim, str)]
    doors = {point: obstacle_map.doorway(point) for point in (*pads, *aims)}
    parts = {point: door and obstacle_map.space.part_of(door) for point, door in doors.items()}
    spurs = shapely.linestrings([(point, door or point) for point, door in doors.items()])
    spaces, passages, shared = [], {}, set()
    for vehicle, pad in enumerate(pads):
        above, part = shapely.union_all(shapes[vehicle + 1 :]), parts[pad]
        whole = shapely.Polygon() if part is None else obstacle_map.space.parts[part]
        space = FreeSpace(_best_piece(whole.difference(above), pad, aims, longest_m))
        spaces.append(space)
        crossed = dict(zip(doors, shapely.intersects(above, spurs), strict=True))
        for point in (pad, *aims) if space.parts else ():
            door = doors[point]
            if door is None or parts[point] != part:
                continue
            if not crossed[point] and space.part_of(door) is not None:
                continue
            gate = shapely.shortest_line(space.region, shapely.Point(door)).coords[0]
            passage = [*(obstacle_map.space.path(gate, door) or [gate]), point]
            if point != pad and shapely.LineString(passage).length > longest_m:
                continue
            passages[vehicle, point] = passage
            hit = shapely.dwithin(shapely.points(pads), shapely.LineString(passage), radius - 1e-3)
            shared |= {other for other in range(vehicle + 1, len(pads)) if hit[other]}
            if point == pad:
                shared.add(vehicle)
    return Columns(radius, shapes, tuple(spaces), passages, frozenset(shared))


def _best_piece(
    region: shapely.Geometry, pad: Point, aims: list[Point], within_m: float
) -> shapely.Geometry:
    """Where columns cut its space apart, it keeps to the piece near its pad with most goals."""

    def merit(piece: shapely.Geometry) -> tuple[bool, int, float]:
        goals = sum(shapely.intersects_xy(piece, *aim) for aim in aims)
        return bool(goals) and piece.distance(shapely.Point(pad)) <= within_m, goals, piece.area

    pieces = shapely.get_parts(region)
    return max(pieces, key=merit) if len(pieces) > 1 else region


def lands_anywhere(mission: Mission, vehicle: int) -> bool:
    """Whether it can end its flight where it is, with no peer's consent."""
    alone_below = vehicle == 0 or not mission.separation
    return mission.finish == "stop" or (mission.finish == "land" and alone_below)

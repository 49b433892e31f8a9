"""Where the standing grants lie on the map, in a mission that gives each vehicle its own level.

A vehicle climbs and descends in the column over its pad, and the vehicles on lower levels keep out
of that column. Where a pad or a goal lies in another vehicle's column, that air is shared. The pad
or goal is then reached by a passage from a gate, which is a point outside the column. A vehicle
whose pad is in shared air may also get a spare column to land in, over clear ground.
"""

import math
from dataclasses import dataclass, field
from functools import lru_cache

import shapely

from uav_router.airspace.volumes import spacing_of
from uav_router.mission.levels import keeps_apart, why_no_own_levels
from uav_router.mission.model import Mission
from uav_router.mission.pads import find_pads
from uav_router.mission.places import Point
from uav_router.mission.shapes import disc
from uav_router.planning.free_space import FreeSpace
from uav_router.planning.obstacle_map import ObstacleMap
from uav_router.planning.site_map import site_map_of

# A longer slot makes every vehicle wait longer. So a goal that would need a longer passage or dwell
# than these is left to the vehicles that can reach it without entering shared air.
LONGEST_PASSAGE_RADII = 8
LONGEST_SHARED_DWELL_S = 30.0
SPARES_FROM = 4  # vehicles with pads in shared air; fewer can afford to wait for their slots


@dataclass(frozen=True)
class Columns:
    radius_m: float  # 0 if the mission has no columns
    pads: tuple[Point, ...]
    spaces: tuple[FreeSpace, ...]  # by vehicle: where it may cruise at any time
    # By vehicle and destination (its pad, or a goal's aim point): the path from the gate to there.
    passages: dict[tuple[int, Point], list[Point]] = field(default_factory=dict)
    shared: frozenset[int] = frozenset()  # vehicles that take off and land in shared air
    spares: dict[int, Point] = field(default_factory=dict)

    @property
    def users(self) -> list[int]:
        """The vehicles that ever fly in shared air."""
        return sorted(self.shared | {vehicle for vehicle, _ in self.passages})

    def above(self, vehicle: int) -> list[Point]:
        """The centres of the columns that the vehicle keeps out of."""
        spares = [spare for owner, spare in self.spares.items() if owner > vehicle]
        return [*self.pads[vehicle + 1 :], *spares] if self.radius_m else []


def column_at(centre: Point, radius_m: float) -> shapely.Polygon:
    return disc(centre, radius_m, excess_m=0.1)


def columns_of(mission: Mission, pads: tuple[Point, ...]) -> Columns:
    """The mission's columns. Zones added in flight are ignored, so that all vehicles agree."""
    site, radius_m = site_map_of(mission), spacing_of(mission).level_m
    if not radius_m or mission.finish == "stop" or why_no_own_levels(mission):
        return Columns(0.0, pads, (site.highest.space,) * len(pads))
    goals = tuple((g.x, g.y, g.dwell <= LONGEST_SHARED_DWELL_S) for g in mission.goals)
    return _columns(site.cruise, site.ground, radius_m, pads, goals)


@lru_cache(maxsize=4)
def _columns(
    obstacles: ObstacleMap,
    ground: ObstacleMap,
    radius_m: float,
    pads: tuple[Point, ...],
    goals: tuple[tuple[float, float, bool], ...],
) -> Columns:
    aims = {obstacles.aim((x, y)): brief for x, y, brief in goals}
    places = [aim for aim in aims if not isinstance(aim, str)]
    brief = [place for place in places if aims[place]]
    plain = _laid_out(obstacles, radius_m, pads, brief, {})
    if len(plain.shared) < SPARES_FROM:
        return plain
    spared = _laid_out(obstacles, radius_m, pads, brief, _spares(ground, plain, places))
    return spared if _costs_nothing(spared, plain, places) else plain


def _laid_out(
    obstacles: ObstacleMap,
    radius_m: float,
    pads: tuple[Point, ...],
    aims: list[Point],
    spares: dict[int, Point],
) -> Columns:
    longest_m, bare = LONGEST_PASSAGE_RADII * radius_m, Columns(radius_m, pads, (), spares=spares)
    doors = {point: obstacles.doorway(point) for point in (*pads, *aims)}
    parts = {point: door and obstacles.space.part_of(door) for point, door in doors.items()}
    spurs = shapely.linestrings([(point, door or point) for point, door in doors.items()])
    shapes = {centre: column_at(centre, radius_m) for centre in bare.above(-1)}
    spaces, passages, shared = [], {}, set()
    for vehicle, pad in enumerate(pads):
        above = shapely.union_all([shapes[centre] for centre in bare.above(vehicle)])
        part = parts[pad]
        whole = shapely.Polygon() if part is None else obstacles.space.parts[part]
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
            passage = [*(obstacles.space.path(gate, door) or [gate]), point]
            line = shapely.LineString(passage)
            if point != pad and line.length > longest_m:
                continue
            passages[vehicle, point] = passage
            hit = shapely.dwithin(shapely.points(pads), line, radius_m - 1e-3)
            shared |= {other for other in range(vehicle + 1, len(pads)) if hit[other]}
            if point == pad:
                shared.add(vehicle)
    return Columns(radius_m, pads, tuple(spaces), passages, frozenset(shared), spares)


def _spares(ground: ObstacleMap, plain: Columns, aims: list[Point]) -> dict[int, Point]:
    """A place for the spare column of each vehicle whose pad is in shared air, if there is room.

    The places are far enough from other columns and from obstacles for lower vehicles to pass on
    any side.
    """
    spacing_m, spares = 2 * plain.radius_m + 2, dict[int, Point]()
    room = ground.space.region.buffer(-plain.radius_m - 1)
    for vehicle in sorted(plain.shared - {0}):  # vehicle 0 already has all the air under its level
        taken, pad = [*plain.pads, *spares.values()], plain.pads[vehicle]
        found = find_pads(1, pad, room, taken, aims, spacing_m, home_is_a_pad=False)
        if found and min(math.dist(found[0], other) for other in taken) >= spacing_m - 1e-6:
            spares[vehicle] = found[0]
    return spares


def _costs_nothing(spared: Columns, plain: Columns, aims: list[Point]) -> bool:
    """Whether each vehicle can reach its spare column, and the spares block no goal or passage."""
    if (spared.passages.keys(), spared.shared) != (plain.passages.keys(), plain.shared):
        return False
    passages = shapely.MultiLineString(list(spared.passages.values()))
    for vehicle, spare in spared.spares.items():
        in_the_way = passages.distance(shapely.Point(spare)) < spared.radius_m
        if in_the_way or spared.spaces[vehicle].part_of(spare) is None:
            return False
    points = shapely.points(aims) if aims else []
    return all(
        (shapely.intersects(new.region, points) == shapely.intersects(old.region, points)).all()
        for new, old in zip(spared.spaces, plain.spaces, strict=True)
    )


def _best_piece(
    region: shapely.Geometry, pad: Point, aims: list[Point], within_m: float
) -> shapely.Geometry:
    """The piece of a vehicle's space that it keeps to, if columns cut that space apart.

    That is the piece with most goals, preferably within `within_m` of its pad.
    """

    def merit(piece: shapely.Geometry) -> tuple[bool, int, float]:
        goals = sum(shapely.intersects_xy(piece, *aim) for aim in aims)
        return bool(goals) and piece.distance(shapely.Point(pad)) <= within_m, goals, piece.area

    pieces = shapely.get_parts(region)
    return max(pieces, key=merit) if len(pieces) > 1 else region


def lands_anywhere(mission: Mission, vehicle: int) -> bool:
    """Whether the vehicle can end its flight wherever it is, without any peer's consent."""
    alone_below = not keeps_apart(mission) or (vehicle == 0 and not why_no_own_levels(mission))
    return mission.finish == "stop" or (mission.finish == "land" and alone_below)

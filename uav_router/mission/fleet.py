"""The mission's vehicles: how many, which airframes, and where their pads are."""

import math
from dataclasses import replace
from pathlib import Path

import shapely

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.files.wording import counted, listed, quoted
from uav_router.mission.draft import Draft, Pad
from uav_router.mission.ids import unique_ids
from uav_router.mission.model import Mission, Vehicle
from uav_router.mission.pads import find_pads, free_pad_spacing
from uav_router.mission.places import Point
from uav_router.mission.projection import Projection
from uav_router.mission.zones import box_round, obstacle_shape
from uav_router.vehicle.airframe import Airframe, bundled_airframes
from uav_router.vehicle.airframe_file import load_airframe

DEFAULT_AIRFRAME = "x500"
_NEAR_M = 200.0  # x = y = 0 serves as home if it is this near the goals


def resize(draft: Draft, count: int | None, batteries: int | None) -> None:
    """Keeps the draft's first `count` vehicles, or adds more like the first.

    `batteries`, if given, replaces every vehicle's number of batteries.
    """
    if batteries is not None and not 1 <= batteries <= limits.BATTERIES:
        raise InputError(
            f"--batteries must be from 1 to the limit of {limits.BATTERIES}, not {batteries}"
        )
    if count is not None and not 1 <= count <= limits.VEHICLES:
        raise InputError(
            f"--vehicles must be from 1 to the limit of {limits.VEHICLES}, not {count}"
        )
    pads = draft.pads or [Pad(draft.file)]
    count = count or len(pads)
    if count < len(pads):
        draft.note(f"only the first {count} of its {len(pads)} vehicles are used")
    more = replace(pads[0], id=None, spot=None)
    draft.pads = pads[:count] + [more] * (count - len(pads))
    draft.pads = [replace(pad, batteries=batteries or pad.batteries) for pad in draft.pads]


def with_vehicles(
    mission: Mission,
    draft: Draft,
    projection: Projection,
    airframe: str | Path | None,
    default_airframe: str | None,
) -> Mission:
    """The mission with the draft's vehicles, each given an id, an airframe and a pad.

    `airframe` replaces every vehicle's airframe; `default_airframe` is for those that name none.
    """
    own = dict(mission.airframes)
    ids = unique_ids([(p.id, f"uav{n}", p.where) for n, p in enumerate(draft.pads, 1)], "vehicle")
    common = _register(airframe, Path(), own) if airframe is not None else None
    vehicles = []
    for vehicle_id, pad in zip(ids, draft.pads, strict=True):
        battery_wh = pad.battery_wh
        if common:
            name = common
            before = (bundled_airframes() | mission.airframes).get(pad.airframe or "")
            if before and battery_wh == before.battery_wh:
                battery_wh = None  # it only repeated the default of the airframe being replaced
        elif pad.airframe is None:
            name = _register(default_airframe or DEFAULT_AIRFRAME, Path(), own)
        else:
            try:
                name = _register(pad.airframe.replace("\\", "/"), Path(draft.file).parent, own)
            except InputError as error:
                raise InputError(f"{pad.where}: {error}") from None
        battery_wh = battery_wh or (bundled_airframes() | own)[name].battery_wh
        x, y = projection.point(pad.spot) if pad.spot else (0.0, 0.0)
        vehicles.append(
            Vehicle(
                id=vehicle_id,
                x=x,
                y=y,
                airframe=name,
                battery_wh=battery_wh,
                batteries=pad.batteries,
            )
        )
    used = {name: own[name] for name in sorted({v.airframe for v in vehicles} & set(own))}
    mission = mission.model_copy(update={"vehicles": tuple(vehicles), "airframes": used})
    return _with_pads(mission, draft, projection)


def _register(name_or_path: str | Path, folder: Path, own: dict[str, Airframe]) -> str:
    """The name under which the mission refers to an airframe. One from a file is added to `own`."""
    if str(name_or_path) in own.keys() | bundled_airframes().keys():
        return str(name_or_path)
    airframe = load_airframe(name_or_path, folder)
    key, number = airframe.name, 1
    while (bundled_airframes() | own).get(key, airframe) != airframe:
        number += 1
        key = f"{airframe.name}-{number}"
    own[key] = airframe
    return key


def _with_pads(mission: Mission, draft: Draft, projection: Projection) -> Mission:
    """The mission with pads chosen near home for the vehicles that have no position."""
    vehicles = list(mission.vehicles)
    needy = [index for index, pad in enumerate(draft.pads) if pad.spot is None]
    if not needy:
        return mission
    taken = [(v.x, v.y) for v, pad in zip(vehicles, draft.pads, strict=True) if pad.spot]
    goals = [point for goal in mission.goals for point in goal.outline]
    stated_home = projection.point(draft.home) if draft.home else None
    home = taken[0] if taken else stated_home or _likely_home(goals)
    tracking_m = mission.tracking_m + mission.position_error.level
    spacing_m = free_pad_spacing(mission.separation, tracking_m)
    keep_m = mission.clearance + 2 * tracking_m + 1
    room_m = keep_m + spacing_m * (2 + math.sqrt(len(vehicles)))
    area = shapely.Polygon(mission.area or box_round([home, *goals], [*mission.obstacles], room_m))
    blocked = shapely.union_all([obstacle_shape(obstacle) for obstacle in mission.obstacles])
    ground = area.difference(blocked).buffer(-keep_m)
    if not (taken or stated_home) and not ground.is_empty:
        # Start in the piece of open ground that most goals are in.
        points = shapely.MultiPoint(goals)
        ground = max(shapely.get_parts(ground), key=lambda p: _count_near(p, points, keep_m))
    at_home = [home] if stated_home and not taken and shapely.intersects_xy(ground, *home) else []
    pads = None
    for free in _off_the_lines(mission, ground, spacing_m):
        if at_home and not shapely.intersects_xy(free, *home):  # only home's pad is under a line
            rest = find_pads(
                len(needy) - 1, home, free, at_home, goals, spacing_m, home_is_a_pad=False
            )
            pads = None if rest is None else at_home + rest
        else:
            pads = find_pads(
                len(needy), home, free, taken, goals, spacing_m, home_is_a_pad=bool(at_home)
            )
        if pads and (
            not (taken or stated_home) or math.dist(pads[-1], home) < room_m + _NEAR_M / 2
        ):
            break
    if pads is None:
        raise InputError(
            f"{draft.file}: there is no room for {counted(len(needy), 'more pad')} {keep_m:g} m "
            "clear of obstacles and the area's edge; give each vehicle its x and y"
        )
    for index, (x, y) in zip(needy, pads, strict=True):
        vehicles[index] = vehicles[index].model_copy(update={"x": x, "y": y})
    if pads != [stated_home]:
        placed = listed(
            f"{quoted(vehicles[i].id)} at ({x:.1f}, {y:.1f})"
            for i, (x, y) in zip(needy, pads, strict=True)
        )
        draft.note(
            f"pads were chosen near {'home' if taken or stated_home else 'the goals'}: {placed}"
        )
    return mission.model_copy(update={"vehicles": tuple(vehicles)})


def _off_the_lines(
    mission: Mission, ground: shapely.Geometry, room_m: float
) -> list[shapely.Geometry]:
    """The regions to search for pads, in order: `ground` away from lines and surveys, then all.

    A pad under a line would delay the vehicle that flies that line.
    """
    shapes = [
        (shapely.Polygon if goal.survey else shapely.LineString)(goal.outline)
        for goal in mission.goals
        if not goal.is_a_point
    ]
    under = shapely.union_all(shapely.buffer(shapes, room_m, quad_segs=2))
    return [ground.difference(under), ground] if shapes else [ground]


def _count_near(piece: shapely.Geometry, points: shapely.MultiPoint, distance_m: float) -> int:
    return int(shapely.get_num_coordinates(piece.buffer(distance_m).intersection(points)))


def _likely_home(goals: list[Point]) -> Point:
    """x = y = 0 if that is near the goals; otherwise their middle."""
    cloud = shapely.MultiPoint(goals)
    if cloud.envelope.distance(shapely.Point(0, 0)) <= _NEAR_M:
        return 0.0, 0.0
    return round(cloud.centroid.x, 1), round(cloud.centroid.y, 1)

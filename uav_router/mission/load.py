"""Loads any supported file as a checked `Mission`, in metres and with defaults filled in."""

import json
import math
from pathlib import Path
from typing import Any

import numpy as np

from uav_router.errors import InputError, named_in
from uav_router.files.place import Place
from uav_router.files.validation import validated
from uav_router.files.wording import quoted
from uav_router.mission import checks, fleet, zones
from uav_router.mission.draft import Draft
from uav_router.mission.goals import place_goals
from uav_router.mission.levels import ample_goal_radius_m, error_at_m, worst_miss_m
from uav_router.mission.model import Mission
from uav_router.mission.nearby import keep_nearby
from uav_router.mission.places import Point
from uav_router.mission.plan_heights import at_planned_height, with_heights_from_origin
from uav_router.mission.projection import Projection
from uav_router.mission.readers.detect import read_into
from uav_router.mission.readers.mission_file import beside, read_mission_file
from uav_router.mission.readers.orders import read_orders
from uav_router.mission.readers.plan_ground import ground_from_legs
from uav_router.mission.wind_option import parse_wind, recorded_wind
from uav_router.mission.work_options import apply_work_options, check_work_options, with_bearings

_LINE_WIDTH = 100


def load_mission(
    path: str | Path,
    *,
    strategy: str | None = None,
    vehicles: int | None = None,
    airframe: str | Path | None = None,
    wind: str | None = None,
    seed: int | None = None,
    default_airframe: str | None = None,
    batteries: int | None = None,
    spacing: float | None = None,
    height: float | None = None,
    points_only: bool = False,
    notes: list[str] | None = None,
) -> Mission:
    """Read a mission, a ground station's or DJI's plan, GeoJSON, KML, KMZ, GPX or CSV.

    The options replace what the file says, as those of the command line do; `default_airframe`
    only serves vehicles that name none. What was assumed or not carried over is appended to
    `notes`. Raises InputError.
    """
    check_work_options(spacing, height)
    draft = Draft(str(path), [], points_only=points_only, spacing_m=spacing)
    mission, place = Mission(goals=(), vehicles=()), Place(draft.file)
    if own_format := read_into(draft):
        document, place = own_format
        mission = read_mission_file(document, place, draft)
    if not draft.sites:
        raise InputError(f"{draft.file}: there are no goals. {_no_goals_remedy(draft, own_format)}")
    stated = set(mission.model_fields_set)
    mission = _with_options(mission, draft, strategy, seed, wind)
    apply_work_options(draft, height)
    fleet.resize(draft, vehicles, batteries)
    mission, projection = _with_map(mission, draft, airframe, default_airframe)
    pad = mission.vehicles[0]
    home = projection.point(draft.home) if draft.home else (pad.x, pad.y)
    mission = with_heights_from_origin(_with_ground(mission, draft, projection, home), draft, home)
    mission = _with_room_for_error(mission, draft, "goal_radius" in stated)
    mission = at_planned_height(mission, draft, stated)
    if (draft.planned_speed or math.inf) < mission.max_speed and "max_speed" not in stated:
        draft.note(f"`max_speed` is {draft.planned_speed:g} m/s, the plan's highest")
        mission = mission.model_copy(update={"max_speed": draft.planned_speed})
    checks.check_heights(mission, place)
    checks.check_batteries(mission, place)
    checks.check_air_density(mission, place)
    mission = with_bearings(mission, draft)
    checks.check_vehicle_names(mission, place)
    if notes is not None:
        notes += dict.fromkeys(draft.notes)
    return mission


def mission_json(mission: Mission) -> str:
    """The mission as JSON in our own format. It needs no other file, and loads back equal."""
    return _layout(mission.model_dump(mode="json", by_alias=True, exclude_none=True), "") + "\n"


def _layout(value: Any, indent: str) -> str:
    """JSON text that keeps a list or an object on one line if it fits, and indents it otherwise."""
    flat, inner = json.dumps(value), indent + "  "
    if len(flat) + len(indent) <= _LINE_WIDTH or not isinstance(value, dict | list):
        return flat
    if isinstance(value, list):
        lines, brackets = [inner + _layout(item, inner) for item in value], "[]"
    else:
        lines = [f"{inner}{json.dumps(key)}: {_layout(v, inner)}" for key, v in value.items()]
        brackets = "{}"
    return brackets[0] + "\n" + ",\n".join(lines) + "\n" + indent + brackets[1]


def _no_goals_remedy(draft: Draft, own_format: object) -> str:
    if own_format:
        return "List them under `goals`, as in `goals: [{x: 10, y: 20}]`"
    if not all(zone.is_public for zone in draft.zones):
        return (
            "It holds only polygons or fences: to survey them, add --spacing with the metres "
            "between the lines. Otherwise add points, or name it in a mission file, as in "
            f"`area: {Path(draft.file).name}`"
        )
    if draft.zones:
        return (
            "It holds only zones to keep out of: add points, or name it in a mission file, "
            f"as in `obstacles: {Path(draft.file).name}`"
        )
    return "Add waypoints or points to it"


def _with_options(
    mission: Mission, draft: Draft, strategy: str | None, seed: int | None, wind: str | None
) -> Mission:
    changes: dict[str, Any] = {}
    for key, value in (("strategy", strategy), ("seed", seed)):
        if value is not None:
            probe: dict[str, Any] = {"goals": [], "vehicles": [], key: value}
            changes[key] = getattr(validated(Mission, probe, Place(f"--{key}")), key)
    air = mission.simulation.wind
    if wind is not None:
        air = parse_wind(wind, draft.notes)
    elif air.file is not None and air.samples is None:
        air = recorded_wind(beside(draft.file, air.file), draft.notes)
    elif air.file is not None:
        draft.note(
            f"the wind is its stored `samples`; delete them to read {quoted(air.file)} again"
        )
    changes["simulation"] = mission.simulation.model_copy(update={"wind": air})
    return mission.model_copy(update=changes)


def _with_map(
    mission: Mission, draft: Draft, airframe: str | Path | None, default_airframe: str | None
) -> tuple[Mission, Projection]:
    projection = Projection(mission.origin, draft)
    area = zones.place_area(draft, projection)
    goals = place_goals(draft, projection)
    mapped = keep_nearby(draft, projection, area, max(mission.ceiling, draft.planned_height_m or 0))
    placed = zones.place_obstacles(draft, projection)
    obstacles = [obstacle for obstacle, _ in placed]
    if draft.home and not any(pad.spot for pad in draft.pads):
        home = projection.point(draft.home)
        checks.check_on_open_ground("the pad at home", home, draft.home.where, area, placed)
    on_map = {"origin": projection.origin, "area": area, "obstacles": (*obstacles,), "goals": goals}
    world = mission.simulation.model_copy(update={"orders": read_orders(draft, projection)})
    mission = mission.model_copy(update=on_map | {"simulation": world})
    mission = fleet.with_vehicles(mission, draft, projection, airframe, default_airframe)
    for vehicle, pad in zip(mission.vehicles, draft.pads, strict=True):
        if pad.spot:
            what = f"the pad of {quoted(vehicle.id)}"
            checks.check_on_open_ground(what, (vehicle.x, vehicle.y), pad.where, area, placed)
    if area:
        return mission, projection
    points = [*(p for goal in goals for p in goal.outline), *((v.x, v.y) for v in mission.vehicles)]
    room_m = 2 * (mission.clearance + mission.position_error.level) + mission.separation
    room_m += max(goal.spacing or 0.0 for goal in goals)
    area = zones.box_round(points, obstacles, room_m, mapped)
    return mission.model_copy(update={"area": area}), projection


def _with_ground(mission: Mission, draft: Draft, projection: Projection, home: Point) -> Mission:
    assert mission.area
    if draft.ground is None and draft.terrain and not mission.ground:
        draft.note(
            "the ground is known only under the plan's terrain-following legs, and is interpolated "
            "between them. A hill between two legs is not known: to be safe, add `ground:`"
        )
        legs = [[(*projection.point(spot), up_m) for spot, up_m in leg] for leg in draft.terrain]
        rows = [np.array(leg) for leg in (*legs, [(*home, 0.0)])]
        name, elevation_m = Path(draft.file).name, draft.home_elevation_m or 0.0
        return mission.model_copy(
            update={"ground": ground_from_legs(name, rows, mission.area, elevation_m)}
        )
    if draft.ground is None:
        checks.check_ground_covers_area(mission, draft.file)
        if not mission.ground and any(s.is_planned and s.frame == "ground" for s in draft.sites):
            draft.note(
                "the plan follows the terrain but does not say how that lies, so it is taken to be "
                "level. Unless it is, name the plan in a mission file with `ground:`"
            )
        return mission
    path, unit, where = draft.ground
    if mission.origin is None:
        raise InputError(
            f"{where}: the mission must say where it lies on {path.name}; add "
            "`origin: {lat: ..., lon: ...}`"
        )
    from uav_router.mission.readers.raster import read_ground  # rasterio is slow to load

    with named_in(where):
        ground = read_ground(path, unit, mission.origin, mission.area, draft.notes)
    return mission.model_copy(update={"ground": ground})


def _with_room_for_error(mission: Mission, draft: Draft, radius_is_stated: bool) -> Mission:
    """Sets `goal_radius` to allow for `position_error`, or adds a note if a stated one is too low.

    A visit is certain only if the radius is larger than the error.
    """
    if not mission.position_error:
        return mission
    added = (order.add_goal for order in mission.simulation.orders if order.add_goal)
    goal = max((*mission.goals, *added), key=lambda goal: error_at_m(mission, goal))
    wanted_m = ample_goal_radius_m(error_at_m(mission, goal))
    if not radius_is_stated:
        draft.note(f"`goal_radius` is {wanted_m:g} m, to allow for `position_error`")
        return mission.model_copy(update={"goal_radius": wanted_m})
    if mission.goal_radius + 1e-6 < (off_m := worst_miss_m(mission, goal)):
        draft.note(
            f"with this `position_error`, a visit may be up to {off_m:.1f} m from its goal, "
            f"though `goal_radius` is {mission.goal_radius:g} m"
        )
    return mission

"""From any file that users have to a mission in metres, checked and with its gaps filled."""

import json
from pathlib import Path
from typing import Any

from uav_router.errors import InputError
from uav_router.files.place import Place
from uav_router.files.validation import validated
from uav_router.files.wording import listed, quoted
from uav_router.mission import checks, fleet, zones
from uav_router.mission.draft import Draft
from uav_router.mission.ids import unique_ids
from uav_router.mission.levels import ample_goal_radius_m, error_at_m, worst_miss_m
from uav_router.mission.model import Mission
from uav_router.mission.nearby import keep_nearby
from uav_router.mission.places import Goal
from uav_router.mission.projection import Projection
from uav_router.mission.readers.detect import read_into
from uav_router.mission.readers.mission_file import beside, read_mission_file
from uav_router.mission.readers.orders import read_orders
from uav_router.mission.wind_option import parse_wind, recorded_wind

_LOWEST_SHARE_OF_PLAN = 0.8  # a plan's height is never lowered further to fit the ceiling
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
    notes: list[str] | None = None,
) -> Mission:
    """Read a mission, a ground station's plan, GeoJSON, KML, KMZ, GPX or CSV.

    The options replace what the file says, as those of the command line do; `default_airframe`
    only serves vehicles that name none. What was assumed or not carried over is appended to
    `notes`. Raises InputError.
    """
    draft = Draft(str(path), [])
    mission, place = Mission(goals=(), vehicles=()), Place(draft.file)
    if own_format := read_into(draft):
        document, place = own_format
        mission = read_mission_file(document, place, draft)
    if not draft.sites:
        raise InputError(f"{draft.file}: there are no goals. {_no_goals_remedy(draft, own_format)}")
    stated = set(mission.model_fields_set)
    mission = _with_options(mission, draft, strategy, seed, wind)
    fleet.resize(draft, vehicles)
    mission = _with_map(mission, draft, airframe, default_airframe)
    mission = _with_ground(mission, draft)
    mission = _with_room_for_error(mission, draft, "goal_radius" in stated)
    if draft.planned_height_m and "altitude" not in stated:
        mission = _at_planned_height(mission, draft, draft.planned_height_m, "ceiling" in stated)
    checks.check_heights(mission, place)
    checks.check_vehicle_names(mission, place)
    if notes is not None:
        notes += dict.fromkeys(draft.notes)
    return mission


def mission_json(mission: Mission) -> str:
    """The mission in its own format, whole: it needs no other file, and loads back equal."""
    return _layout(mission.model_dump(mode="json", by_alias=True, exclude_none=True), "") + "\n"


def _layout(value: Any, indent: str) -> str:
    """JSON in which whatever fits on one line has one line."""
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
    if draft.zones:
        part = "obstacles" if all(zone.is_public for zone in draft.zones) else "area"
        return (
            "It holds only zones, polygons or fences: add points, or name it in a mission file, "
            f"as in `{part}: {Path(draft.file).name}`"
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
) -> Mission:
    projection = Projection(mission.origin, draft)
    area = zones.place_area(draft, projection)
    goals = _goals(draft, projection)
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
        return mission
    points = [(place.x, place.y) for place in goals] + [(v.x, v.y) for v in mission.vehicles]
    room_m = 2 * (mission.clearance + mission.position_error.level) + mission.separation
    return mission.model_copy(update={"area": zones.box_round(points, obstacles, room_m, mapped)})


def _with_ground(mission: Mission, draft: Draft) -> Mission:
    assert mission.area
    if draft.ground is None:
        checks.check_ground_covers_area(mission, draft.file)
        return mission
    path, unit, where = draft.ground
    if mission.origin is None:
        raise InputError(
            f"{where}: the mission must say where it lies on {path.name}; add "
            "`origin: {lat: ..., lon: ...}`"
        )
    from uav_router.mission.readers.raster import read_ground  # rasterio is slow to load

    ground = read_ground(path, unit, mission.origin, mission.area, draft.notes)
    return mission.model_copy(update={"ground": ground})


def _with_room_for_error(mission: Mission, draft: Draft, radius_is_stated: bool) -> Mission:
    """A visit is certain only if the goal's radius is larger than the position's error."""
    if not mission.position_error:
        return mission
    added = (order.add_goal for order in mission.simulation.orders if order.add_goal)
    goal = max((*mission.goals, *added), key=lambda goal: goal.height is not None)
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


def _goals(draft: Draft, projection: Projection) -> tuple[Goal, ...]:
    sites = draft.sites
    entries = [(s.id, s.label or f"g{n}", s.spot.where) for n, s in enumerate(sites, 1)]
    goals, renamed = [], []
    for site, goal_id in zip(sites, unique_ids(entries, "goal"), strict=True):
        goals.append(projection.goal(site, goal_id))
        if site.label and site.label != goal_id:
            renamed.append(quoted(goal_id))
    if renamed:
        draft.note(f"goals that share a name are numbered: {listed(renamed)}")
    return tuple(goals)


def _at_planned_height(
    mission: Mission, draft: Draft, planned_m: float, ceiling_is_stated: bool
) -> Mission:
    """The plan's height is the lowest cruise height, or a little less if the team needs it."""
    ceiling_m = mission.ceiling if ceiling_is_stated else max(mission.ceiling, planned_m)
    if ceiling_m > mission.ceiling:
        draft.note(f"the plan flies above {mission.ceiling:g} m, so `ceiling` is {ceiling_m:g} m")
    stack_m = mission.height(len(mission.vehicles) - 1) - mission.altitude
    stack_m += mission.ceiling - mission.top_level_m
    altitude_m = planned_m
    if _LOWEST_SHARE_OF_PLAN * planned_m <= ceiling_m - stack_m < planned_m:
        altitude_m = ceiling_m - stack_m
        draft.note(
            f"`altitude` is {altitude_m:g} m, below the plan's {planned_m:g} m, so that every "
            f"vehicle fits under the ceiling of {ceiling_m:g} m"
        )
    else:
        draft.note(f"`altitude` is {planned_m:g} m, the plan's highest waypoint")
    return mission.model_copy(update={"altitude": altitude_m, "ceiling": ceiling_m})

"""QGroundControl's `.plan` files, and the `.mission` files that came before them."""

import math
from typing import Any

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.files.place import Place
from uav_router.files.wording import counted, quoted
from uav_router.mission.draft import Draft, Spot, Zone, lat_lon
from uav_router.mission.readers.json_parts import as_list, as_mapping, as_number
from uav_router.mission.readers.mavlink_items import FRAME_ABOVE_HOME, WAYPOINT, Item, add_items
from uav_router.mission.readers.survey_grid import grid_ends

_SCANS = ("survey", "CorridorScan")
_LANDING_PATTERNS = ("fwLandingPattern", "vtolLandingPattern")


def is_plan(document: dict[str, Any]) -> bool:
    return "goals" not in document and any(
        key in document for key in ("fileType", "groundStation", "plannedHomePosition", "geoFence")
    )


def read_plan(document: dict[str, Any], place: Place, draft: Draft) -> None:
    if "mission" in document or "geoFence" in document:
        _refuse_newer(document, place, 1)
        _read_fence(document.get("geoFence") or {}, place / "geoFence", draft)
        rally = as_mapping(document.get("rallyPoints") or {}, place / "rallyPoints")
        if points := as_list(rally.get("points"), place / "rallyPoints"):
            draft.note(f"not carried over: {counted(len(points), 'rally point')}")
        _read_mission(document.get("mission") or {}, place / "mission", draft)
    elif document.get("fileType") == "GeoFence":
        _read_fence(document, place, draft)
    else:
        _read_mission(document, place, draft)


def _read_mission(mission: Any, place: Place, draft: Draft) -> None:
    if "goals" not in draft.wanted:
        return
    _refuse_newer(as_mapping(mission, place), place, 2)
    home_height_m = math.nan
    if home := mission.get("plannedHomePosition"):
        home_place = place / "plannedHomePosition"
        home = as_list(home.get("coordinate") if isinstance(home, dict) else home, home_place)
        if any(home[:2]):
            draft.home = _spot(home, home_place)
            home_height_m = as_number([*home, None][2], home_place, 0.0) or math.nan
    items: list[Item] = []
    for key in ("items", "complexItems"):  # the oldest layout keeps surveys apart
        for index, entry in enumerate(as_list(mission.get(key), place / key)):
            entry_place = place / key / index
            kind = as_mapping(entry, entry_place).get("complexItemType", entry.get("type"))
            number = items[-1].number + 1 if items else 1
            if "command" in entry or kind in ("SimpleItem", "missionItem"):
                items.append(_simple_item(entry, entry_place, number))
            elif kind in _SCANS:
                items += _scan_items(entry, entry_place, number, draft)
                waypoints = sum(item.command == WAYPOINT for item in items)
                draft.check_limit(waypoints, limits.GOALS, "goals")
            elif kind in _LANDING_PATTERNS:
                draft.note(f"not carried over: the landing pattern ({entry_place})")
            else:
                name = (
                    "a structure scan" if kind == "StructureScan" else "an item of an unknown kind"
                )
                raise InputError(
                    f"{entry_place}: {name} ({quoted(kind)}) cannot be expanded into goals. "
                    "In QGroundControl, delete it or replace it with waypoints"
                )
    add_items(draft, items, home_height_m)


def _simple_item(entry: Any, place: Place, number: int) -> Item:
    if "params" in as_mapping(entry, place):
        params = as_list(entry["params"], place / "params", 4 if "coordinate" in entry else 7)
    else:
        params = [entry.get("param1")]
    position = params[4:7]
    if len(position) < 3:
        position = as_list(entry.get("coordinate"), place / "coordinate", 3)
    param1, lat, lon, height_m = (
        as_number(value, place / "params", math.nan) for value in (params[0], *position[:3])
    )
    return Item(
        int(as_number(entry.get("doJumpId", entry.get("id")), place / "doJumpId", number)),
        int(as_number(entry.get("command"), place / "command")),
        int(as_number(entry.get("frame"), place / "frame", FRAME_ABOVE_HOME)),
        param1,
        lat,
        lon,
        height_m,
        place,
    )


def _scan_items(scan: dict[str, Any], place: Place, number: int, draft: Draft) -> list[Item]:
    inner = place / "TransectStyleComplexItem"
    transects = as_mapping(scan.get("TransectStyleComplexItem") or {}, inner)
    draft.note(
        "a survey's waypoints become separate goals. Its lines are not flown as lines, so the "
        "camera's coverage is not kept"
    )
    if stored := as_list(transects.get("Items"), inner / "Items"):
        return [_simple_item(e, inner / "Items" / i, number + i) for i, e in enumerate(stored)]
    if "grid" not in scan:
        raise InputError(
            f"{place}: this survey holds no waypoints, so it cannot be expanded into goals. "
            "Open the plan in QGroundControl and save it again"
        )
    grid = as_mapping(scan["grid"], place / "grid")
    spacing_m = as_number(grid.get("spacing"), place / "grid" / "spacing")
    angle_deg = as_number(grid.get("angle"), place / "grid" / "angle", 0.0) % 360
    height_m = as_number(grid.get("altitude"), place / "grid" / "altitude", math.nan)
    frame = FRAME_ABOVE_HOME if grid.get("relativeAltitude", True) else 0
    corners = _ring(scan.get("polygon"), place / "polygon")
    ends = grid_ends(corners, spacing_m, angle_deg, place)
    if scan.get("refly90Degrees"):
        ends += grid_ends(corners, spacing_m, angle_deg + 90, place)
    draft.note(
        "a survey in the older layout stores no waypoints; the ends of its lines were worked out "
        "from its outline, spacing and angle"
    )
    return [
        Item(number + index, WAYPOINT, frame, 0.0, lat, lon, height_m, place)
        for index, (lat, lon) in enumerate(ends)
    ]


def _read_fence(fence: Any, place: Place, draft: Draft) -> None:
    _refuse_newer(as_mapping(fence, place), place, 2)
    if fence.get("polygon"):  # the older layout has one keep-in polygon
        draft.add_zone(Zone(_ring(fence["polygon"], place / "polygon"), place / "polygon", "area"))
    for key in ("polygons", "circles"):
        for index, entry in enumerate(as_list(fence.get(key), place / key)):
            where = place / key / index
            keep_in = as_mapping(entry, where).get("inclusion")
            if keep_in not in (True, False):
                raise InputError(f"{where}: inclusion must be true (keep in) or false (keep out)")
            if key == "polygons":
                spots, radius_m = _ring(entry.get("polygon"), where / "polygon"), None
            else:
                circle = as_mapping(entry.get("circle"), where / "circle")
                spots = [_spot(circle.get("center"), where / "circle" / "center")]
                radius_m = as_number(circle.get("radius"), where / "circle" / "radius")
            draft.add_zone(Zone(spots, where, "area" if keep_in else "obstacles", radius_m))
    if fence.get("breachReturn"):
        draft.note("not carried over: the fence's breach return point")


def _ring(corners: Any, place: Place) -> list[Spot]:
    return [_spot(corner, place / i) for i, corner in enumerate(as_list(corners, place, 3))]


def _spot(pair: Any, place: Place) -> Spot:
    lat, lon = as_list(pair, place, 2)[:2]
    return lat_lon(as_number(lat, place), as_number(lon, place), place)


def _refuse_newer(part: dict[str, Any], place: Place, newest: int) -> None:
    version = as_number(part.get("version"), place / "version", newest)
    if version > newest:
        raise InputError(
            f"{place / 'version'}: version {version:g} is newer than the {newest} that this "
            "uav_router reads; upgrade uav_router"
        )

"""QGroundControl's `.plan` files, and the `.mission` files that came before them."""

import math
from typing import Any

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.files.place import Place
from uav_router.files.wording import counted, quoted
from uav_router.mission.draft import Draft, Zone
from uav_router.mission.readers.json_parts import as_list, as_mapping, as_number
from uav_router.mission.readers.mavlink_items import WAYPOINT, Item, add_items, speed_after
from uav_router.mission.readers.plan_items import ring_in, simple_item, spot_in
from uav_router.mission.readers.plan_scans import add_structure_scan, scan_items

_PX4 = 12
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
            draft.home = spot_in(home, home_place)
            home_height_m = as_number([*home, None][2], home_place, 0.0) or math.nan
    items: list[Item] = []
    draft.home_elevation_m = home_height_m if math.isfinite(home_height_m) else None
    for key in ("items", "complexItems"):  # the oldest layout lists surveys separately
        for index, entry in enumerate(as_list(mission.get(key), place / key)):
            entry_place = place / key / index
            kind = as_mapping(entry, entry_place).get("complexItemType", entry.get("type"))
            number = items[-1].number + 1 if items else 1
            if "command" in entry or kind in ("SimpleItem", "missionItem"):
                items.append(simple_item(entry, entry_place, number))
            elif kind in _SCANS:
                items += scan_items(entry, entry_place, number, draft, _speed_after(items))
                waypoints = sum(item.command == WAYPOINT for item in items)
                draft.check_limit(waypoints, limits.GOALS, "goals")
            elif kind == "StructureScan" and not draft.points_only:
                add_structure_scan(entry, entry_place, draft, _speed_after(items))
            elif kind in _LANDING_PATTERNS:
                draft.note(f"not carried over: the landing pattern ({entry_place})")
            else:
                raise InputError(f"{entry_place}: {_why_not_read(kind)}")
    add_items(draft, items, home_height_m, for_px4=mission.get("firmwareType") == _PX4)


def _why_not_read(kind: object) -> str:
    if kind == "StructureScan":
        return "a structure scan has no waypoints to make goals of; leave out --points-only"
    return (
        f"an item of an unknown kind ({quoted(kind)}) cannot be expanded into goals. In "
        "QGroundControl, delete it or replace it with waypoints"
    )


def _speed_after(items: list[Item]) -> float | None:
    speed = None
    for item in items:
        speed = speed_after(item, speed)
    return speed and min(max(speed, 0.1), 100.0)


def _read_fence(fence: Any, place: Place, draft: Draft) -> None:
    _refuse_newer(as_mapping(fence, place), place, 2)
    if fence.get("polygon"):  # the older layout has one keep-in polygon
        draft.add_zone(
            Zone(ring_in(fence["polygon"], place / "polygon"), place / "polygon", "area")
        )
    for key in ("polygons", "circles"):
        for index, entry in enumerate(as_list(fence.get(key), place / key)):
            where = place / key / index
            keep_in = as_mapping(entry, where).get("inclusion")
            if keep_in not in (True, False):
                raise InputError(f"{where}: inclusion must be true (keep in) or false (keep out)")
            if key == "polygons":
                spots, radius_m = ring_in(entry.get("polygon"), where / "polygon"), None
            else:
                circle = as_mapping(entry.get("circle"), where / "circle")
                spots = [spot_in(circle.get("center"), where / "circle" / "center")]
                radius_m = as_number(circle.get("radius"), where / "circle" / "radius")
            draft.add_zone(Zone(spots, where, "area" if keep_in else "obstacles", radius_m))
    if fence.get("breachReturn"):
        draft.note("not carried over: the fence's breach return point")


def _refuse_newer(part: dict[str, Any], place: Place, newest: int) -> None:
    version = as_number(part.get("version"), place / "version", newest)
    if version > newest:
        raise InputError(
            f"{place / 'version'}: version {version:g} is newer than the {newest} that this "
            "uav_router reads; upgrade uav_router"
        )

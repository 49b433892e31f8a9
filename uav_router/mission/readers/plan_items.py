"""Parses the simple items (single MAVLink commands) and the positions of a `.plan`."""

import math
from typing import Any

from uav_router.files.place import Place
from uav_router.mission.draft import Spot, lat_lon
from uav_router.mission.readers.json_parts import as_list, as_mapping, as_number
from uav_router.mission.readers.mavlink_items import FRAME_ABOVE_HOME, Item

ABOVE_TERRAIN = 3  # the altitude mode in which QGroundControl has added the terrain's elevation


def simple_item(entry: Any, place: Place, number: int) -> Item:
    if "params" in as_mapping(entry, place):
        params = as_list(entry["params"], place / "params", 4 if "coordinate" in entry else 7)
    else:
        params = [entry.get(f"param{n}") for n in (1, 2, 3, 4)]
    position = params[4:7]
    if len(position) < 3:
        position = as_list(entry.get("coordinate"), place / "coordinate", 3)
    *first_four, lat, lon, height_m = (
        as_number(value, place / "params", math.nan) for value in (*params[:4], *position[:3])
    )
    follows = entry.get("AltitudeMode") == ABOVE_TERRAIN
    return Item(
        int(as_number(entry.get("doJumpId", entry.get("id")), place / "doJumpId", number)),
        int(as_number(entry.get("command"), place / "command")),
        int(as_number(entry.get("frame"), place / "frame", FRAME_ABOVE_HOME)),
        tuple(first_four),
        lat,
        lon,
        height_m,
        place,
        over_ground_m=as_number(
            entry.get("Altitude") if follows else None, place / "Altitude", math.nan
        ),
    )


def ring_in(corners: Any, place: Place) -> list[Spot]:
    return [spot_in(corner, place / i) for i, corner in enumerate(as_list(corners, place, 3))]


def spot_in(pair: Any, place: Place) -> Spot:
    lat, lon = as_list(pair, place, 2)[:2]
    return lat_lon(as_number(lat, place), as_number(lon, place), place)

"""Mission Planner's `.waypoints` files, also known as QGC WPL."""

import math
import re

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.files.wording import quoted
from uav_router.mission.draft import Draft, lat_lon
from uav_router.mission.readers.mavlink_items import WAYPOINT, Item, add_items

HEADER = re.compile(r"(?:[ \t]*(?:#[^\n]*)?\n)*[ \t\"]*QGC\s+WPL\s+(\d{1,9})", re.IGNORECASE)
_HOME_ITEMS = ((0, WAYPOINT), (0, 0))  # number and command


def read_waypoints(text: str, draft: Draft) -> None:
    header = HEADER.match(text)
    if not header:
        raise InputError(f"{draft.file}, line 1: a waypoints file starts with 'QGC WPL 110'")
    if header[1] not in ("110", "120"):
        raise InputError(
            f"{draft.file}: QGC WPL version {header[1]} is not read; save it as version 110"
        )
    lines = text.split("\n")
    items = []
    for number in range(header[0].count("\n") + 1, len(lines)):
        line = lines[number].strip(" \t,;\xa0")
        if line and not line.startswith("#"):
            items.append(_item(line, f"{draft.file}, line {number + 1}"))
            draft.check_limit(len(items), limits.CORNERS, "items")
    home_height_m = math.nan
    # In version 110 item 0 is the home position; version 120 has none.
    if header[1] == "110" and items and (items[0].number, items[0].command) in _HOME_ITEMS:
        home = items.pop(0)
        if home.has_position:
            draft.home = lat_lon(home.lat, home.lon, home.where)
            home_height_m = home.height_m or math.nan
    add_items(draft, items, home_height_m, for_px4=False)


def _item(line: str, where: str) -> Item:
    cells = re.split(r"[\s;]+", line)
    if len(cells) not in (11, 12) or cells[0].endswith(","):
        cells = re.split(r"\s*,\s*", line)
    try:
        values = [float(cell.strip('"').replace(",", ".").replace("\u2212", "-")) for cell in cells]
        if len(values) in (11, 12):
            number, _, frame, command, *params, lat, lon, height_m = values[:11]
            return Item(
                int(number), int(command), int(frame), (*params,), lat, lon, height_m, where
            )
    except (ValueError, OverflowError):
        pass
    raise InputError(
        f"{where}: expected 12 numbers separated by tabs, found {quoted(line)}; correct the "
        "line, or save the file again"
    )

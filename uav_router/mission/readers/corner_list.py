"""Mission Planner's `.poly` and `.fen` files: a latitude and a longitude on each line."""

import re

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.files.numbers import parse_degrees
from uav_router.files.wording import quoted
from uav_router.mission.draft import Draft, Spot, Zone, lat_lon

SUFFIXES = (".poly", ".fen")
HEADER = re.compile(r"\s*#saved by (Mission|APM) Planner[^\n]*\s*[-+\d]", re.IGNORECASE)


def read_corner_list(text: str, draft: Draft) -> None:
    """Adds the file's one polygon to the draft.

    A fence begins with its return point, which is not a corner. Both kinds of file end by repeating
    their first corner.
    """
    spots = []
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            spots.append(_spot(line, f"{draft.file}, line {number}"))
            draft.check_limit(len(spots), limits.CORNERS, "polygon corners")
    places = [(spot.east, spot.north) for spot in spots]
    if len(set(places)) < 3:
        raise InputError(f"{draft.file}: a polygon needs three or more corners; save it again")
    is_fence = draft.file.lower().endswith(".fen")
    if places[0] != places[-1] and (is_fence or places[1] == places[-1]):
        draft.note("not carried over: the fence's return point")
        spots, is_fence = spots[1:], True
    # A fence keeps vehicles in, unless the mission names it under `obstacles` alone.
    keeps_in = is_fence and draft.wanted != {"obstacles"}
    draft.add_zone(Zone(spots, draft.file, "area" if keeps_in else None))


def _spot(line: str, where: str) -> Spot:
    cells = [cell.strip(",") for cell in re.split(r"[\s;]+", line.strip(" \t\xa0;"))]
    cells = cells if len(cells) > 1 else line.split(",")
    try:
        if len(cells) in (2, 3):
            return lat_lon(parse_degrees(cells[0], "NS"), parse_degrees(cells[1], "EW"), where)
    except InputError:
        raise
    except ValueError:
        pass
    raise InputError(
        f"{where}: expected a latitude and a longitude, found {quoted(line.strip())}. Only Mission "
        "Planner's polygons and fences are read from such a file; correct the line"
    )

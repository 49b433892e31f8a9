"""CSV files of points: goals, the corners of the area, or obstacles."""

from functools import partial
from itertools import groupby

import numpy as np

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.files.numbers import parse_degrees
from uav_router.files.table import Table
from uav_router.files.units import METRES, SECONDS
from uav_router.files.wording import listed, quoted
from uav_router.mission.draft import Draft, Site, Spot, Zone, lat_lon
from uav_router.mission.levels import LOWEST_M

_COLUMNS = {
    "id": (
        *("goal id", "site id", "point id", "name", "goal", "site", "site name", "point name"),
        *("goal name", "label", "title", "waypoint", "wp", "point", "location", "station"),
        *("asset", "nom", "nombre", "nome", "naam", "bezeichnung"),
    ),
    "x": ("east", "easting", "x coord", "x coordinate", "pos x", "x pos", "point x", "local x"),
    "y": ("north", "northing", "y coord", "y coordinate", "pos y", "y pos", "point y", "local y"),
    "lat": ("latitude", "gps lat", "gps latitude", "latitud", "breite", "breitengrad"),
    "lon": (
        *("longitude", "lng", "long", "gps lon", "gps longitude", "longitud", "länge"),
        *("längengrad", "laenge"),
    ),
    "dwell": (
        "dwell time",
        "hold",
        "hold time",
        "hover",
        "hover time",
        "wait",
        "wait time",
        "stay",
    ),
    "radius": ("r",),
}
_FURTHER_COLUMNS = {
    "height": ("agl", "height agl", "alt", "altitude", "rel alt", "relative altitude"),
    "number": ("no", "nr", "num", "seq", "index"),
}
HIGHEST_LIKELY_M = 120.0  # a larger value is probably the ground's elevation, not a flight height


def read_point_table(text: str, draft: Draft) -> None:
    further = _FURTHER_COLUMNS if "goals" in draft.wanted and not draft.points_only else {}
    try:
        table = Table(text, draft.file, _COLUMNS | further, limits.CORNERS)
    except InputError:  # two columns may both look like a height, so try without heights
        table = Table(text, draft.file, _COLUMNS, limits.CORNERS)
    spots = _spots(table, draft)
    ids = [" ".join(t.split()) for t in table.texts("id")] if table.has("id") else [""] * len(table)
    unused = table.unused_titles()
    if "goals" in draft.wanted:
        has_dwell = table.has("dwell")
        dwells = table.numbers("dwell", SECONDS, 0.0).tolist() if has_dwell else [0.0] * len(table)
        # An id column with repeats holds kinds of thing, not names, so the numbers serve as ids.
        if table.has("number") and len(set(ids)) < len(ids) and all(ids):
            unused, ids = [*unused, table.title("id")], table.texts("number")
        elif table.has("number"):
            unused += [table.title("number")]
        heights = _heights(table, draft) if table.has("height") else [None] * len(table)
        for spot, goal_id, dwell, height in zip(spots, ids, dwells, heights, strict=True):
            draft.add_site(Site(spot, goal_id or None, None, dwell, height))
        unused += [table.title("radius")] if table.has("radius") else []
    elif "area" in draft.wanted:
        draft.add_zone(Zone(spots, draft.file, "area"))
    else:
        _add_obstacles(table, spots, ids, draft)
    if unused:
        draft.note(f"columns not carried over: {listed(map(quoted, unused), 20)}")


def _heights(table: Table, draft: Draft) -> list[float | None]:
    heights, title = table.numbers("height", METRES, np.nan), quoted(table.title("height"))
    if ((heights < LOWEST_M) | (heights > HIGHEST_LIKELY_M)).any():
        draft.note(
            f"not carried over: the column {title}, since heights to fly at would lie between "
            f"{LOWEST_M:g} and {HIGHEST_LIKELY_M:g} m. For others, list the goals in a mission file"
        )
        return [None] * len(table)
    draft.note(f"the column {title} is the height above the ground; --points-only leaves it out")
    return [None if np.isnan(height) else height for height in heights.round(3).tolist()]


def _add_obstacles(table: Table, spots: list[Spot], ids: list[str], draft: Draft) -> None:
    """Adds a circle for each row with a radius, and a polygon for each run of rows with one id."""
    radii = np.full(len(table), np.nan)
    if table.has("radius"):
        radii = table.numbers("radius", METRES, np.nan)
    for (_, is_corner), group in groupby(range(len(table)), lambda r: (ids[r], np.isnan(radii[r]))):
        rows = list(group)
        if not is_corner:
            for row in rows:
                draft.add_zone(Zone([spots[row]], table.where(row), "obstacles", float(radii[row])))
        elif len(rows) >= 3:
            draft.add_zone(Zone([spots[row] for row in rows], table.where(rows[0]), "obstacles"))
        else:
            raise InputError(
                f"{table.where(rows[0])}: an obstacle needs a radius column, or three or more "
                "rows with the same id as its corners"
            )


def _spots(table: Table, draft: Draft) -> list[Spot]:
    in_metres = table.has("x") and table.has("y")
    if table.has("lat") and table.has("lon"):
        if in_metres:
            draft.note("latitude and longitude are used; x and y are not")
        lats = table.parsed("lat", partial(parse_degrees, hemispheres="NS")).tolist()
        lons = table.parsed("lon", partial(parse_degrees, hemispheres="EW")).tolist()
        return [lat_lon(lats[row], lons[row], table.where(row)) for row in range(len(table))]
    if not in_metres:
        raise table.missing("x and y in metres, or lat and lon in degrees")
    xs, ys = table.numbers("x", METRES), table.numbers("y", METRES)
    if _look_like_degrees(xs, ys):
        raise InputError(
            f"{draft.file}: the columns {quoted(table.title('x'))} and {quoted(table.title('y'))} "
            "are read as metres, but hold what look like degrees; if so, rename them lon and lat"
        )
    return [Spot(float(xs[r]), float(ys[r]), False, table.where(r)) for r in range(len(table))]


def _look_like_degrees(xs: np.ndarray, ys: np.ndarray) -> bool:
    """Whether x and y are probably degrees, since mapping programs call longitude X.

    Read as metres, such points would all lie within half a metre of each other on each axis.
    """
    values = np.concatenate([xs, ys])
    if np.abs(values).max() > 180 or max(np.ptp(xs), np.ptp(ys)) > 0.5:
        return False
    return bool(np.abs(values - values.round(2)).max() > 1e-9)

"""Recorded wind, from a CSV file."""

from pathlib import Path

import numpy as np

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.files.header import folded
from uav_router.files.numbers import parse_number
from uav_router.files.table import Table
from uav_router.files.text import read_text
from uav_router.files.units import DEGREES, METRES_PER_SECOND
from uav_router.files.wording import counted
from uav_router.mission.simulation import STRONGEST_WIND_M_S

_COLUMNS = {
    "t": ("time", "seconds", "elapsed", "elapsed time", "timestamp", "date time", "zeit", "temps"),
    "east": ("wind east", "east wind", "eastward", "u", "wind u", "u10", "wind x", "vx", "e", "x"),
    "north": (
        *("wind north", "north wind", "northward", "v", "wind v", "v10", "wind y", "vy", "n", "y"),
    ),
    "speed": ("wind speed", "ws", "wspd", "velocity", "wind"),
    "from": ("wind from", "direction", "wind direction", "dir", "wind dir", "wd", "wdir"),
}
_COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()  # noqa: SIM905
_LATEST_START_S = 3600  # a later first time is taken as a clock reading, not time since take-off


def read_wind(
    path: str | Path, notes: list[str] | None = None
) -> tuple[tuple[float, float, float], ...]:
    """Rows of seconds since the mission's start, and the air's velocity east and north."""
    table = Table(read_text(path), str(path), _COLUMNS, limits.WIND_SAMPLES)
    east, north = _velocity(table)
    strong = np.flatnonzero(np.hypot(east, north) > STRONGEST_WIND_M_S - 0.001)
    if strong.size:
        raise InputError(
            f"{table.where(strong[0])}: the wind is {STRONGEST_WIND_M_S} m/s or more; delete "
            "rows that mark a gap, or name the unit in the header, as in 'speed (km/h)'"
        )
    notes = [] if notes is None else notes
    rows = np.column_stack([_times(table, notes), east, north]).round(3) + 0.0
    gaps = np.isnan(rows).any(axis=1)
    if gaps.all():
        raise InputError(f"{path}: no row holds a whole wind; fill in the empty column")
    if gaps.any():
        notes.append(
            f"{table.where(int(gaps.argmax()))}: {counted(int(gaps.sum()), 'row')} with no wind, "
            "from here on, bridged by the rows round them"
        )
    return tuple((t, east, north) for t, east, north in rows[~gaps].tolist())


def _times(table: Table, notes: list[str]) -> np.ndarray:
    t = table.seconds("t")
    backwards = np.flatnonzero(np.diff(t) < 0)
    if backwards.size:
        raise InputError(f"{table.where(backwards[0] + 1)}: time goes back; sort the rows by time")
    # Spreadsheets count days from 1900. As seconds, such rows would be milliseconds apart.
    if 30_000 < t[0] < 80_000 and len(t) > 1 and t[-1] - t[0] < max(1, 0.008 * (len(t) - 1)):
        raise InputError(
            f"{table.where(0)}: the time {t[0]} looks like a spreadsheet's count of days; "
            "format the column as a time, or give seconds"
        )
    if table.holds_clock_times("t") or t[0] > _LATEST_START_S:
        notes.append(f"{table.name}: the first row is taken as the start of the mission")
        return t - t[0]
    return t


def _velocity(table: Table) -> tuple[np.ndarray, np.ndarray]:
    has_bearing = table.has("speed") and table.has("from")
    has_axes = table.has("east") and table.has("north")
    if has_axes and has_bearing and folded(table.title("east")) in ("x", "xm"):
        has_axes = False  # x and y are then where the mast stands
    if table.has("t") and has_axes:
        return table.numbers("east", METRES_PER_SECOND, np.nan), table.numbers(
            "north", METRES_PER_SECOND, np.nan
        )
    if not (table.has("t") and has_bearing):
        raise table.missing("t, east and north, or t, speed and from")
    speed = table.numbers("speed", METRES_PER_SECOND, np.nan)
    by_compass = any(cell.upper() in _COMPASS for cell in table.texts("from"))
    degrees = (
        table.parsed("from", _bearing, np.nan)
        if by_compass
        else table.numbers("from", DEGREES, np.nan)
    )
    wrong = np.flatnonzero((speed < 0) | (np.abs(degrees) > 360))
    if wrong.size:
        raise InputError(
            f"{table.where(wrong[0])}: the speed must be 0 or more and the direction at most "
            "360 degrees; delete rows that mark a gap"
        )
    degrees[speed == 0] = 0  # calm has no direction, and loggers leave it empty
    return -speed * np.sin(np.radians(degrees)), -speed * np.cos(np.radians(degrees))


def _bearing(cell: str) -> float:
    if cell.upper() in _COMPASS:
        return 22.5 * _COMPASS.index(cell.upper())
    return parse_number(cell, {".", ","})

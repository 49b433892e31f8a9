"""Recorded wind, from a CSV file."""

import re
from datetime import datetime
from pathlib import Path

import numpy as np

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.files.header import folded
from uav_router.files.numbers import parse_number
from uav_router.files.table import Table
from uav_router.files.text import read_text
from uav_router.files.units import DEGREES, METRES_PER_SECOND, SECONDS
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
_CLOCK = re.compile(r"(?:(\d{4}-\d\d-\d\d)[T ])?(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?(Z|[-+].+)?")
_LATEST_START_S = 3600  # a record that starts later counts from some clock's zero, not take-off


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
    by_clock = ":" in table.texts("t")[0]
    t = table.parsed("t", _clock_seconds) if by_clock else table.numbers("t", SECONDS)
    backwards = np.flatnonzero(np.diff(t) < 0)
    if backwards.size:
        raise InputError(f"{table.where(backwards[0] + 1)}: time goes back; sort the rows by time")
    if by_clock or t[0] > _LATEST_START_S:
        t = t - t[0]
        if notes is not None:
            notes.append(f"{path}: the first row is taken as the start of the mission")
    rows = np.column_stack([t, east, north]).round(3) + 0.0
    return tuple((t, east, north) for t, east, north in rows.tolist())


def _velocity(table: Table) -> tuple[np.ndarray, np.ndarray]:
    has_bearing = table.has("speed") and table.has("from")
    has_axes = table.has("east") and table.has("north")
    if has_axes and has_bearing and folded(table.title("east")) in ("x", "xm"):
        has_axes = False  # x and y are then where the mast stands
    if table.has("t") and has_axes:
        return table.numbers("east", METRES_PER_SECOND), table.numbers("north", METRES_PER_SECOND)
    if not (table.has("t") and has_bearing):
        raise table.missing("t, east and north, or t, speed and from")
    speed = table.numbers("speed", METRES_PER_SECOND)
    by_compass = any(cell.upper() in _COMPASS for cell in table.texts("from"))
    degrees = table.parsed("from", _bearing) if by_compass else table.numbers("from", DEGREES)
    wrong = np.flatnonzero((speed < 0) | (np.abs(degrees) > 360))
    if wrong.size:
        raise InputError(
            f"{table.where(wrong[0])}: the speed must be 0 or more and the direction at most "
            "360 degrees; delete rows that mark a gap"
        )
    return -speed * np.sin(np.radians(degrees)), -speed * np.cos(np.radians(degrees))


def _bearing(cell: str) -> float:
    if cell.upper() in _COMPASS:
        return 22.5 * _COMPASS.index(cell.upper())
    return parse_number(cell, {".", ","})


def _clock_seconds(cell: str) -> float:
    clock = _CLOCK.fullmatch(cell)
    if not clock:
        raise ValueError("is not a time; write seconds, 14:05:30 or 2025-06-30 14:05:30")
    date, hours, minutes, seconds, zone = clock.groups()
    try:
        offset = (zone or "Z").replace("Z", "+00:00")
        midnight = datetime.fromisoformat(f"{date or '1970-01-01'}T00:00{offset}")
    except ValueError:
        raise ValueError("has a date or a time zone that does not exist") from None
    since_midnight = (
        3600 * int(hours) + 60 * int(minutes) + float((seconds or "0").replace(",", "."))
    )
    return midnight.timestamp() + since_midnight

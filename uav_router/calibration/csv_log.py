"""Flight logs in CSV."""

from pathlib import Path

import numpy as np

from uav_router.calibration.flight_log import FASTEST_M_S, Array, FlightLog
from uav_router.errors import InputError
from uav_router.files import limits, units
from uav_router.files.header import folded
from uav_router.files.table import Table
from uav_router.files.text import read_damaged_text

_MOTION_COLUMNS = {
    "t": ("time", "seconds", "elapsed", "elapsed time", "flight time", "timestamp", "zeit"),
    "vx": ("velocity x", "vel x", "x velocity", "speed x", "x speed", "ve", "v east", "vel e"),
    "vy": ("velocity y", "vel y", "y velocity", "speed y", "y speed", "vn", "v north", "vel n"),
    "vz": ("velocity z", "vel z", "z velocity", "vu", "v up", "z speed", "climb", "climb rate"),
    "vd": ("v down", "vel d", "velocity down"),
    "z": (
        "height",
        "height above takeoff",
        "relative altitude",
        "rel alt",
        "position z",
        "pos z",
        "altitude",
        "alt",
    ),
    "airspeed": ("true airspeed", "tas"),
    "payload_kg": ("payload", "payload mass", "payload weight"),
    "airborne": ("in air", "flying"),
    "landed": ("on ground",),
    "armed": ("is armed", "motors on"),
    "flyc state": (),  # DJI's, as Airdata exports it
    "vehicle": (),
}
_CELLS = [f"voltage cell {number}" for number in range(1, 15)]
_POWER_COLUMNS = {
    **dict.fromkeys(_CELLS, ()),
    "power_w": ("power", "battery power", "watts"),
    "voltage": ("battery voltage", "volt", "volts", "vbat", "batt voltage", "spannung"),
    "current": ("battery current", "curr", "amps", "ibat", "batt current", "strom"),
}
_FLAGS = {"1": 1.0, "1.0": 1.0, "true": 1.0, "0": 0.0, "0.0": 0.0, "false": 0.0}
_SLOWEST_LOGGER_S = 10.0  # between rows; slower means that time is in another unit


def read_csv_log(path: str | Path, with_power: bool, notes: list[str]) -> FlightLog:
    text = read_damaged_text(path, limits.LOG_BYTES, notes)
    table = Table(text, str(path), _MOTION_COLUMNS | (_POWER_COLUMNS if with_power else {}))
    if not (all(map(table.has, ("t", "vx", "vy"))) and (table.has("vz") or table.has("vd"))):
        raise table.missing("t, vx, vy and vz")
    if table.has("vehicle") and len(set(table.texts("vehicle"))) > 1:
        raise InputError(f"{path}: it holds several vehicles; keep the rows of one")
    up = _speed(table, "vz") if table.has("vz") else -_speed(table, "vd")
    height_m = _optional(table, "z", units.METRES, -1e4, 1e5)
    airborne, armed = _airborne(table), _flags(table, "armed")
    if table.has("flyc state") and height_m is not None and airborne is None:
        airborne, armed = _dji_airborne(table.texts("flyc state"), height_m), np.ones(len(table))
    return FlightLog(
        name=str(path),
        t=_seconds(table),
        velocity=np.column_stack([_speed(table, "vx"), _speed(table, "vy"), up]),
        height_m=height_m,
        airspeed_m_s=_optional(table, "airspeed", units.METRES_PER_SECOND, -10, FASTEST_M_S),
        payload_kg=_optional(table, "payload_kg", units.KILOGRAMS, 0, 100),
        airborne=airborne,
        armed=armed,
        power_w=_power_w(table),
    )


def _seconds(table: Table) -> Array:
    t = table.seconds("t")
    steps = np.diff(t)
    if (steps < 0).any():
        raise InputError(
            f"{table.where(int(np.argmax(steps < 0)) + 1)}: time goes back; sort the rows by "
            "time, and keep one flight in each file"
        )
    if len(steps) > 30 and np.median(steps) >= _SLOWEST_LOGGER_S:
        raise InputError(
            f"{table.name}: its rows are {np.median(steps):,.0f} s apart. If time is not in "
            "seconds, name the unit in the header, as in 't (ms)' or 't (us)'"
        )
    return t - t[0]


def _speed(table: Table, column: str) -> Array:
    return _within(table, column, units.METRES_PER_SECOND, -FASTEST_M_S, FASTEST_M_S)


def _power_w(table: Table) -> Array | None:
    power = _optional(table, "power_w", units.WATTS, -1e6, 1e6)
    if power is not None:
        return power
    voltage = _optional(table, "voltage", units.VOLTS, 0, 1000)
    if voltage is None or not np.nanmax(voltage):  # some DJI models log only cell voltages
        columns = (_optional(table, cell, units.VOLTS, 0, 10) for cell in _CELLS)
        cells = [column for column in columns if column is not None]
        voltage = np.sum(cells, axis=0) if cells else voltage
    current = _optional(table, "current", units.AMPERES, -2000, 2000)
    return None if voltage is None or current is None else voltage * current


def _optional(
    table: Table, column: str, unit: units.Units, lowest: float, highest: float
) -> Array | None:
    if not table.has(column):
        return None
    values = _within(table, column, unit, lowest, highest)
    return None if np.isnan(values).all() else values


def _within(table: Table, column: str, unit: units.Units, lowest: float, highest: float) -> Array:
    """A column in SI units.

    Raises InputError for a value outside `lowest` to `highest`. Empty cells give NaN, since sensors
    report at different rates.
    """
    values = table.numbers(column, unit, blank=np.nan)
    wrong = np.flatnonzero((values < lowest) | (values > highest))
    if wrong.size:
        raise InputError(
            f"{table.where(wrong[0])}: {column} is {values[wrong[0]]:g}, outside {lowest:g} to "
            f"{highest:g} in SI units; correct it, or name the unit in brackets in the header"
        )
    return values


def _airborne(table: Table) -> Array | None:
    airborne, landed = _flags(table, "airborne"), _flags(table, "landed")
    return 1 - landed if airborne is None and landed is not None else airborne


def _dji_airborne(states: list[str], height_m: Array) -> Array:
    """The airborne flag of a DJI log, as 1 or 0 for each row.

    DJI records only while the motors run, and the height is 0 until lift-off.
    """
    is_starting = np.array([folded(state) == "motorsstarted" for state in states])
    return (np.logical_or.accumulate(np.abs(height_m) > 0) & ~is_starting).astype(float)


def _flags(table: Table, column: str) -> Array | None:
    flags = table.parsed(column, _flag, blank=np.nan) if table.has(column) else None
    return None if flags is None or np.isnan(flags).all() else flags


def _flag(cell: str) -> float:
    flag = _FLAGS.get(cell.casefold().replace(",", "."))
    if flag is None:
        raise ValueError("is neither 1 nor 0; correct it, or delete the column")
    return flag

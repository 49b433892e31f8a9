"""ArduPilot's DataFlash logs: the binary .bin, and the .log that Mission Planner makes of it."""

import contextlib
import io
import math
import mmap
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from pymavlink import DFReader

from uav_router.calibration.flight_log import FlightLog
from uav_router.calibration.streams import Stream, log_of, stream
from uav_router.errors import InputError

BINARY_START, TEXT_START = b"\xa3\x95\x80", b"FMT,"

_VELOCITIES = ("XKF1", "NKF1", "EKF1", "GPS")  # the best first
_BATTERIES = ("BAT", "BAT2", "CURR", "CUR2")
# By the Id of an EV message: ARMED, DISARMED, NOT_LANDED and LAND_COMPLETE.
_ARMED, _AIRBORNE = {10: 1.0, 11: 0.0}, {28: 1.0, 18: 0.0, 11: 0.0}
_OTHER_FIRMWARE = re.compile(r"(?:Ardu|APM:)(Plane|Rover|Sub)\b")
_EMPTY_FORMAT = re.compile(BINARY_START + rb".[\x00-\x02]", re.DOTALL)
_FIX_3D = 3

Rows = dict[tuple[str, int], list[tuple[float, ...]]]  # by message and instance; time comes first


def read_ardupilot_log(path: str | Path, with_power: bool, notes: list[str]) -> FlightLog:
    rows = _rows(path, [*_VELOCITIES, *(_BATTERIES if with_power else ()), "EV", "MSG"], notes)
    streams = {
        key: stream(table[:, 0], table[:, 1:])
        for key in sorted(rows)
        if key[0] != "EV" and (table := np.array(rows[key])).size
    }
    velocities = (s for kind in _VELOCITIES for key, s in streams.items() if key[0] == kind)
    velocity = next((found for found in velocities if found.t.size), None)
    if velocity is None:
        raise InputError(
            f"{path}: this ArduPilot log holds no samples of velocity, in XKF1, NKF1, EKF1 or GPS "
            "with a fix. Use the log of a flight, with attitude or GPS on in LOG_BITMASK"
        )
    events = rows["EV", 0]
    batteries = [found for (kind, _), found in streams.items() if kind in _BATTERIES]
    airborne = _flags(events, _AIRBORNE) if any(_AIRBORNE.get(int(e)) for _, e in events) else None
    return log_of(str(path), velocity, airborne, _flags(events, _ARMED), batteries, notes)


def _flags(events: list[tuple[float, ...]], meanings: dict[int, float]) -> Stream | None:
    """A flag over time, from the events that set and clear it; None if there are none.

    Before its first event the flag had the opposite value, except that a log whose first such event
    is a landing starts on the ground.
    """
    changes = [(t, meanings[int(event)]) for t, event in events if event in meanings]
    if not changes:
        return None
    is_landing_at_boot = meanings is _AIRBORNE and not changes[0][1]
    first = 0.0 if is_landing_at_boot else 1 - changes[0][1]
    times, values = np.array([(-math.inf, first), *changes]).T
    return Stream(np.maximum.accumulate(times), values)


def _rows(path: str | Path, kinds: list[str], notes: list[str]) -> Rows:
    rows: Rows = defaultdict(list)
    t, complaints = 0.0, io.StringIO()
    try:
        # pymavlink prints what it skips, which would spoil JSON on standard output.
        with contextlib.redirect_stdout(complaints), contextlib.redirect_stderr(complaints):
            for message in _messages(path, kinds):
                kind, fields = message.get_type(), message.to_dict()
                t = _seconds(kind, fields, t)
                if kind == "MSG":
                    _refuse_other_vehicles(path, str(fields.get("Message")))
                elif values := _values(kind, fields, message.fmt):
                    keys = (fields[key] for key in ("C", "I", "Inst", "Instance") if key in fields)
                    rows[kind, int(next(keys, 0))].append((t, *values))
    except InputError:
        raise
    except Exception as error:  # on a damaged file, pymavlink raises errors of many kinds
        raise InputError(
            f"{path}: this is not a readable ArduPilot log ({error}); "
            "copy it from the vehicle again"
        ) from None
    if complaints.tell():
        notes.append(f"{path}: parts of the file are damaged, and were left out")
    return rows


class _BinaryReader(DFReader.DFReader_binary):
    # The compiled indexer writes a line to the terminal for each damaged byte.
    init_arrays_fast = DFReader.DFReader_binary.init_arrays


def _messages(path: str | Path, kinds: list[str]) -> Iterator[Any]:
    with open(path, "rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        is_text = data[: len(TEXT_START)] == TEXT_START
        if _EMPTY_FORMAT.search(data):  # pymavlink would never get past such a message
            raise ValueError("it describes a message of no length")
    reader = (DFReader.DFReader_text if is_text else _BinaryReader)(str(path))
    with contextlib.closing(reader.filehandle):
        while message := reader.recv_match(type=kinds):
            yield message


def _seconds(kind: str, fields: dict[str, Any], latest_s: float) -> float:
    """A message's time in seconds since boot, or `latest_s` if it has none.

    Before Copter 3.4, events had no time, and a GPS message's TimeMS was the time of the GPS week.
    """
    if "TimeUS" in fields:
        return float(fields["TimeUS"]) / 1e6
    return float(fields.get("T" if kind == "GPS" else "TimeMS", 1e3 * latest_s)) / 1e3


def _values(kind: str, fields: dict[str, Any], layout: Any) -> tuple[float, ...]:
    """A message's event id, volts and amperes, or NED velocity; empty if it lacks those fields."""
    if kind == "EV":
        return (fields["Id"],) if "Id" in fields else ()
    if kind in _BATTERIES:
        if not fields.keys() >= {"Volt", "Curr"}:
            return ()
        in_hundredths = layout.format[layout.columns.index("Volt")] == "h"
        return tuple(fields[name] / (100 if in_hundredths else 1) for name in ("Volt", "Curr"))
    if fields.keys() >= {"VN", "VE", "VD"}:
        return fields["VN"], fields["VE"], fields["VD"]
    if fields.keys() >= {"Spd", "GCrs", "VZ"} and fields.get("Status", 0) >= _FIX_3D:
        course = math.radians(fields["GCrs"])
        return fields["Spd"] * math.cos(course), fields["Spd"] * math.sin(course), fields["VZ"]
    return ()


def _refuse_other_vehicles(path: str | Path, text: str) -> None:
    if firmware := _OTHER_FIRMWARE.match(text):
        raise InputError(
            f"{path}: this is a log of ArduPilot {firmware[1]}, and only multirotors are "
            "modelled; use a log of Copter"
        )

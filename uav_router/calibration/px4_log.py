"""Flight logs in PX4's ULog format."""

import contextlib
import io
from pathlib import Path

import numpy as np
from pyulog import ULog

from uav_router.calibration.flight_log import FlightLog
from uav_router.calibration.streams import Stream, log_of, stream
from uav_router.errors import InputError

_POSITION, _LANDED, _ARMED = "vehicle_local_position", "vehicle_land_detected", "actuator_armed"
_BATTERY = "battery_status"
_FIELDS = {
    _POSITION: ("vx", "vy", "vz"),
    _LANDED: ("landed",),
    _ARMED: ("armed",),
    _BATTERY: ("voltage_v", "current_a"),
}


def read_px4_log(path: str | Path, with_power: bool, notes: list[str]) -> FlightLog:
    topics = _topics(path, [name for name in _FIELDS if with_power or name != _BATTERY], notes)
    if not topics[_POSITION]:
        raise InputError(
            f"{path}: {_POSITION} is not in the log; record with the default set in SDLOG_PROFILE"
        )
    airborne = next((Stream(t, 1 - landed[:, 0]) for t, landed in topics[_LANDED]), None)
    armed = next((Stream(t, flags[:, 0]) for t, flags in topics[_ARMED]), None)
    return log_of(str(path), topics[_POSITION][0], airborne, armed, topics[_BATTERY], notes)


def _topics(path: str | Path, names: list[str], notes: list[str]) -> dict[str, list[Stream]]:
    """For each topic, one stream for each of its instances, such as each battery."""
    try:
        # pyulog prints its warnings, which would spoil JSON on standard output.
        with open(path, "rb") as file, contextlib.redirect_stdout(io.StringIO()):
            log = ULog(file, names)
    except Exception as error:  # on a damaged file, pyulog raises errors of many kinds
        raise InputError(
            f"{path}: this is not a readable ULog file ({error}); copy it from the vehicle again"
        ) from None
    if log.file_corruption:
        notes.append(f"{path}: parts of the file are damaged; the rest was read")
    topics: dict[str, list[Stream]] = {name: [] for name in _FIELDS}
    for instance in sorted(log.data_list, key=lambda instance: instance.multi_id):
        fields, data = _FIELDS.get(instance.name), instance.data
        if fields and all(field in data for field in ("timestamp", *fields)):
            found = stream(data["timestamp"] / 1e6, np.column_stack([data[f] for f in fields]))
            topics[instance.name] += [found] if found.t.size else []
    return topics

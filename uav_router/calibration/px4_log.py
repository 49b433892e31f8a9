"""Flight logs in PX4's ULog format."""

import contextlib
import io
from pathlib import Path

import numpy as np
from pyulog import ULog

from uav_router.calibration.flight_log import FASTEST_M_S, Array, FlightLog
from uav_router.errors import InputError

Topic = dict[str, Array]

_POSITION, _LANDED, _BATTERY = "vehicle_local_position", "vehicle_land_detected", "battery_status"
_FIELDS = {
    _POSITION: ("timestamp", "vx", "vy", "vz"),
    _LANDED: ("timestamp", "landed"),
    _BATTERY: ("timestamp", "voltage_v", "current_a"),
}
_STALE_BATTERY_S = 2.0


def read_px4_log(path: str | Path, with_power: bool, notes: list[str]) -> FlightLog:
    topics = _topics(path, [_POSITION, _LANDED, *([_BATTERY] if with_power else [])], notes)
    if not topics[_POSITION]:
        raise InputError(
            f"{path}: {_POSITION} is not in the log; record with the default set in SDLOG_PROFILE"
        )
    position = topics[_POSITION][0]
    t = position["timestamp"]
    velocity = np.column_stack([position["vy"], position["vx"], -position["vz"]])  # from NED
    velocity[~(np.abs(velocity) < FASTEST_M_S)] = np.nan
    # The logged height jumps when the estimator resets; the integral of the climb does not.
    climb = np.nan_to_num(velocity[:, 2])
    height = np.append(0.0, np.cumsum((climb[1:] + climb[:-1]) / 2 * np.diff(t)))
    return FlightLog(
        name=str(path),
        t=t - t[0],
        velocity=velocity,
        height_m=height,
        airborne=_airborne(topics[_LANDED][0], t) if topics[_LANDED] else None,
        power_w=_power_w(str(path), topics.get(_BATTERY, []), t, notes),
    )


def _topics(path: str | Path, names: list[str], notes: list[str]) -> dict[str, list[Topic]]:
    """Each topic's instances, with time in seconds."""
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
    topics: dict[str, list[Topic]] = {name: [] for name in names}
    for instance in sorted(log.data_list, key=lambda instance: instance.multi_id):
        fields = _FIELDS.get(instance.name)
        if fields and all(field in instance.data for field in fields):
            # PX4 writes a few samples with no time, or out of order, as logging starts.
            stamps, first = np.unique(instance.data["timestamp"], return_index=True)
            rows = first[stamps > 0]
            if rows.size:
                topic = {field: instance.data[field][rows].astype(float) for field in fields}
                topic["timestamp"] /= 1e6
                topics[instance.name].append(topic)
    return topics


def _airborne(detector: Topic, t: Array) -> Array:
    latest = np.maximum(np.searchsorted(detector["timestamp"], t, side="right") - 1, 0)
    return (detector["landed"][latest] == 0).astype(float)


def _power_w(name: str, batteries: list[Topic], t: Array, notes: list[str]) -> Array | None:
    powers = []
    for battery in batteries:
        # A current of -1 means that there is no sensor.
        power = battery["voltage_v"] * battery["current_a"]
        known = np.isfinite(power) & (battery["current_a"] >= 0)
        if (power[known] > 0).any():
            times = battery["timestamp"][known]
            nearest = times[np.rint(np.interp(t, times, np.arange(len(times)))).astype(int)]
            fresh = np.abs(nearest - t) < _STALE_BATTERY_S
            powers.append(np.where(fresh, np.interp(t, times, power[known]), np.nan))
    if len(powers) > 1:
        notes.append(f"{name}: the power of its {len(powers)} batteries was added up")
    return np.sum(powers, axis=0) if powers else None

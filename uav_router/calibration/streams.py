"""Merges the streams of an autopilot's log, each at its own rate, into a `FlightLog`."""

from typing import NamedTuple

import numpy as np

from uav_router.calibration.even_steps import LONGEST_GAP_S, latest_at
from uav_router.calibration.flight_log import FASTEST_M_S, Array, FlightLog

_STALE_BATTERY_S = 2.0


class Stream(NamedTuple):
    t: Array  # seconds, rising
    values: Array


def stream(t: Array, values: Array) -> Stream:
    """A stream in order of time, without repeated times or those that are not positive.

    Autopilots write a few samples with no time, or out of order, as logging starts.
    """
    times, first = np.unique(t, return_index=True)
    return Stream(times[times > 0], values[first[times > 0]].astype(float))


def log_of(
    name: str,
    north_east_down: Stream,
    airborne: Stream | None,
    armed: Stream | None,
    batteries: list[Stream],
    notes: list[str],
) -> FlightLog:
    """A `FlightLog` from streams of velocity, flags and batteries. Battery rows are (V, A)."""
    t, velocity = north_east_down.t, north_east_down.values[:, [1, 0, 2]] * [1, 1, -1]
    velocity[~(np.abs(velocity) < FASTEST_M_S)] = np.nan
    # The logged height jumps when the estimator resets; the integral of the climb does not.
    climb = np.nan_to_num(velocity[:, 2])
    steps_s = np.minimum(np.diff(t), LONGEST_GAP_S)
    height = np.append(0.0, np.cumsum((climb[1:] + climb[:-1]) / 2 * steps_s))
    # ArduPilot logs no motion while it is disarmed, so a change of flag needs a row of its own.
    changes = np.concatenate([[], *(flags.t for flags in (airborne, armed) if flags)])
    rows = np.union1d(t, changes[(changes > t[0]) & (changes < t[-1])])
    motion = np.full((len(rows), 4), np.nan)
    motion[np.searchsorted(rows, t)] = np.column_stack([velocity, height])
    t = rows
    return FlightLog(
        name=name,
        t=t - t[0],
        velocity=motion[:, :3],
        height_m=motion[:, 3],
        airborne=_latest(airborne, t),
        armed=_latest(armed, t),
        power_w=_power_w(name, batteries, t, notes),
    )


def _latest(flags: Stream | None, t: Array) -> Array | None:
    if flags is None or not flags.t.size:
        return None
    return latest_at(t, flags.t, flags.values)


def _power_w(name: str, batteries: list[Stream], t: Array, notes: list[str]) -> Array | None:
    powers = []
    for battery in batteries:
        volts, amperes = battery.values.T
        power = volts * amperes
        known = np.isfinite(power) & (amperes >= 0)  # -1 means that there is no sensor
        if (power[known] > 0).any():
            times = battery.t[known]
            nearest = times[np.rint(np.interp(t, times, np.arange(len(times)))).astype(int)]
            fresh = np.abs(nearest - t) < _STALE_BATTERY_S
            powers.append(np.where(fresh, np.interp(t, times, power[known]), np.nan))
    if len(powers) > 1:
        notes.append(f"{name}: the power of its {len(powers)} batteries was added up")
    return np.sum(powers, axis=0) if powers else None

"""Turns a log's rows into the power model's inputs: motion through the air, and payload."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from uav_router.calibration.climb import (
    climb_from_body_axes,
    climb_from_height,
    in_body_axes,
    with_climb,
)
from uav_router.calibration.even_steps import SMOOTHING_S, EvenSteps, smoothed
from uav_router.calibration.flight_log import Array, FlightLog
from uav_router.calibration.ground import airborne_steps
from uav_router.calibration.vertical_axis import upright

SPIN_UP_S = 6.0


@dataclass(frozen=True, eq=False)
class Motion:
    """A log resampled to equal time steps. Each array has one row for each step."""

    name: str
    step_s: float
    ground_speed_m_s: Array
    air_velocity: Array
    acceleration: Array
    payload_kg: Array | None
    airborne: NDArray[np.bool_]
    armed: NDArray[np.bool_] | None
    recorded: NDArray[np.bool_]  # false in the log's gaps
    has_airspeed: bool
    power_w: Array | None

    @property
    def airspeed_m_s(self) -> Array:
        return np.hypot(self.air_velocity[:, 0], self.air_velocity[:, 1])

    @property
    def duration_s(self) -> float:
        return len(self.airborne) * self.step_s

    @property
    def take_offs(self) -> NDArray[np.intp]:
        """The index of the first airborne step of each take-off."""
        return np.flatnonzero(self.airborne[1:] & ~self.airborne[:-1]) + 1

    @property
    def spinning_up(self) -> NDArray[np.bool_]:
        """For each step, whether the vehicle is on the ground with its motors running.

        That is while it is armed or, in a log with no such flag, for `SPIN_UP_S` before a take-off.
        """
        if self.armed is not None:
            return self.armed & ~self.airborne
        before = np.zeros_like(self.airborne)
        for step in self.take_offs:
            before[max(step - round(SPIN_UP_S / self.step_s), 0) : step] = True
        return before & ~self.airborne

    def seconds(self, steps: NDArray[np.bool_]) -> float:
        return float(steps.sum() * self.step_s)


def motion_of(log: FlightLog, notes: list[str]) -> Motion:
    log, steps = upright(log, notes), EvenSteps(log.t)
    logged = smoothed(np.column_stack([steps.mean(axis) for axis in log.velocity.T]))
    height_m = _logged_height_m(log, steps, logged[:, 2])
    climb = _climb(log.name, logged, height_m, steps, notes)
    velocity = with_climb(logged, climb)

    if log.airborne is not None:
        airborne = steps.flags(log.airborne)
    else:
        heights = np.cumsum(climb) * steps.step_s if height_m is None else height_m
        airborne = airborne_steps(logged, heights, height_logged=height_m is not None)
    armed = None if log.armed is None else steps.flags(log.armed)
    airborne &= True if armed is None else armed

    recorded = steps.recorded(log.velocity.sum(axis=1))
    if (gaps_s := (airborne & ~recorded).sum() * steps.step_s) >= 1:
        notes.append(f"{log.name}: {gaps_s:.0f} s of gaps in the velocity were interpolated")
    power_w = None
    if log.power_w is not None and np.isfinite(log.power_w).any():
        power_w, recorded = steps.mean(log.power_w), recorded & steps.recorded(log.power_w)

    speed = np.hypot(velocity[:, 0], velocity[:, 1])
    airspeed = _airspeed(log, steps, speed, notes)
    return Motion(
        name=log.name,
        step_s=steps.step_s,
        ground_speed_m_s=speed,
        air_velocity=velocity if airspeed is None else _along_track(velocity, airspeed),
        acceleration=steps.rate(velocity),
        payload_kg=None if log.payload_kg is None else steps.mean(log.payload_kg),
        airborne=airborne,
        armed=armed,
        recorded=recorded,
        has_airspeed=airspeed is not None,
        power_w=power_w,
    )


def _logged_height_m(log: FlightLog, steps: EvenSteps, vz: Array) -> Array | None:
    if log.height_m is None:
        return None
    height_m = steps.mean(log.height_m)
    stuck = np.ptp(height_m) < 1e-3 and np.ptp(np.cumsum(vz)) * steps.step_s > 5
    return None if stuck else height_m


def _climb(
    name: str, logged: Array, height_m: Array | None, steps: EvenSteps, notes: list[str]
) -> Array:
    if height_m is not None:
        return climb_from_height(height_m, logged, steps)
    if not in_body_axes(logged, steps):
        return logged[:, 2]
    notes.append(
        f"{name}: its velocity seems to be along the body's axes, so the climb had to be "
        "estimated; a z column would be more exact"
    )
    return climb_from_body_axes(logged, steps)


def _airspeed(log: FlightLog, steps: EvenSteps, speed: Array, notes: list[str]) -> Array | None:
    if log.airspeed_m_s is None:
        return None
    airspeed = np.abs(smoothed(steps.mean(log.airspeed_m_s), 2 * SMOOTHING_S))
    if np.ptp(airspeed) < 0.01 and np.ptp(speed) > 2:
        notes.append(f"{log.name}: the airspeed never changes, so the ground speed was used")
        return None
    return np.where(steps.recorded(log.airspeed_m_s), airspeed, speed)


def _along_track(velocity: Array, airspeed: Array) -> Array:
    """The velocity through the air. A logged airspeed has no direction, so the track's is used."""
    heading = np.arctan2(velocity[:, 1], velocity[:, 0])
    return np.column_stack([airspeed * np.cos(heading), airspeed * np.sin(heading), velocity[:, 2]])

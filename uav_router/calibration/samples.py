"""The samples that a fit is made from: one for each second of flight with measured power."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from uav_router.calibration.even_steps import STEP_S, smoothed
from uav_router.calibration.flight_log import Array
from uav_router.calibration.ground import STILL_CLIMB_M_S, STILL_SPEED_M_S
from uav_router.calibration.motion import Motion

SAMPLE_S = 1.0
STANDS_BELOW, HOVERS_ABOVE = 0.5, 0.85  # shares of the flight's median power while moving
GLITCH = 4.0  # a sample this many times above or below the flight's median power is dropped


class Flight(NamedTuple):
    """A log with measured power."""

    motion: Motion
    mass_kg: Array
    power_w: Array
    flown: NDArray[np.bool_]  # airborne, judged by the power too; a prediction must not use this

    def only(self, steps: NDArray[np.bool_], name: str) -> "Flight":
        """A renamed copy in which only `steps` count as recorded."""
        part = replace(self.motion, name=name, recorded=self.motion.recorded & steps)
        return self._replace(motion=part)


class Samples(NamedTuple):
    mass_kg: Array
    air_velocity: Array
    acceleration: Array
    ground_speed_m_s: Array
    power_w: Array

    @property
    def seconds(self) -> float:
        return len(self.power_w) * SAMPLE_S

    @property
    def airspeed_m_s(self) -> Array:
        return np.hypot(self.air_velocity[:, 0], self.air_velocity[:, 1])

    def where(self, chosen: NDArray[np.bool_] | slice) -> "Samples":
        return Samples(*(column[chosen] for column in self))


def flown_by_power(motion: Motion) -> NDArray[np.bool_]:
    """For each step, whether the vehicle flew.

    While it is still, power tells hover from standing.
    """
    if motion.power_w is None:
        return motion.airborne
    power_w = smoothed(motion.power_w)
    is_still = motion.ground_speed_m_s < STILL_SPEED_M_S
    is_still &= np.abs(motion.air_velocity[:, 2]) < STILL_CLIMB_M_S
    under_way = motion.airborne & motion.recorded & ~is_still
    if not under_way.any():
        return motion.airborne
    share = power_w / max(float(np.median(power_w[under_way])), 1e-9)
    is_clear = is_still & motion.recorded & ((share < STANDS_BELOW) | (share > HOVERS_ABOVE))
    return np.where(is_clear, share > HOVERS_ABOVE, motion.airborne)


def samples_of(flights: Sequence[Flight]) -> Samples:
    return Samples(*map(np.concatenate, zip(*map(_samples, flights), strict=True)))


def _samples(flight: Flight) -> Samples:
    motion = flight.motion
    power_w = smoothed(flight.power_w)  # smoothed like the motion
    usable = flight.flown & motion.recorded
    if usable.any():
        usual_w = np.median(power_w[usable])
        usable &= (power_w > usual_w / GLITCH) & (power_w < usual_w * GLITCH)
    every = Samples(
        flight.mass_kg, motion.air_velocity, motion.acceleration, motion.ground_speed_m_s, power_w
    )
    return every.where(usable).where(slice(None, None, round(SAMPLE_S / STEP_S)))

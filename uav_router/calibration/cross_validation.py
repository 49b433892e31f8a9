"""The error of a fit on flights that it has not seen."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from uav_router.calibration.fitting import fit_power
from uav_router.calibration.prediction import power_over
from uav_router.calibration.samples import Flight
from uav_router.vehicle.power_fit import PowerFit

FOLDS = 10
PARTS_OF_ONE_FLIGHT = 5


class Check(NamedTuple):
    name: str
    measured_j: float
    predicted_j: float

    @property
    def error(self) -> float:
        return self.predicted_j / self.measured_j - 1


def cross_validate(flights: Sequence[Flight]) -> list[Check]:
    """Checks each flight against a fit to other flights.

    A single flight is cut into parts first.
    """
    if len(flights) == 1:
        flights = _parts(flights[0])
    folds = min(FOLDS, len(flights))
    fits = [
        fit_power([flight for i, flight in enumerate(flights) if i % folds != fold])
        for fold in range(folds)
    ]
    return [check(fits[i % folds], flight) for i, flight in enumerate(flights)]


def check(fit: PowerFit, flight: Flight) -> Check:
    """The measured and predicted energy over all recorded steps, time on the ground included."""
    motion = flight.motion
    measured_j, predicted_j = (
        float(power_w[motion.recorded].sum() * motion.step_s)
        for power_w in (flight.power_w, power_over(motion, fit, flight.mass_kg))
    )
    return Check(motion.name, measured_j, predicted_j)


def mean_error(checks: Sequence[Check]) -> float:
    return float(np.mean([abs(each.error) for each in checks]))


def _parts(flight: Flight) -> list[Flight]:
    flown = np.cumsum(flight.motion.airborne & flight.motion.recorded)
    part = flown * PARTS_OF_ONE_FLIGHT // (flown[-1] + 1)
    return [
        flight.only(part == i, f"{flight.motion.name}, part {i + 1}")
        for i in range(PARTS_OF_ONE_FLIGHT)
    ]

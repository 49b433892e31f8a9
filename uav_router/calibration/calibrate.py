"""From the motion and power in logs to an airframe."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from uav_router.calibration.assumed_airframe import airframe_for
from uav_router.calibration.cross_validation import Check, cross_validate, mean_error
from uav_router.calibration.fitting import fit_power
from uav_router.calibration.motion import Motion
from uav_router.calibration.samples import Flight, Samples, samples_of
from uav_router.calibration.usable_logs import refuse_poor_coverage, usable_flights
from uav_router.errors import InputError
from uav_router.files.wording import listed
from uav_router.vehicle.air import AIR_DENSITY
from uav_router.vehicle.airframe import Airframe, in_air
from uav_router.vehicle.power_fit import PowerFit

DOUBTFUL_ERROR = 0.1
USELESS_ERROR = 0.25
LEAST_UNCERTAINTY = 0.03  # flights on one day vary less than flights on different days


@dataclass(frozen=True, eq=False)
class Calibration:
    airframe: Airframe  # in sea-level air
    fit: PowerFit  # in the logs' air
    flights: list[Flight]
    samples: Samples
    checks: list[Check]
    battery_given: bool

    @property
    def error(self) -> float:
        """The mean relative error in a flight's energy, from cross-validation."""
        return mean_error(self.checks)

    @property
    def held_out(self) -> str:
        return "whole flights" if len(self.flights) > 1 else "parts of the one flight"


def calibrate(
    motions: Sequence[Motion],
    name: str,
    mass_kg: float,
    battery_wh: float | None,
    notes: list[str],
    air_density: float = AIR_DENSITY,
) -> Calibration:
    """Fits and cross-validates an airframe. `mass_kg` excludes any payload that the logs give."""
    flights = usable_flights(motions, mass_kg, notes)
    samples = samples_of(flights)
    logs = listed((flight.motion.name for flight in flights), 3)
    refuse_poor_coverage(samples, logs)
    checks = cross_validate(flights)
    if mean_error(checks) > USELESS_ERROR:
        raise InputError(
            f"cannot calibrate from {logs}: a fit to some of the flying misses the rest by "
            f"{mean_error(checks):.0%}. Check that it is all of one vehicle, that payloads are "
            "in payload_kg, and that the current sensor works"
        )
    notes += _doubts(flights, checks)
    deviation = math.sqrt(sum(check.error**2 for check in checks) / len(checks))
    uncertainty = min(max(2 * deviation, LEAST_UNCERTAINTY), 1.0)
    fit = fit_power(flights).model_copy(update={"uncertainty": uncertainty})
    as_flown = airframe_for(name, mass_kg, fit, samples, battery_wh)
    airframe = in_air(as_flown, AIR_DENSITY / air_density)
    return Calibration(airframe, fit, flights, samples, checks, battery_wh is not None)


def _doubts(flights: list[Flight], checks: list[Check]) -> list[str]:
    doubts = []
    if len(flights) == 1:
        doubts.append("one flight cannot show how days and batteries differ; add more logs")
    elif odd := [f"{c.name} ({c.error:+.0%})" for c in checks if abs(c.error) > DOUBTFUL_ERROR]:
        doubts.append(f"check the payload and the sensors of {listed(odd, 5)}: they fit badly")
    if blind := sum(not flight.motion.has_airspeed for flight in flights):
        doubts.append(
            f"without an airspeed, {blind} of {len(flights)} logs were taken as flown in still air"
        )
    return doubts

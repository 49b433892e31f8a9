"""Which logs can support a fit, and the reason when they cannot."""

import hashlib
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from uav_router.calibration.motion import Motion
from uav_router.calibration.samples import GLITCH, Flight, Samples, flown_by_power
from uav_router.errors import InputError
from uav_router.files.wording import listed

SHORTEST_FLIGHT_S = 10.0
LEAST_FLIGHT_S = 60.0  # in all logs together
MOST_IDLE_SHARE = 0.1
FORWARD_M_S = 2.5
LEAST_FORWARD_S = 15.0
LEAST_SPREAD_M_S = 2.0
PLAUSIBLE_W_PER_KG = (25.0, 1000.0)


def usable_flights(motions: Sequence[Motion], mass_kg: float, notes: list[str]) -> list[Flight]:
    """The logs that a fit can use. Others are left out with a note; InputError if none remains."""
    flights, left_out = [], []
    first_with: dict[bytes, str] = {}
    for motion in motions:
        flown = flown_by_power(motion)
        flaws = _flaws(motion, flown)
        if motion.power_w is None or flaws:
            left_out.append(f"{motion.name}: {'; '.join(flaws)}")
            continue
        # A duplicate would be on both sides of the cross-validation, and make the error look small.
        digest = hashlib.sha256(motion.power_w.tobytes() + motion.air_velocity.tobytes()).digest()
        if digest in first_with:
            left_out.append(f"{motion.name}: it repeats {first_with[digest]}")
            continue
        first_with[digest] = motion.name
        payload_kg = 0.0 if motion.payload_kg is None else motion.payload_kg
        masses_kg = np.zeros_like(motion.power_w) + mass_kg + payload_kg
        flights.append(Flight(motion, masses_kg, motion.power_w, flown))
    if not flights:
        raise InputError(f"cannot calibrate from {listed(left_out, 5)}")
    notes += [f"left out {reason}" for reason in left_out]
    return flights


def refuse_poor_coverage(samples: Samples, logs: str) -> None:
    if reason := _shortfall(samples):
        raise InputError(f"cannot calibrate from {logs}: {reason}")


def _flaws(motion: Motion, flown: NDArray[np.bool_]) -> list[str]:
    flaws = []
    flying = flown & motion.recorded
    if motion.power_w is None:
        flaws.append(
            "no current was measured. A CSV log needs voltage and current, or power_w; an "
            "autopilot's log needs a current sensor, which PX4's SITL lacks"
        )
    elif flying.any():
        power_w = motion.power_w[flying]
        if not power_w.any():
            flaws.append("no current was measured: it is zero throughout; check the sensor")
        elif np.median(power_w) <= 0:
            flaws.append(
                "no current is drawn in flight. Log discharge as positive; -1 means no sensor"
            )
        elif (idle := power_w < np.median(power_w) / GLITCH).mean() > MOST_IDLE_SHARE:
            flaws.append(
                f"it draws next to no current for {motion.seconds(idle):.0f} s that look like "
                "flight; check the sensor, or add an airborne column"
            )
        elif np.ptp(power_w) < 1e-6 and np.ptp(motion.ground_speed_m_s[flying]) > FORWARD_M_S:
            flaws.append("its power never changes, so it was not measured; check the sensor")
    if motion.seconds(flying) < SHORTEST_FLIGHT_S:
        flaws.append(
            f"it is too short, with {motion.seconds(flying):.0f} s of flight recorded in its "
            f"{motion.duration_s:.0f} s; log a few minutes in the air, at 1 Hz or faster"
        )
    return flaws


def _shortfall(samples: Samples) -> str:
    if samples.seconds < LEAST_FLIGHT_S:
        return (
            f"too short, with {samples.seconds:.0f} s of flight where a fit takes "
            f"{LEAST_FLIGHT_S:.0f} s at least; log a few minutes in the air"
        )
    forward_s = samples.where(samples.ground_speed_m_s > FORWARD_M_S).seconds
    if forward_s < LEAST_FORWARD_S:
        return (
            f"hover only, with {forward_s:.0f} s at a speed over {FORWARD_M_S} m/s, which does not "
            "show how power changes with speed; fly straight legs at several speeds"
        )
    slowest, fastest = np.percentile(samples.airspeed_m_s, (1, 99))
    if fastest - slowest < LEAST_SPREAD_M_S:
        return (
            f"one airspeed only, {slowest:.1f} to {fastest:.1f} m/s; add a hover, and straight "
            "legs at other speeds"
        )
    least, most = PLAUSIBLE_W_PER_KG
    if not least <= samples.power_w.mean() / samples.mass_kg.mean() <= most:
        return (
            f"{samples.power_w.mean():,.0f} W for {samples.mass_kg.mean():g} kg is outside the "
            f"{least:.0f} to {most:,.0f} W/kg of multirotors; check that the mass and the payload "
            "are in kg, the voltage in V and the current in A"
        )
    return ""

"""The power model's terms and equations: momentum theory for a tilted disc.

The rotors give the thrust that weight, acceleration and drag call for. That costs the thrust times
the speed of the air through the disc. Part of that speed the rotors induce themselves, less so
the faster they fly (induced power). The rest comes from climbing, and from leaning against the
body's drag (parasite power). The blades' own drag (profile power) is `blade_loss` in a hover, and
grows with the airspeed by `rotor_drag_n_s_m`.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, PositiveFloat, model_validator

from uav_router.files.schema import Strict
from uav_router.vehicle.air import AIR_DENSITY

GRAVITY = 9.80665  # m/s²

_NEWTON_STEPS = 3  # within 0.01% of the induced speed
_FEW_ROWS = 8  # up to here, Python's floats are quicker than arrays


class PowerFit(Strict):
    """The power model's terms for sea-level air, with its airspeed range and its uncertainty."""

    airspeed_range_m_s: tuple[float, float]
    disc_area_m2: PositiveFloat = Field(description="Effective, all rotors together")
    efficiency: float = Field(gt=0, le=1, description="From the battery to the air")
    drag_area_m2: float = Field(ge=0, description="Drag coefficient times frontal area")
    rotor_drag_n_s_m: float = Field(0.0, ge=0, description="N per m/s of level airspeed")
    blade_loss: float = Field(0.0, ge=0, description="As a share of the induced power in hover")
    descent_recovery: float = Field(
        0.0, ge=0, le=1, description="Share regained of the work of air that rises through the disc"
    )
    constant_w: float = Field(0.0, ge=0, description="In flight, whatever the thrust")
    ground_w: float = Field(0.0, ge=0, description="While it stands on the ground")
    spin_up_w: float = Field(0.0, ge=0, description="Armed on the ground")
    uncertainty: float = Field(0.05, ge=0, le=1, description="Share by which it may be too low")
    uncertainty_per_m_s: float = Field(0.02, ge=0, le=1, description="Added above the range")

    @model_validator(mode="after")
    def _range_is_ordered(self) -> "PowerFit":
        slowest, fastest = self.airspeed_range_m_s
        if not 0 <= slowest < fastest:
            raise ValueError("airspeed_range_m_s must be [slowest, fastest], from 0 upwards")
        return self

    def uncertainty_at(self, airspeed_m_s: NDArray[np.float64]) -> NDArray[np.float64]:
        beyond_m_s = np.maximum(airspeed_m_s - self.airspeed_range_m_s[1], 0.0)
        return self.uncertainty + self.uncertainty_per_m_s * beyond_m_s


def fitted_power_w(
    fit: PowerFit,
    mass_kg: float | NDArray[np.float64],
    air_velocity: NDArray[np.float64],
    acceleration: NDArray[np.float64],
) -> NDArray[np.float64]:
    """Electrical power in flight for rows of (east, north, up) motion. Mass includes payload."""
    if len(air_velocity) <= _FEW_ROWS and not isinstance(mass_kg, np.ndarray):
        rows = zip(air_velocity.tolist(), acceleration.tolist(), strict=True)
        return np.array([instant_power_w(fit, mass_kg, *air, *change) for air, change in rows])
    return instant_power_w(fit, mass_kg, *air_velocity.T, *acceleration.T)


def level_power_w(fit: PowerFit, mass_kg: float, airspeed_m_s: Any) -> Any:
    """The power in steady, level flight, for one airspeed or an array of them."""
    return instant_power_w(fit, mass_kg, airspeed_m_s, 0.0, 0.0, 0.0, 0.0, 0.0)


def instant_power_w(fit: PowerFit, mass_kg: Any, *motion: Any) -> Any:
    """The electrical power in flight.

    `motion` is six floats or arrays. They are the velocity through the air (east, north, up), and
    then the acceleration.
    """
    vx, vy, vz, ax, ay, az = motion
    speed_squared = vx * vx + vy * vy + vz * vz
    body_drag = 0.5 * AIR_DENSITY * fit.drag_area_m2 * speed_squared**0.5
    level_drag = body_drag + fit.rotor_drag_n_s_m
    fx = mass_kg * ax + level_drag * vx
    fy = mass_kg * ay + level_drag * vy
    fz = mass_kg * (az + GRAVITY) + body_drag * vz
    thrust_n = (fx * fx + fy * fy + fz * fz) ** 0.5 + 1e-9  # free fall must not divide by zero

    axial = (fx * vx + fy * vy + fz * vz) / thrust_n
    # Momentum theory fails where rotors sink into their own wake, in descent and in braking.
    # There the inflow is taken as in level flight, and a fitted share of the work comes back.
    downward = (axial + abs(axial)) / 2
    edgewise_squared = abs(speed_squared - axial * axial)
    hover_squared = thrust_n / (2 * AIR_DENSITY * fit.disc_area_m2)
    through_disc = (
        _induced_speed(hover_squared, edgewise_squared, downward)
        + downward
        + fit.descent_recovery * (axial - downward)
    )
    driven = (through_disc + abs(through_disc)) / 2  # rotors never charge the battery
    blades = fit.blade_loss * hover_squared**0.5
    return thrust_n * (driven + blades) / fit.efficiency + fit.constant_w


def _induced_speed(hover_squared: Any, edgewise_squared: Any, axial: Any) -> Any:
    """Solves Glauert's v² (edgewise² + (axial + v)²) = hover⁴ for v."""
    target = hover_squared * hover_squared
    half = (edgewise_squared + axial * axial) / 2
    induced = (target / ((half * half + target) ** 0.5 + half)) ** 0.5  # exact if axial is 0
    for _ in range(_NEWTON_STEPS):
        through = axial + induced
        flow_squared = edgewise_squared + through * through
        error = induced * induced * flow_squared - target
        induced = induced - error / (2 * induced * (flow_squared + induced * through))
    return induced

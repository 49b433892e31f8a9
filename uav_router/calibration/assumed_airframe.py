"""Builds a whole airframe from a power fit. What logs cannot show is scaled from PX4's x500."""

import math

import numpy as np

from uav_router.calibration.samples import Samples
from uav_router.vehicle.air import AIR_DENSITY
from uav_router.vehicle.airframe import Airframe, bundled_airframes
from uav_router.vehicle.power_fit import GRAVITY, PowerFit, level_power_w

THRUST_TO_WEIGHT = 2.0  # with the heaviest payload that was flown
HOVER_S = 15 * 60  # the hover time of the battery that is assumed if none is given
MOST_BATTERY_WH_PER_KG = 45.0  # 30% of the mass, at 150 Wh/kg
HEADWAY_M_S = 3.0  # ground speed into the strongest wind, within the fit's airspeed range


def airframe_for(
    name: str, mass_kg: float, fit: PowerFit, samples: Samples, battery_wh: float | None
) -> Airframe:
    model = bundled_airframes()["x500"]
    size = (mass_kg / model.mass_kg) ** (1 / 3)
    weight_n = mass_kg * GRAVITY
    hover_w = level_power_w(fit, mass_kg, 0.0)

    top_rotor_speed = model.max_rotor_speed_rad_s / math.sqrt(size)
    max_thrust_n = THRUST_TO_WEIGHT * GRAVITY * float(samples.mass_kg.max())
    hover_rotor_speed = top_rotor_speed * math.sqrt(weight_n / max_thrust_n)
    airframe = Airframe(
        name=name,
        mass_kg=mass_kg,
        arm_m=model.arm_m * size,
        inertia_kg_m2=tuple(inertia * size**5 for inertia in model.inertia_kg_m2),
        thrust_coefficient=max_thrust_n / (4 * top_rotor_speed**2),
        moment_coefficient=hover_w / (4 * hover_rotor_speed**3),
        max_rotor_speed_rad_s=top_rotor_speed,
        drag_area_m2=fit.drag_area_m2,
        rotor_drag_n_s_m=fit.rotor_drag_n_s_m,
        battery_wh=battery_wh or min(hover_w * HOVER_S / 3600, MOST_BATTERY_WH_PER_KG * mass_kg),
        max_acceleration_m_s2=2.5,
        max_wind_m_s=0.1,  # the real limit depends on the top airspeed, which comes from the rest
        power=fit,
    )
    return airframe.model_copy(update=_limits(airframe, fit, samples))


def _limits(airframe: Airframe, fit: PowerFit, samples: Samples) -> dict[str, float]:
    """Limits on speed and wind from what the logs show, and an allowance for tracking error."""
    airspeed = min(fit.airspeed_range_m_s[1], 0.9 * airframe.top_airspeed_m_s)
    descent, climb = np.percentile(samples.air_velocity[:, 2], (1, 99)) * (-1, 1)
    # Acceleration per m/s of change in the wind. The higher it is, the further the vehicle strays.
    push = (fit.rotor_drag_n_s_m + AIR_DENSITY * fit.drag_area_m2 * airspeed) / airframe.mass_kg
    limits = {
        "max_speed_m_s": min(airspeed, np.percentile(samples.ground_speed_m_s, 99)),
        "max_wind_m_s": max(airspeed - HEADWAY_M_S, airspeed / 2),
        "climb_m_s": np.clip(climb, 1.0, airframe.climb_m_s),
        "descent_m_s": np.clip(descent, 1.0, airframe.descent_m_s),
        "tracking_m": max(airframe.tracking_m, 0.5 + 1.5 * push),
    }
    return {key: round(float(value), 1) for key, value in limits.items()}

"""A quadrotor's physical constants and flight limits."""

import math
from functools import cache, lru_cache
from typing import Literal

import yaml
from pydantic import Field, PositiveFloat, PrivateAttr, model_validator

from uav_router.files.bundled import config_folder
from uav_router.files.schema import Strict
from uav_router.vehicle.air import AIR_DENSITY
from uav_router.vehicle.power_fit import GRAVITY, PowerFit


class Airframe(Strict):
    """The contents of an airframe file. docs/airframes.md explains the keys."""

    format: Literal[1] = 1
    name: str = Field(min_length=1)
    mass_kg: PositiveFloat = Field(description="Ready to fly, without payload")
    payload_kg: float = Field(0.0, ge=0)
    arm_m: PositiveFloat = Field(description="From the centre to a rotor's axis")
    inertia_kg_m2: tuple[PositiveFloat, PositiveFloat, PositiveFloat]
    thrust_coefficient: PositiveFloat = Field(description="N per (rad/s)², one rotor")
    moment_coefficient: PositiveFloat = Field(description="N m per (rad/s)², one rotor")
    max_rotor_speed_rad_s: PositiveFloat
    drag_area_m2: float = Field(ge=0, description="Drag coefficient times frontal area")
    rotor_drag_n_s_m: float = Field(ge=0, description="N per m/s of air in the rotors' plane")
    battery_wh: PositiveFloat
    max_speed_m_s: PositiveFloat = Field(12.0, description="Over the ground")
    max_acceleration_m_s2: PositiveFloat = Field(3.0, description="Horizontal")
    max_jerk_m_s3: PositiveFloat = 12.0
    climb_m_s: PositiveFloat = 2.5
    descent_m_s: PositiveFloat = 1.5
    max_tilt_deg: float = Field(45.0, ge=10, le=60)
    max_wind_m_s: PositiveFloat = Field(12.0, description="Stronger wind ends the flight")
    tracking_m: PositiveFloat = Field(0.75, description="How far it may stray from its setpoint")
    bandwidth_rad_s: float = Field(1.5, ge=0.5, le=4, description="Of the modelled position loop")
    power: PowerFit | None = Field(None, description="Fitted to flight logs")
    _relative_density: float = PrivateAttr(1.0)

    @model_validator(mode="after")
    def _can_fly(self) -> "Airframe":
        if flaw := self.flaw():
            raise ValueError(flaw)
        return self

    def flaw(self) -> str:
        """Why it cannot fly; empty if it can."""
        if self.max_thrust_n < 1.2 * self.weight_n:
            return (
                f"its rotors lift {self.max_thrust_n:.1f} N, under 1.2 times its weight of "
                f"{self.weight_n:.1f} N; lower the mass or correct the rotor constants"
            )
        if self.drag_area_m2 == 0 and self.rotor_drag_n_s_m == 0:
            return "wind is estimated from drag; set drag_area_m2 or rotor_drag_n_s_m"
        if self.top_airspeed_m_s < self.max_wind_m_s + 1:
            return (
                f"it reaches {self.top_airspeed_m_s:.1f} m/s through the air; set max_wind_m_s "
                "at least 1 m/s below that"
            )
        return ""

    @property
    def relative_density(self) -> float:
        """The air density that these values are for, over that at sea level (see `in_air`)."""
        return self._relative_density

    @property
    def flying_mass_kg(self) -> float:
        return self.mass_kg + self.payload_kg

    @property
    def weight_n(self) -> float:
        return self.flying_mass_kg * GRAVITY

    @property
    def max_thrust_n(self) -> float:
        return 4 * self.thrust_coefficient * self.max_rotor_speed_rad_s**2

    @property
    def body_drag(self) -> float:
        """N per (m/s)² of airspeed."""
        return 0.5 * AIR_DENSITY * self.drag_area_m2

    @property
    def spare_thrust_n(self) -> float:
        """The horizontal force available at full thrust while the weight is carried."""
        return math.sqrt(self.max_thrust_n**2 - self.weight_n**2)

    @property
    def top_airspeed_m_s(self) -> float:
        """The fastest level flight within both the thrust and the tilt limit."""
        tilted_n = self.weight_n * math.tan(math.radians(self.max_tilt_deg))
        return self.airspeed_at_drag(min(tilted_n, self.spare_thrust_n))

    def airspeed_at_drag(self, drag_n: float) -> float:
        linear = self.rotor_drag_n_s_m
        return 2 * drag_n / (linear + math.sqrt(linear**2 + 4 * self.body_drag * drag_n))


@lru_cache(maxsize=64)
def in_air(airframe: Airframe, relative_density: float) -> Airframe:
    """The airframe's values in air that is `relative_density` times as dense.

    The result is not checked for whether it can still fly.
    """

    def drag_of(part: Airframe | PowerFit) -> dict[str, float]:
        return {
            "drag_area_m2": part.drag_area_m2 * relative_density,
            # In thin air the rotors also turn faster.
            "rotor_drag_n_s_m": part.rotor_drag_n_s_m * math.sqrt(relative_density),
        }

    fit = airframe.power
    changed = airframe.model_copy(
        update={
            "thrust_coefficient": airframe.thrust_coefficient * relative_density,
            "moment_coefficient": airframe.moment_coefficient * relative_density,
            "power": fit
            and fit.model_copy(
                update={"disc_area_m2": fit.disc_area_m2 * relative_density, **drag_of(fit)}
            ),
            **drag_of(airframe),
        }
    )
    changed._relative_density = airframe.relative_density * relative_density
    return changed


@cache
def bundled_airframes() -> dict[str, Airframe]:
    """The airframes in `config/airframes`, by name."""
    return {
        path.stem: Airframe.model_validate(yaml.safe_load(path.read_text(encoding="utf-8")))
        for path in sorted((config_folder() / "airframes").glob("*.yaml"))
    }

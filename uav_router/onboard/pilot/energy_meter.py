"""The energy that a vehicle has used: measured where the autopilot can, otherwise modelled."""

import math

from uav_router.mission.model import Mission
from uav_router.onboard.link import Telemetry, Vector
from uav_router.planning.performance import Wind
from uav_router.vehicle.power import idle_power_w, power_now_w


class EnergyMeter:
    def __init__(self, mission: Mission, vehicle: int) -> None:
        self._airframe, self._capacity_j = mission.airframe(vehicle), mission.battery_j(vehicle)
        self.power_w = self.used_j = self._before_j = 0.0

    def fill(self) -> None:
        """A full battery has been fitted."""
        self._before_j = self.used_j

    def update(self, telemetry: Telemetry, wind: Wind, acceleration: Vector, dt: float) -> float:
        """Returns the share of the battery that is left."""
        self.power_w = telemetry.power_w
        if math.isnan(self.power_w):
            self.power_w = self._modelled_w(telemetry, wind, acceleration)
        self.used_j += self.power_w * dt
        if math.isnan(telemetry.battery):
            return 1 - (self.used_j - self._before_j) / self._capacity_j
        return telemetry.battery

    def _modelled_w(self, telemetry: Telemetry, wind: Wind, acceleration: Vector) -> float:
        if not telemetry.armed:
            return 0.0
        if telemetry.idling:
            return idle_power_w(self._airframe)
        vx, vy, vz = telemetry.velocity
        return power_now_w(self._airframe, (vx - wind[0], vy - wind[1], vz), acceleration)

"""The energy that a vehicle has used: measured where the autopilot can, otherwise modelled."""

import math

from uav_router.mission.model import Mission
from uav_router.onboard.link import Telemetry, Vector
from uav_router.planning.performance import Wind
from uav_router.vehicle.power import PowerModel

SMOOTHING_S = 3.0  # a voltage sags in every climb


class EnergyMeter:
    def __init__(self, mission: Mission, vehicle: int) -> None:
        self._model = PowerModel(mission.airframe(vehicle))
        self._capacity_j = mission.battery_j(vehicle)
        self.power_w = self.used_j = self._before_j = 0.0
        self._smoothed = self._lowest = math.inf

    def fill(self, share: float = 1.0) -> None:
        """Resets the estimate of the charge, when the battery is known to hold this share."""
        self._before_j = self.used_j - (1 - share) * self._capacity_j
        self._smoothed = self._lowest = math.inf

    def update(self, telemetry: Telemetry, wind: Wind, acceleration: Vector, dt: float) -> float:
        """Returns the share of the battery that is left."""
        self.power_w = telemetry.power_w
        if math.isnan(self.power_w):
            self.power_w = self._modelled_w(telemetry, wind, acceleration)
        self.used_j += self.power_w * dt
        at_most = telemetry.battery_at_most
        if not math.isnan(telemetry.battery):
            return min(telemetry.battery, at_most)
        modelled = 1 - (self.used_j - self._before_j) / self._capacity_j
        return min(modelled, self._lowest_so_far(at_most, telemetry, dt))

    def _lowest_so_far(self, share: float, telemetry: Telemetry, dt: float) -> float:
        """The lowest smoothed `share` seen in flight.

        The share comes from a voltage, which recovers at rest although the charge does not.
        """
        if not telemetry.armed:
            self._smoothed = share
            return min(self._lowest, share)
        weight = 1.0 if telemetry.battery_warning else min(dt / SMOOTHING_S, 1.0)
        before = share if math.isinf(self._smoothed) else self._smoothed
        self._smoothed = before + weight * (share - before)
        self._lowest = min(self._lowest, self._smoothed)
        return self._lowest

    def _modelled_w(self, telemetry: Telemetry, wind: Wind, acceleration: Vector) -> float:
        if not telemetry.armed:
            return 0.0
        if telemetry.idling:
            return self._model.idle_w
        vx, vy, vz = telemetry.velocity
        return self._model.now_w((vx - wind[0], vy - wind[1], vz), acceleration)

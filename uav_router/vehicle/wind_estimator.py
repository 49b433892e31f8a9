"""The wind, from attitude and motion alone.

Thrust acts along the body's up axis, so whatever else accelerates the vehicle across that axis is
drag. The drag law turns it into airspeed, and the wind is the ground velocity less that.
"""

import math

from uav_router.vehicle.airframe import Airframe
from uav_router.vehicle.power_fit import GRAVITY

Vector = tuple[float, float, float]

SMOOTHING_S = 1.2
MEAN_S = 120.0
CALM_PRIOR_S = 30.0  # `mean_wind` starts as if from this much calm, since a brief wind may not last
# While the thrust axis turns faster than this, sampled attitude and acceleration do not match, so
# such samples get less weight.
STEADY_RAD_S = 0.15


class WindEstimator:
    def __init__(self, airframe: Airframe) -> None:
        self._airframe = airframe
        self._last: tuple[float, Vector, Vector] | None = None
        self._seen_s = 0.0
        self.wind = (0.0, 0.0)
        self.mean_wind = (0.0, 0.0)

    @property
    def known(self) -> bool:
        return self._seen_s >= SMOOTHING_S

    def pause(self) -> None:
        """Call this outside free flight, when the vehicle's motion says nothing of the wind."""
        self._last = None

    def observe(self, time: float, velocity: Vector, thrust_axis: Vector) -> None:
        last, self._last = self._last, (time, velocity, thrust_axis)
        if last is None or not 0 < time - last[0] < 0.5:
            return
        dt = time - last[0]
        (vx0, vy0, vz0), (vx, vy, vz) = last[1], velocity
        x, y, z = (
            last[2][0] + thrust_axis[0],
            last[2][1] + thrust_axis[1],
            last[2][2] + thrust_axis[2],
        )
        if z < 0.5:
            return
        size = math.hypot(x, y, z)
        x, y, z = x / size, y / size, z / size
        fx, fy, fz = (vx - vx0) / dt, (vy - vy0) / dt, (vz - vz0) / dt + GRAVITY
        # Slide the force along the thrust axis until it is level: the wind has no vertical part.
        mass, climb = self._airframe.flying_mass_kg, (vz + vz0) / 2
        drag_x, drag_y = mass * (fz * x / z - fx), mass * (fz * y / z - fy)
        airspeed = self._airframe.airspeed_at_drag(math.hypot(drag_x, drag_y) + 1e-9)
        rotor, body = self._airframe.rotor_drag_n_s_m, self._airframe.body_drag
        air_x = air_y = 0.0
        for _ in range(4 if body and abs(climb) > 0.1 else 1):
            per_speed = rotor + body * math.hypot(airspeed, climb)
            air_x, air_y = drag_x / per_speed + climb * x / z, drag_y / per_speed + climb * y / z
            airspeed = (airspeed + math.hypot(air_x, air_y)) / 2
        swing = math.dist(last[2], thrust_axis) / dt / STEADY_RAD_S
        self.blend(((vx + vx0) / 2 - air_x, (vy + vy0) / 2 - air_y), dt / (1 + swing * swing))

    def blend(self, sample: tuple[float, float], weight_s: float) -> None:
        """Adds a wind measurement, weighted as `weight_s` seconds, to both running averages.

        Until `SMOOTHING_S` has been seen, `wind` is the plain weighted mean of the measurements.
        """
        self._seen_s += weight_s
        self.wind = _towards(self.wind, sample, weight_s / min(self._seen_s, SMOOTHING_S))
        self.mean_wind = _towards(
            self.mean_wind, sample, weight_s / min(self._seen_s + CALM_PRIOR_S, MEAN_S)
        )


def _towards(
    old: tuple[float, float], new: tuple[float, float], share: float
) -> tuple[float, float]:
    return old[0] + share * (new[0] - old[0]), old[1] + share * (new[1] - old[1])

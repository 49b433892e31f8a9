"""Converts between an autopilot's local NED frame and the mission's, across estimator resets."""

import math
from collections.abc import Callable
from typing import Any

from uav_router.mission.frame import Frame
from uav_router.onboard.link import Vector
from uav_router.ros.px4.projection import SphereMap

REJOIN_M_S = 1.0  # how fast the vehicle moves to make up a sideways jump of the estimate
LONGEST_STEP_S = 1.0

# The height reference: the local z (down, m) of the ground at the mission's origin, with the
# `ref_alt` and `z_reset_counter` for which that holds.
Datum = tuple[float, float, int]


class LocalFrame:
    """Hides estimator resets: a reset moves only the estimate, so it must not move the setpoint.

    Sideways, the new estimate is the better one. The jump is cancelled by an offset that then
    shrinks at REJOIN_M_S, which brings the vehicle back into the frame that the team and the fences
    share.

    Height is that of the mission's ground where the vehicle stood when it first armed, plus the
    change that PX4 has measured since. A reset in height shifts that reference permanently.
    """

    def __init__(
        self, frame: Frame, ground_at: Callable[[float, float], float], datum: Datum | None = None
    ) -> None:
        """`datum` is the one saved by an earlier pilot, used if the vehicle is already armed."""
        self._frame, self._ground_at, self._earlier = frame, ground_at, datum
        self.is_guessed = False  # the vehicle was already armed, and no saved datum was valid
        self._map = SphereMap(0.0, 0.0)
        self._last: Any = None
        self._last_at = 0.0
        self._place = (0.0, 0.0)  # the estimate, in the mission's frame
        self._hidden = (0.0, 0.0)
        self._ground_down = 0.0  # local z of the ground at the mission's origin
        self._has_armed = False
        self.position: Vector = (0.0, 0.0, 0.0)
        self.heading = (
            0.0  # the yaw to hold, rad: the last one commanded, or PX4's own if not engaged
        )

    def update(self, now: float, local: Any, armed: bool, engaged: bool) -> float:
        """Takes a valid VehicleLocalPosition. Returns how far a reset moved it, in metres."""
        last = local if self._last is None else self._last
        dt = min(now - self._last_at, LONGEST_STEP_S)
        new_origin = (local.ref_lat, local.ref_lon) != (last.ref_lat, last.ref_lon)
        if new_origin or self._last is None:
            self._map = SphereMap(local.ref_lat, local.ref_lon)
        place = self._frame.to_xy(*self._map.to_lat_lon(local.y, local.x))

        # A message gives the size of only its latest reset. After several resets, or a new origin,
        # the jump is the change in position that the velocity does not explain.
        resets = (local.xy_reset_counter - last.xy_reset_counter) % 256
        east = north = down = 0.0
        if resets == 1 and not new_origin:
            north, east = map(float, local.delta_xy)
        elif resets or new_origin:
            east = place[0] - self._place[0] - local.vy * dt
            north = place[1] - self._place[1] - local.vx * dt
        resets = (local.z_reset_counter - last.z_reset_counter) % 256
        new_level = abs(local.ref_alt - last.ref_alt) > 0  # false if `ref_alt` is NaN
        if resets == 1 and not new_level:
            down = local.delta_z
        elif resets or new_level:
            down = local.z - last.z - local.vz * dt

        if self._last is None and armed:
            self._ground_down = self._ground_from_the_air(local)
        self._has_armed |= armed
        self._ground_down = (
            self._ground_down + down if self._has_armed else local.z + self._ground_at(*place)
        )
        hidden = (self._hidden[0] + east, self._hidden[1] + north)
        size_m = math.hypot(*hidden)
        kept = max(0.0, 1 - REJOIN_M_S * dt / size_m) if engaged and size_m else 0.0
        self._hidden = (hidden[0] * kept, hidden[1] * kept)
        if not engaged or local.heading_reset_counter != last.heading_reset_counter:
            self.heading = local.heading

        self._last, self._last_at, self._place = local, now, place
        self.position = (
            place[0] - self._hidden[0],
            place[1] - self._hidden[1],
            self._ground_down - local.z,
        )
        return math.hypot(east, north, down)

    @property
    def datum(self) -> Datum:
        return float(self._ground_down), _level(self._last), self._last.z_reset_counter

    def _ground_from_the_air(self, local: Any) -> float:
        if self._earlier and self._earlier[1] == _level(local):
            resets = (local.z_reset_counter - self._earlier[2]) % 256
            if resets < 2:
                return self._earlier[0] + (local.delta_z if resets else 0.0)
        self.is_guessed = True  # assume that the vehicle took off where the estimator started
        return self._ground_at(*self._frame.to_xy(local.ref_lat, local.ref_lon))

    def to_local(self, position: Vector) -> Vector:
        lat, lon = self._frame.to_lat_lon(
            position[0] + self._hidden[0], position[1] + self._hidden[1]
        )
        east, north = self._map.to_east_north(lat, lon)
        return north, east, self._ground_down - position[2]


def _level(local: Any) -> float:
    return float(local.ref_alt) if math.isfinite(local.ref_alt) else 0.0

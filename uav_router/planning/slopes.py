"""How fast a straight line may be flown, given its own slope and that of the ground beneath it."""

import math

import numpy as np

from uav_router.mission.places import Point3
from uav_router.mission.surface import Surface
from uav_router.vehicle.airframe import Airframe

VERTICAL_M_S2 = 1.5  # the vertical acceleration allowed for following crests and hollows
RATE_SHARE = 0.95  # of the climb and descent rates; less than 1, since the ground is only sampled
SAMPLES_A_STRETCH, STRETCH_STEPS = 8, 2.5  # a stretch is this many of the surface's steps
SAME_SPEED = 0.93  # stretches whose limits are this alike are flown as one


class Slopes:
    def __init__(self, surface: Surface, airframe: Airframe) -> None:
        self._surface = surface
        self._climb_m_s, self._descent_m_s = airframe.climb_m_s, airframe.descent_m_s

    def stretches(self, a: Point3, b: Point3, ground_speed: float) -> list[tuple[Point3, float]]:
        """Splits the line into parts, and returns the end point and the speed limit of each."""
        level_m, rise_m = math.dist(a[:2], b[:2]), b[2] - a[2]
        if not rise_m and (self._surface.is_level or level_m < 1e-3):
            return [(b, ground_speed)]
        length_m = math.hypot(level_m, rise_m)
        speed = ground_speed * length_m / level_m if level_m else math.inf
        if self._surface.is_level or level_m < 1e-3:
            rate = self._climb_m_s if rise_m > 0 else self._descent_m_s
            return [(b, min(speed, rate * length_m / max(abs(rise_m), 1e-9)))]
        count = math.ceil(level_m / (STRETCH_STEPS * self._surface.step_m))
        shares = np.linspace(0, 1, count * SAMPLES_A_STRETCH + 1)
        east, north = b[0] - a[0], b[1] - a[1]
        _, to_east, to_north = self._surface.at(a[0] + shares * east, a[1] + shares * north)
        slopes = (to_east * east + to_north * north + rise_m) / length_m
        gentleness = np.maximum(slopes / self._climb_m_s, -slopes / self._descent_m_s) + 1e-9
        bends = abs(np.diff(slopes)) * (len(shares) - 1) / length_m + 1e-9
        limits = np.minimum(
            RATE_SHARE / np.maximum(gentleness[:-1], gentleness[1:]), np.sqrt(VERTICAL_M_S2 / bends)
        )
        found: list[tuple[Point3, float]] = []
        fastest = 0.0
        for index, limit in enumerate(limits.reshape(count, -1).min(axis=1).tolist(), 1):
            limit, end = min(limit, speed), between(a, b, index / count) if index < count else b
            if found and min(limit, found[-1][1]) > SAME_SPEED * max(limit, fastest):
                fastest, found[-1] = max(limit, fastest), (end, min(limit, found[-1][1]))
            else:
                fastest = limit
                found.append((end, limit))
        return found


def between(a: Point3, b: Point3, share: float) -> Point3:
    return a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]), a[2] + share * (b[2] - a[2])

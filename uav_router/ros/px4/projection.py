"""The map projection of PX4 and Gazebo Classic: azimuthal equidistant, on a sphere.

Its distances differ from those on the ellipsoid by up to 0.6%. Over 200 m, that is enough to miss a
goal.
"""

import math

PX4_RADIUS_M = 6_371_000.0


class SphereMap:
    def __init__(self, lat_deg: float, lon_deg: float, radius_m: float = PX4_RADIUS_M) -> None:
        self._sin, self._cos = math.sin(math.radians(lat_deg)), math.cos(math.radians(lat_deg))
        self._lon_deg = lon_deg
        self._radius_m = radius_m

    def to_east_north(self, lat_deg: float, lon_deg: float) -> tuple[float, float]:
        lat, turn = math.radians(lat_deg), math.radians(lon_deg - self._lon_deg)
        # The point as a unit vector, first with one axis through the centre's meridian.
        outward, east = math.cos(lat) * math.cos(turn), math.cos(lat) * math.sin(turn)
        north = math.sin(lat) * self._cos - outward * self._sin
        up = math.sin(lat) * self._sin + outward * self._cos
        level = math.hypot(east, north)
        scale = self._radius_m * (math.atan2(level, up) / level if level else 1.0)
        return east * scale, north * scale

    def to_lat_lon(self, east_m: float, north_m: float) -> tuple[float, float]:
        distance_m = math.hypot(east_m, north_m)
        angle = distance_m / self._radius_m
        scale = math.sin(angle) / distance_m if distance_m else 0.0
        east, north, up = east_m * scale, north_m * scale, math.cos(angle)
        outward, polar = up * self._cos - north * self._sin, up * self._sin + north * self._cos
        lon_deg = self._lon_deg + math.degrees(math.atan2(east, outward))
        lat_deg = math.degrees(math.atan2(polar, math.hypot(east, outward)))
        return lat_deg, (lon_deg + 180) % 360 - 180

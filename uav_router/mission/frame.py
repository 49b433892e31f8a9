"""The mission's map: metres east and north of its origin."""

import math

from uav_router.mission.model import Origin
from uav_router.mission.places import Point


class Frame:
    """An azimuthal equidistant map on WGS 84: distance and bearing from the origin are true."""

    def __init__(self, origin: Origin) -> None:
        from pyproj import Geod  # imported late: a node that converts nothing need not load it

        self.origin = origin
        self._earth = Geod(ellps="WGS84")

    def to_xy(self, lat: float, lon: float) -> Point:
        bearing_deg, _, distance_m = self._earth.inv(self.origin.lon, self.origin.lat, lon, lat)
        bearing = math.radians(bearing_deg)
        return distance_m * math.sin(bearing), distance_m * math.cos(bearing)

    def to_lat_lon(self, x: float, y: float) -> tuple[float, float]:
        bearing_deg, distance_m = math.degrees(math.atan2(x, y)), math.hypot(x, y)
        lon, lat, _ = self._earth.fwd(self.origin.lon, self.origin.lat, bearing_deg, distance_m)
        return lat, lon

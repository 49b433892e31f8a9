"""Converts a draft's positions to the mission's x and y, and explains any that cannot be right."""

import math
from functools import cached_property

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.mission.draft import Draft, Spot
from uav_router.mission.frame import Frame
from uav_router.mission.model import Origin
from uav_router.mission.places import Point

_POLAR_DEG = 72


class Projection:
    """Converts spots to metres east and north of the origin.

    If a mission in degrees states no origin, its first pad, or else its home or first goal, is
    used.
    """

    def __init__(self, origin: Origin | None, draft: Draft) -> None:
        spots = [pad.spot for pad in draft.pads if pad.spot]
        spots += [draft.home] if draft.home else []
        spots += [spot for site in draft.sites for spot in site.spots]
        spots += [spot for zone in draft.zones for spot in zone.spots]
        geodetic = next((spot for spot in spots if spot.in_degrees), None)
        self._origin_where: object = "`origin`"
        if origin is None and geodetic:
            if local := next((spot for spot in spots if not spot.in_degrees), None):
                raise InputError(
                    f"{local.where}: this is in metres, but {geodetic.where} is in degrees. "
                    "Add `origin: {lat: ..., lon: ...}` to say where x = y = 0 is"
                )
            origin = Origin(lat=geodetic.north, lon=geodetic.east)
            self._origin_where = geodetic.where
        if origin and abs(origin.lon) < _POLAR_DEG < abs(origin.lat):
            draft.note(
                f"latitude {origin.lat:g} is near a pole; if that is not meant, latitude and "
                "longitude are swapped"
            )
        self.origin = origin

    @cached_property
    def frame(self) -> Frame:
        assert self.origin
        return Frame(self.origin)

    def point(self, spot: Spot) -> Point:
        if not spot.in_degrees:
            if math.hypot(spot.east, spot.north) > limits.REACH_M:
                raise InputError(
                    f"{spot.where}: ({spot.east:.9g}, {spot.north:.9g}) is past the limit of "
                    f"{limits.REACH_M / 1000:g} km from the origin. If these are UTM or grid "
                    "coordinates, give latitude and longitude instead"
                )
            return spot.east, spot.north
        if self.origin is None:
            raise InputError(
                f"{spot.where}: this is in degrees. Add `origin: {{lat: ..., lon: ...}}` to say "
                "where x = y = 0 is"
            )
        x, y = self.frame.to_xy(spot.north, spot.east)
        if math.hypot(x, y) > limits.REACH_M:
            raise InputError(
                f"{spot.where}: latitude {spot.north:.9g}, longitude {spot.east:.9g} is "
                f"{math.hypot(x, y) / 1000:,.0f} km from {self._origin_where}; the limit is "
                f"{limits.REACH_M / 1000:g} km. {_likely_cause(spot, self.frame)}"
            )
        return round(x, 3) + 0.0, round(y, 3) + 0.0


def _likely_cause(spot: Spot, frame: Frame) -> str:
    def fits(lat: float, lon: float) -> bool:
        return abs(lat) <= 90 and math.hypot(*frame.to_xy(lat, lon)) <= limits.REACH_M

    lat, lon = spot.north, spot.east
    if fits(lon, lat):
        return "Latitude and longitude look swapped in one of the two; exchange them"
    if fits(-lat, lon) or fits(lat, -lon):
        return "A minus sign looks to be missing in one of the two: south and west are negative"
    if (lat, lon) == (0, 0) or (frame.origin.lat, frame.origin.lon) == (0, 0):
        return "0, 0 usually means that a position is missing; fill it in"
    return "Correct it, or fly it as another mission"

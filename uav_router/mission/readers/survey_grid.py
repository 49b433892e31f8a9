"""The lines of a survey that was saved as an outline and a grid, without its waypoints."""

import math

import shapely
from shapely.affinity import rotate

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.mission.draft import Spot
from uav_router.mission.frame import Frame
from uav_router.mission.model import Origin


def grid_ends(
    corners: list[Spot], spacing_m: float, angle_deg: float, where: object
) -> list[tuple[float, float]]:
    """The latitude and longitude of both ends of each line. `angle_deg` is the lines' bearing."""
    frame = Frame(Origin(lat=corners[0].north, lon=corners[0].east))
    outline = shapely.Polygon([frame.to_xy(corner.north, corner.east) for corner in corners])
    if not outline.is_valid:
        raise InputError(f"{where}: the survey's outline crosses itself; draw it again")
    upright = rotate(outline, angle_deg, origin=(0, 0))  # the lines now run north
    west, south, east, north = upright.bounds
    if spacing_m <= 0 or 2 * (east - west) / spacing_m > limits.GOALS:
        raise InputError(
            f"{where}: a spacing of {spacing_m:g} m gives more than the limit of "
            f"{limits.GOALS:,} goals; widen it"
        )
    count = math.ceil((east - west) / spacing_m)
    first_x = (west + east - (count - 1) * spacing_m) / 2
    ends = []
    for x in (first_x + line * spacing_m for line in range(count)):
        inside = upright.intersection(shapely.LineString([(x, south - 1), (x, north + 1)]))
        ends += [(x, inside.bounds[1]), (x, inside.bounds[3])]
    turned_back = rotate(shapely.MultiPoint(ends), -angle_deg, origin=(0, 0))
    return [frame.to_lat_lon(point.x, point.y) for point in turned_back.geoms]

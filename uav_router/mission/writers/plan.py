"""One flight as a QGroundControl `.plan`."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import shapely

from uav_router.mission.frame import Frame
from uav_router.mission.geofence import Fence, fences_of
from uav_router.mission.model import Mission
from uav_router.mission.places import Point, Point3
from uav_router.mission.readers.mavlink_items import (
    CHANGE_SPEED,
    FRAME_ABOVE_HOME,
    LAND,
    PHOTO,
    PHOTOS_BY_DISTANCE,
    TAKEOFF,
    WAYPOINT,
)
from uav_router.mission.zones import obstacle_shape

_GROUND_SPEED, _FRAME_WITHOUT_POSITION = 1, 2
_PX4, _QUADROTOR = 12, 2


class Waypoint(NamedTuple):
    point: Point3  # x, y and the height above the ground at the origin
    dwell_s: float = 0.0
    heading: float | None = None
    speed: float | None = None  # the speed limit on the leg that ends here, in m/s
    photo: bool = False
    photo_every: float | None = None  # metres between photos on the leg that ends here


def plan_document(mission: Mission, vehicle: int, route: Sequence[Waypoint]) -> dict[str, Any]:
    """A `.plan` that takes off to the route's first point, flies the route and lands at its end.

    The mission needs an origin. A return-to-launch item would fly straight through obstacles, so
    the route must include the way home.
    """
    assert mission.origin
    frame = Frame(mission.origin)

    def lat_lon(point: Point) -> list[float]:
        return [round(degrees, 8) for degrees in frame.to_lat_lon(*point)]

    def place(point: Point3) -> list[float]:
        """Latitude, longitude and the height above home, which is what a plan's heights are."""
        return [*lat_lon(point[:2]), round(point[2] - home_m, 2)]

    entry, end = mission.vehicles[vehicle], route[-1].point[:2]
    pad, home_m = lat_lon((entry.x, entry.y)), mission.ground_at(entry.x, entry.y)
    elevation = round(mission.ground.elevation + home_m, 2) if mission.ground else 0
    speed = min(mission.max_speed, mission.airframe(vehicle).max_speed_m_s)
    # The autopilot turns this far before a waypoint, which must not use up the clearance.
    accept_m = min(mission.goal_radius, max(0.5, mission.clearance / 2))
    commands: list[tuple[int, list[Any]]] = [
        (TAKEOFF, [0, 0, 0, None, *place(route[0].point)]),
    ]
    flown_at, every_m = None, None
    for waypoint in route[1:]:
        if waypoint.photo_every != every_m:
            every_m = waypoint.photo_every
            # The third parameter takes a photo at once, so that a line has one at either end.
            commands.append((PHOTOS_BY_DISTANCE, [every_m or 0, 0, 1, 0, 0, 0, 0]))
        if flown_at != (flown_at := min(waypoint.speed or speed, speed)):
            commands.append((CHANGE_SPEED, [_GROUND_SPEED, flown_at, -1, 0, 0, 0, 0]))
        pose = [waypoint.dwell_s, accept_m, 0, waypoint.heading, *place(waypoint.point)]
        commands += [(WAYPOINT, pose), *[(PHOTO, [0, 0, 0, 0, 1, 0, 0])] * waypoint.photo]
    commands.append((LAND, [0, 0, 0, None, *place((*end, mission.ground_at(*end)))]))
    # A fence has no top, so an obstacle that the route passes over cannot be one.
    line = shapely.LineString([waypoint.point[:2] for waypoint in route])
    fenced = [
        o
        for o in mission.obstacles
        if not (o.height and obstacle_shape(o).dwithin(line, mission.clearance))
    ]
    items = [_item(number, *command) for number, command in enumerate(commands, 1)]
    return plan_of(
        [*pad, elevation],
        fences_of(mission, mission.area, fenced),
        items,
        cruiseSpeed=speed,
        hoverSpeed=speed,
    )


def plan_of(
    home: list[float], fences: Sequence[Fence], items: list[dict[str, Any]], **speeds: float
) -> dict[str, Any]:
    return {
        "fileType": "Plan",
        "version": 1,
        "groundStation": "uav_router",
        "mission": {
            "version": 2,
            "firmwareType": _PX4,
            "vehicleType": _QUADROTOR,
            **speeds,
            "globalPlanAltitudeMode": 1,
            "plannedHomePosition": home,
            "items": items,
        },
        "geoFence": _geofence(fences),
        "rallyPoints": {"version": 2, "points": []},
    }


def _geofence(fences: Sequence[Fence]) -> dict[str, Any]:
    return {
        "version": 2,
        "polygons": [
            {"version": 1, "inclusion": keep_in, "polygon": [list(point) for point in points]}
            for keep_in, points, radius_m in fences
            if not radius_m
        ],
        "circles": [
            {
                "version": 1,
                "inclusion": keep_in,
                "circle": {"center": list(points[0]), "radius": radius_m},
            }
            for keep_in, points, radius_m in fences
            if radius_m
        ],
    }


def _item(number: int, command: int, params: list[Any]) -> dict[str, Any]:
    item = {"type": "SimpleItem", "doJumpId": number, "command": command, "autoContinue": True}
    if command not in (TAKEOFF, WAYPOINT, LAND):
        return item | {"frame": _FRAME_WITHOUT_POSITION, "params": params}
    height = {"Altitude": params[6], "AltitudeMode": 1, "AMSLAltAboveTerrain": None}
    return item | {"frame": FRAME_ABOVE_HOME, "params": params} | height

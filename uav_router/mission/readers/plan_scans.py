"""The surveys, corridor scans and structure scans of a `.plan`."""

import math
from dataclasses import replace
from typing import Any

import shapely

from uav_router.errors import InputError
from uav_router.files.place import Place
from uav_router.mission.draft import Draft, Site, Spot, Zone
from uav_router.mission.frame import Frame
from uav_router.mission.model import Origin
from uav_router.mission.places import CLOSEST_M, HIGHEST_M
from uav_router.mission.readers.json_parts import as_list, as_mapping, as_number
from uav_router.mission.readers.mavlink_items import FRAME_ABOVE_HOME, WAYPOINT, Item
from uav_router.mission.readers.plan_items import ABOVE_TERRAIN, ring_in, simple_item
from uav_router.mission.readers.route import height_keys
from uav_router.mission.readers.survey_grid import grid_ends

MOST_LAYERS = 1000


def scan_items(
    scan: dict[str, Any], place: Place, number: int, draft: Draft, speed: float | None
) -> list[Item]:
    """The mission items stored in a survey or a corridor scan.

    A survey in the older layout stores none. It is added to the draft as a survey instead, or with
    `points_only` the ends of its lines are returned as waypoints.
    """
    inner = place / "TransectStyleComplexItem"
    transects = as_mapping(scan.get("TransectStyleComplexItem") or {}, inner)
    if draft.points_only:
        draft.note(
            "a survey's waypoints become separate goals. Its lines are not flown as lines, so the "
            "camera's coverage is not kept"
        )
    if stored := as_list(transects.get("Items"), inner / "Items"):
        camera = as_mapping(transects.get("CameraCalc") or {}, inner / "CameraCalc")
        follows = transects.get("FollowTerrain") or camera.get("DistanceMode") == ABOVE_TERRAIN
        distance = camera.get("DistanceToSurface") if follows else None
        keys: dict[str, Any] = {
            "scan": number,
            "over_ground_m": as_number(distance, inner / "CameraCalc", math.nan),
        }
        return [
            replace(simple_item(e, inner / "Items" / i, number + i), **keys)
            for i, e in enumerate(stored)
        ]
    if "grid" not in scan:
        raise InputError(
            f"{place}: this survey holds no waypoints, so it cannot be expanded into goals. "
            "Open the plan in QGroundControl and save it again"
        )
    return _grid_items(scan, place, number, draft, speed)


def _grid_items(
    scan: dict[str, Any], place: Place, number: int, draft: Draft, speed: float | None
) -> list[Item]:
    grid = as_mapping(scan["grid"], place / "grid")
    spacing_m = as_number(grid.get("spacing"), place / "grid" / "spacing")
    angle_deg = as_number(grid.get("angle"), place / "grid" / "angle", 0.0) % 360
    angles = [angle_deg, (angle_deg + 90) % 360][: 1 + bool(scan.get("refly90Degrees"))]
    height_m = as_number(
        grid.get("altitude"), place / "grid" / "altitude", math.nan if draft.points_only else None
    )
    is_relative = grid.get("relativeAltitude", True)
    corners = ring_in(scan.get("polygon"), place / "polygon")
    draft.note(
        "a survey in the older layout stores no waypoints; its lines were worked out from its "
        "outline, spacing and angle"
    )
    if draft.points_only:
        ends = [end for angle in angles for end in grid_ends(corners, spacing_m, angle, place)]
        frame = FRAME_ABOVE_HOME if is_relative else 0
        return [
            Item(number + index, WAYPOINT, frame, (0.0,) * 4, lat, lon, height_m, place)
            for index, (lat, lon) in enumerate(ends)
        ]
    home_m = 0.0 if is_relative else draft.home_elevation_m
    keys = height_keys(height_m - (home_m or 0.0), "sea" if home_m is None else "home")
    every_m = as_number(scan.get("cameraTriggerDistance"), place / "cameraTriggerDistance", 0.0)
    if every_m > 0 and scan.get("cameraTrigger", True):
        keys["photo_every"] = max(every_m, CLOSEST_M)
    if scan.get("hoverAndCapture"):
        draft.note("not carried over: a survey's stop at each photo")
    for angle in angles:
        first = replace(corners[0], where=place)
        draft.add_site(
            Site(
                first,
                None,
                "survey",
                survey=corners,
                spacing=spacing_m,
                angle=angle,
                speed=speed,
                **keys,
            )
        )
    return []


def add_structure_scan(
    scan: dict[str, Any], place: Place, draft: Draft, speed: float | None
) -> None:
    """Adds the structure as an obstacle, and a closed line round it at the middle of each layer."""
    camera = as_mapping(scan.get("CameraCalc"), place / "CameraCalc")

    def number(part: dict[str, Any], key: str, default: float | None = None) -> float:
        return as_number(
            part.get(key), (place if part is scan else place / "CameraCalc") / key, default
        )

    corners, layers = ring_in(scan.get("polygon"), place / "polygon"), number(scan, "Layers")
    top_m, off_m = number(scan, "StructureHeight"), number(camera, "DistanceToSurface")
    bottom_m = number(scan, "ScanBottomAlt", number(scan, "Altitude", 0.0))
    if not (1 <= layers <= MOST_LAYERS and 0 < top_m <= HIGHEST_M and 0 < off_m <= HIGHEST_M):
        raise InputError(
            f"{place}: a structure scan needs 1 to {MOST_LAYERS:,} layers, and a height and a "
            f"distance from the surface above 0 and up to {HIGHEST_M:,} m; correct it"
        )
    layer_m = number(camera, "AdjustedFootprintFrontal", (top_m - bottom_m) / layers)
    every_m = number(camera, "AdjustedFootprintSide", 0.0)
    line = [(spot, None) for spot in _clockwise_round(corners, off_m, place)]
    for layer in range(int(layers)):
        along_m = (layer + 0.5) * layer_m
        height_m = top_m - along_m if scan.get("StartFromTop", True) else bottom_m + along_m
        keys = height_keys(round(height_m, 3), "home") | {"speed": speed, "facing": "right"}
        keys["photo_every"] = max(every_m, CLOSEST_M) if every_m > 0 else None
        draft.add_site(Site(line[0][0], None, f"layer{layer + 1}", line=line, **keys))
    draft.add_zone(Zone(corners, place, "obstacles", height=top_m, is_scanned=True))
    entrance_m = number(scan, "EntranceAltitude", 0.0)
    draft.planned_height_m = max(draft.planned_height_m or 0.0, entrance_m) or None
    if number(scan, "GimbalPitch", 0.0):
        draft.note("not carried over: the gimbal's pitch in a structure scan")


def _clockwise_round(corners: list[Spot], off_m: float, place: Place) -> list[Spot]:
    frame = Frame(Origin(lat=corners[0].north, lon=corners[0].east))
    outline = shapely.Polygon([frame.to_xy(corner.north, corner.east) for corner in corners])
    if not outline.is_valid:
        raise InputError(f"{place}: the structure's outline crosses itself; draw it again")
    ring = shapely.geometry.polygon.orient(outline.buffer(off_m, join_style="mitre"), -1).exterior
    return [Spot(*frame.to_lat_lon(x, y)[::-1], True, place) for x, y in ring.coords]

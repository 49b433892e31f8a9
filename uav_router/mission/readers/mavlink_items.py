"""Turns the MAVLink mission items of `.plan` and `.waypoints` files into goals and fences."""

import math
from dataclasses import dataclass

from uav_router.errors import InputError
from uav_router.mission.draft import Draft, Site, Spot, Zone, lat_lon
from uav_router.mission.readers.route import Above, Camera, Route

WAYPOINT, RETURN, LAND, TAKEOFF = 16, 20, 21, 22
CHANGE_SPEED, PHOTO, PHOTOS_BY_DISTANCE = 178, 203, 206
FRAME_ABOVE_HOME = 3

_HOLDS = {WAYPOINT, 19, 82}  # their first parameter is the seconds to stay
_WAITS = {*_HOLDS, 93}  # as for `_HOLDS`; without a position, the vehicle waits where it is
_SET_HOME = 179  # a first parameter of 1 means the vehicle's position, not the item's
_YAW, _PHOTOS_BY_TIME, _TRIGGER_CONTROL = 115, 214, 2003
_START_PHOTOS, _STOP_PHOTOS, _START_VIDEO, _STOP_VIDEO = 2000, 2001, 2500, 2501
_LOITERS = {17, 18, 31}
_TAKEOFFS = {TAKEOFF, 84}
_FENCE_CORNERS, _FENCE_CIRCLES, _KEEP_INS = {5001, 5002}, {5003, 5004}, {5001, 5003}
_SEA_LEVEL_FRAMES, _HOME_FRAMES, _TERRAIN_FRAMES = {0, 5}, {FRAME_ABOVE_HOME, 6}, {10, 11}
_NAMES = {
    WAYPOINT: "waypoint",
    17: "loiter without end",
    18: "loiter turns",
    19: "timed loiter",
    RETURN: "return to launch",
    LAND: "landing",
    TAKEOFF: "take-off",
    31: "loiter to height",
    82: "spline waypoint",
    84: "VTOL take-off",
    85: "VTOL landing",
    93: "delay",
    112: "delay",
    115: "yaw",
    177: "jump",
    178: "speed change",
    179: "change of home",
    181: "relay",
    183: "servo",
    189: "start of landing",
    195: "region of interest",
    197: "end of region of interest",
    201: "region of interest",
    203: "camera trigger",
    205: "gimbal",
    206: "camera trigger by distance",
    211: "gripper",
    214: "camera trigger by time",
    530: "camera mode",
    1000: "gimbal",
    2000: "start of photos",
    2001: "end of photos",
    2500: "start of video",
    2501: "end of video",
    3000: "VTOL transition",
    5000: "fence return point",
    5100: "rally point",
}


@dataclass(frozen=True, slots=True)
class Item:
    """One mission item. A value that is not set is NaN."""

    number: int  # as the ground station shows it
    command: int
    frame: int
    params: tuple[float, ...]  # the first four
    lat: float
    lon: float
    height_m: float
    where: object
    scan: int = 0  # in a survey or corridor scan, the number of its first item; otherwise 0
    over_ground_m: float = math.nan  # height above the ground, in a terrain-following plan

    @property
    def param1(self) -> float:
        return self.params[0]

    @property
    def has_position(self) -> bool:
        """False if latitude and longitude are unset or both 0, meaning "where the vehicle is"."""
        return math.isfinite(self.lat + self.lon) and (self.lat, self.lon) != (0, 0)

    def spot(self) -> Spot:
        if self.frame not in _SEA_LEVEL_FRAMES | _HOME_FRAMES | _TERRAIN_FRAMES:
            raise InputError(
                f"{self.where}: item {self.number} is in MAVLink frame {self.frame}, which is not "
                "latitude and longitude; plan it in a global frame"
            )
        return lat_lon(self.lat, self.lon, self.where)


def add_items(draft: Draft, items: list[Item], home_height_m: float, for_px4: bool) -> None:
    """Adds the items' goals and fences to the draft.

    `home_height_m` is above sea level, or NaN. A waypoint's yaw of 0 means north if `for_px4`, and
    otherwise that no heading is set.
    """
    fence = [item for item in items if item.command in _FENCE_CORNERS | _FENCE_CIRCLES]
    _add_fences(draft, fence)
    if "goals" not in draft.wanted:
        return
    draft.home_elevation_m = home_height_m if math.isfinite(home_height_m) else None
    route, places = Route(draft), list[Item]()
    unphotographed = {i.scan for i in items} - {i.scan for i in items if _starts_camera(i)} - {0}
    for item in items:
        name = _NAMES.get(item.command, f"MAVLink command {item.command}")
        if item.command in (RETURN, LAND, *_TAKEOFFS):
            route.break_off()
        if item.command in _HOLDS | _LOITERS and item.has_position:
            _go_to(route, draft, item, for_px4)
            if item.scan in unphotographed and places and places[-1].scan == item.scan:
                route.points[-1].camera = route.camera or Camera()
            _note_terrain(draft, places[-1] if places else item, item)
            places.append(item)
            if item.command in _LOITERS:
                route.leave_out(f"the circling of {name}, whose place is a goal", item.number)
        elif item.command in _WAITS and item.param1 > 0 and route.here:
            route.here.dwell_s += item.param1
        elif item.command == _SET_HOME and item.has_position and not (item.param1 or draft.home):
            draft.home = lat_lon(item.lat, item.lon, item.where)
            draft.home_elevation_m = (
                item.height_m if item.frame in _SEA_LEVEL_FRAMES and item.height_m > 0 else None
            )
        elif item.command in _HOLDS | _LOITERS:
            route.leave_out(f"{name} without a position", item.number)
        elif item.command not in _FENCE_CORNERS | _FENCE_CIRCLES and (
            draft.points_only or not _obey(route, item)
        ):
            route.leave_out(name, item.number)
            if item.command in _TAKEOFFS and item.has_position and draft.home is None:
                draft.home = item.spot()
    route.finish("item")
    if draft.points_only and places:
        for point in route.points:
            draft.add_site(Site(point.spot, None, point.label, point.dwell_s))
        _take_heights(draft, places, home_height_m)


def above_of(frame: int) -> Above:
    return "sea" if frame in _SEA_LEVEL_FRAMES else "ground" if frame in _TERRAIN_FRAMES else "home"


def _go_to(route: Route, draft: Draft, item: Item, for_px4: bool) -> None:
    spot, height_m, above = item.spot(), item.height_m, above_of(item.frame)
    if not (math.isfinite(height_m) or draft.points_only):
        raise InputError(
            f"{item.where}: the height of item {item.number} is not a number; correct it, or fly "
            "the waypoints at one height with --points-only"
        )
    if above == "sea" and draft.home_elevation_m is not None:
        height_m, above = round(height_m - draft.home_elevation_m, 3), "home"
    if item.height_m == 0 and item.frame in _HOME_FRAMES:  # 0 means "keep the height"
        before = route.points[-1] if route.points else None
        point = route.go_to(
            spot,
            f"wp{item.number}",
            before.height_m if before else None,
            before.above if before else above,
        )
    else:
        point = route.go_to(spot, f"wp{item.number}", height_m, above)
    point.dwell_s = item.param1 if item.command in _HOLDS and item.param1 > 0 else 0.0
    point.only_to_turn, yaw = bool(item.scan), item.params[3]
    if item.command == WAYPOINT and math.isfinite(yaw) and (yaw or for_px4):
        point.heading = yaw % 360


def _note_terrain(draft: Draft, before: Item, item: Item) -> None:
    home_m = draft.home_elevation_m
    if home_m is not None and not draft.points_only and item.frame in _SEA_LEVEL_FRAMES:
        ends = (end for end in (before, item) if end.over_ground_m > 0 and end.scan == item.scan)
        leg = [(end.spot(), end.height_m - end.over_ground_m - home_m) for end in ends]
        draft.terrain += [leg if item.scan else leg[-1:]] if item.over_ground_m > 0 else []


def _starts_camera(item: Item) -> bool:
    by_interval = item.command in (PHOTOS_BY_DISTANCE, _PHOTOS_BY_TIME) and item.param1 > 0
    return by_interval or item.command in (PHOTO, _START_PHOTOS, _START_VIDEO)


def speed_after(item: Item, speed: float | None) -> float | None:
    """The speed that holds after this item, given the one before. None is the vehicle's default."""
    if not _sets_speed(item):
        return speed
    stated = item.params[1]
    return stated if stated > 0 else None if stated == -2 else speed


def _sets_speed(item: Item) -> bool:
    """The other kinds of this command set the rates of climb and descent."""
    return item.command == CHANGE_SPEED and item.params[0] in (0, 1)


def _obey(route: Route, item: Item) -> bool:
    """Applies a speed, heading or camera command to the route.

    Returns False if the item is not carried over, or only in part.
    """
    command, (first, second, third, fourth) = item.command, item.params
    if _sets_speed(item):
        route.speed = speed_after(item, route.speed)
    elif command == _YAW and route.here and not fourth > 0 and math.isfinite(first):
        route.turn_to(first)
    elif command == PHOTOS_BY_DISTANCE:
        route.camera = Camera(every_m=first) if first > 0 else None
    elif command == _PHOTOS_BY_TIME and first > 0:
        route.camera = Camera(every_s=first / 1000)
    elif command == _START_PHOTOS and second > 0 and not third > 0:
        route.camera = Camera(every_s=second)
    elif command in (PHOTO, _START_PHOTOS) and route.here:
        route.take_photo(item.number)
        return command == PHOTO or not third > 1
    elif command == _STOP_PHOTOS or (command == _TRIGGER_CONTROL and first == 0):
        route.camera = None
    elif command in (_START_VIDEO, _STOP_VIDEO):
        if route.camera in (None, Camera()):
            route.camera = Camera() if command == _START_VIDEO else None
        return False
    else:
        return False
    return True


def _take_heights(draft: Draft, goals: list[Item], home_height_m: float) -> None:
    heights = [
        item.height_m - (home_height_m if item.frame in _SEA_LEVEL_FRAMES else 0) for item in goals
    ]
    known = [height for height in heights if 0 < height <= 5000]
    span = ""
    if known:
        # The highest, since the plan may have climbed to clear something.
        low, draft.planned_height_m = round(min(known), 1), round(max(known), 1) or None
        span = f" ({low:g} m)" if low == max(known) else f" ({low:g} to {max(known):.4g} m)"
    draft.note(
        f"not carried over: the waypoints' order, speeds and heights{span}. Each vehicle cruises "
        "at one height of its own, from `altitude` up"
    )
    if any(item.frame in _TERRAIN_FRAMES for item in goals):
        draft.note("terrain following is not carried over: heights are above the pads")
    if len(known) < len(heights):
        draft.note("some waypoints have no usable height above home; check `altitude`")


def _add_fences(draft: Draft, items: list[Item]) -> None:
    """Adds fence items as zones.

    `param1` is a polygon's number of corners, or a circle's radius.
    """
    start = 0
    while start < len(items):
        first = items[start]
        is_circle = first.command in _FENCE_CIRCLES
        count = 1 if is_circle or not 3 <= first.param1 <= len(items) else int(first.param1)
        corners = [item for item in items[start : start + count] if item.command == first.command]
        if not is_circle and len(corners) != first.param1:
            raise InputError(
                f"{first.where}: this fence should have {first.param1:g} corners, and does not; "
                "export it again"
            )
        spots = [lat_lon(item.lat, item.lon, item.where) for item in corners]
        radius_m = first.param1 if is_circle else None
        keep_in = first.command in _KEEP_INS
        draft.add_zone(Zone(spots, first.where, "area" if keep_in else "obstacles", radius_m))
        start += count

"""MAVLink mission items, which both ground stations' formats hold, as goals and fences."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace

from uav_router.errors import InputError
from uav_router.files.wording import listed
from uav_router.mission.draft import Draft, Site, Spot, Zone, lat_lon

WAYPOINT, RETURN, LAND, TAKEOFF = 16, 20, 21, 22
FRAME_ABOVE_HOME = 3

_HOLDS = {WAYPOINT, 19, 82}  # their first parameter is the seconds to stay
_WAITS = {*_HOLDS, 93}  # the same, but wherever the vehicle is if they have no position
_SET_HOME = 179  # unless its first parameter is 1, which means wherever the vehicle is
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
    param1: float
    lat: float
    lon: float
    height_m: float
    where: object

    @property
    def has_position(self) -> bool:
        """Zeros mean "wherever the vehicle is"."""
        return math.isfinite(self.lat + self.lon) and (self.lat, self.lon) != (0, 0)

    def spot(self) -> Spot:
        if self.frame not in _SEA_LEVEL_FRAMES | _HOME_FRAMES | _TERRAIN_FRAMES:
            raise InputError(
                f"{self.where}: item {self.number} is in MAVLink frame {self.frame}, which is not "
                "latitude and longitude; plan it in a global frame"
            )
        return lat_lon(self.lat, self.lon, self.where)


def add_items(draft: Draft, items: list[Item], home_height_m: float) -> None:
    """`home_height_m` is above sea level, or NaN."""
    fence = [item for item in items if item.command in _FENCE_CORNERS | _FENCE_CIRCLES]
    _add_fences(draft, fence)
    if "goals" not in draft.wanted:
        return
    goals: list[Item] = []
    left: dict[str, list[int]] = defaultdict(list)
    is_at_goal = False
    for item in items:
        is_at_goal &= item.command not in (RETURN, LAND, *_TAKEOFFS)
        name = _NAMES.get(item.command, f"MAVLink command {item.command}")
        if item.command in _HOLDS | _LOITERS and item.has_position:
            stays = item.command in _HOLDS and item.param1 > 0
            draft.add_site(Site(item.spot(), None, f"wp{item.number}", item.param1 if stays else 0))
            goals.append(item)
            is_at_goal = True
            if item.command in _LOITERS:
                left[f"the circling of {name}, whose place is a goal"].append(item.number)
        elif item.command in _WAITS and item.param1 > 0 and is_at_goal:
            site = draft.sites.pop()
            draft.add_site(replace(site, dwell=site.dwell + item.param1))
        elif item.command == _SET_HOME and item.has_position and not (item.param1 or draft.home):
            draft.home = lat_lon(item.lat, item.lon, item.where)
        elif item.command in _HOLDS | _LOITERS:
            left[f"{name} without a position"].append(item.number)
        elif item.command not in _FENCE_CORNERS | _FENCE_CIRCLES:
            left[name].append(item.number)
            if item.command in _TAKEOFFS and item.has_position and draft.home is None:
                draft.home = item.spot()
    if left:
        kinds = [
            f"{name} (item{'s' if len(numbers) > 1 else ''} {listed(numbers)})"
            for name, numbers in left.items()
        ]
        draft.note(
            f"not carried over: {'; '.join(kinds)}. Each vehicle takes off from its own pad, and "
            "ends as `finish` says"
        )
    if goals:
        _take_heights(draft, goals, home_height_m)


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
    """Each corner of a polygon carries the polygon's number of corners; a circle, its radius."""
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

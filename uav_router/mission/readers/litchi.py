"""The CSV that Litchi's Mission Hub exports."""

import numpy as np

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.files.header import folded
from uav_router.files.table import Table
from uav_router.files.units import METRES, METRES_PER_SECOND, Units
from uav_router.mission.draft import Draft, lat_lon
from uav_router.mission.readers.route import Camera, Route

_ACTIONS = range(1, 16)
_STAY, _PHOTO, _START_VIDEO, _STOP_VIDEO, _ROTATE, _TILT = range(6)
_COLUMNS = dict.fromkeys(
    (
        *("latitude", "longitude", "altitude", "heading", "curvesize", "gimbalmode"),
        *("altitudemode", "speed", "poi_latitude", "photo_timeinterval", "photo_distinterval"),
        *(f"action{part}{n}" for n in _ACTIONS for part in ("type", "param")),
    ),
    (),
)


def is_litchi(text: str) -> bool:
    head = folded(text[:2000])
    return all(word in head for word in ("latitude", "longitude", "altitude", "curvesize"))


def read_litchi(text: str, draft: Draft) -> None:
    table, route = Table(text, draft.file, _COLUMNS, limits.GOALS), Route(draft)
    if not all(map(table.has, ("latitude", "longitude", "altitude"))):
        raise table.missing("latitude, longitude and altitude")

    def column(name: str, units: Units | None = None, blank: float = 0.0) -> list[float]:
        found = table.numbers(name, units, blank) if table.has(name) else np.full(len(table), blank)
        return found.tolist()

    lats, lons = (table.numbers(name).tolist() for name in ("latitude", "longitude"))
    heights, modes = table.numbers("altitude", METRES).round(3).tolist(), column("altitudemode")
    headings, speeds = column("heading"), column("speed", METRES_PER_SECOND)
    cameras = zip(column("photo_distinterval", METRES), column("photo_timeinterval"), strict=True)
    actions = [(column(f"actiontype{n}", None, -1), column(f"actionparam{n}")) for n in _ACTIONS]
    dropped: dict[str, list] = {
        "a curved turn": [size > 0.5 for size in column("curvesize", METRES)],
        "the gimbal": column("gimbalmode"),
        "facing a point of interest": column("poi_latitude"),
    }
    films = False
    for row, (every_m, every_s) in enumerate(cameras):
        where, number = table.where(row), row + 1
        if modes[row] not in (0, 1):
            raise InputError(
                f"{where}: altitudemode {modes[row]:g} is not a known height frame; use 0 for "
                "above the take-off point, or 1 for above the ground"
            )
        spot = lat_lon(lats[row], lons[row], where)
        here = route.go_to(spot, f"wp{number}", heights[row], "ground" if modes[row] else "home")
        here.heading = headings[row] % 360 if any(headings) else None  # all 0 where none is set
        for kind, value in ((kinds[row], values[row]) for kinds, values in actions):
            if kind == _STAY:
                route.points[-1].dwell_s += value / 1000
            elif kind == _PHOTO:
                route.take_photo(number)
            elif kind == _ROTATE:
                route.turn_to(value)
            elif kind in (_START_VIDEO, _STOP_VIDEO):
                films = kind == _START_VIDEO
                route.leave_out("starting and stopping video", number)
            elif kind >= 0:
                route.leave_out("the gimbal" if kind == _TILT else f"action {kind:g}", number)
        for what in (what for what, flags in dropped.items() if flags[row]):
            route.leave_out(what, number)
        camera = Camera(max(every_m, 0.0), max(every_s, 0.0))
        route.speed = speeds[row] if speeds[row] > 0 else None
        route.camera = camera if films or any(camera) else None
    route.finish("waypoint")

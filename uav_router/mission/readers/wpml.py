"""DJI's WPML: the `waylines.wpml` and the `template.kml` in a route's KMZ."""

from uav_router.errors import InputError
from uav_router.files.wording import quoted
from uav_router.files.xml_tree import Element
from uav_router.mission.draft import Draft, Spot, lat_lon
from uav_router.mission.readers.json_parts import as_number
from uav_router.mission.readers.route import Above, Camera, Route

_MODES: dict[str, Above] = {
    "relativeToStartPoint": "home",
    "aboveGroundLevel": "ground",
    "realTimeFollowSurface": "ground",
}
_FROM_THE_SEA = ("WGS84", "EGM96")
_PHOTOS = ("takePhoto", "orientedShoot", "accurateShoot")
_STARTS = ("startRecord", "startTimeLapse", "startContinuousShooting")
_STOPS = ("stopRecord", "stopTimeLapse", "stopContinuousShooting")


def is_wpml(tree: Element) -> bool:
    return any(tree.descendants("missionConfig")) and any(
        map(_waypoints, tree.descendants("Folder"))
    )


def read_wpml(tree: Element, template: Element | None, draft: Draft, file: str) -> None:
    """Adds the route in `tree` to the draft.

    `file` names the document in error messages. `template` is the KMZ's template.kml, if `tree` is
    not that itself. It may give the take-off point.
    """
    route, folders = Route(draft), [f for f in tree.descendants("Folder") if _waypoints(f)]
    take_off = _text(template or tree, "takeOffRefPoint").split(",")
    take_off_m = None
    if len(take_off) == 3:
        lat, lon, take_off_m = (
            as_number(part, f"{draft.file}, takeOffRefPoint") for part in take_off
        )
        draft.home = lat_lon(lat, lon, f"{draft.file}, takeOffRefPoint")
    for number, folder in enumerate(folders, 1):
        reader = _Wayline(route, folder, file, f"{number}." * (len(folders) > 1))
        reader.read(*_datum(folder, take_off_m, file))
    route.finish("waypoint")
    if (ending := _text(tree, "finishAction")) not in ("", "goHome"):
        draft.note(f"not carried over: the ending {quoted(ending)}. Vehicles end as `finish` says")


def _datum(folder: Element, take_off_m: float | None, file: str) -> tuple[Above, float]:
    """What the wayline's heights are above, and the metres to subtract from them to make it so."""
    mode = (
        _text(folder, "executeHeightMode") or _text(folder, "heightMode") or "relativeToStartPoint"
    )
    if mode in _MODES:
        return _MODES[mode], 0.0
    if mode in _FROM_THE_SEA and take_off_m is not None:
        return "home", take_off_m
    why = "and the file does not say how high the take-off point is"
    raise InputError(
        f"{file}, line {folder.line}: heights are in the frame {quoted(mode)}, "
        f"{why if mode in _FROM_THE_SEA else 'which is not known'}. Save the route with heights "
        "relative to the take-off point"
    )


class _Wayline:
    def __init__(self, route: Route, folder: Element, file: str, prefix: str) -> None:
        self._route, self._folder, self._file, self._prefix = route, folder, file, prefix
        self._camera_until: float | None = None  # the last waypoint of a group that takes photos

    def read(self, above: Above, less_m: float) -> None:
        route, folder = self._route, self._folder
        usual_speed = self._number(folder, "autoFlightSpeed")
        groups: dict[int, list[Element]] = {}
        for index, point in enumerate(_waypoints(folder)):
            for group in point.descendants("actionGroup"):
                start = self._number(group, "actionGroupStartIndex")
                groups.setdefault(index if start is None else int(start), []).append(group)
        route.break_off()
        route.speed, route.camera = usual_speed, None
        for index, point in enumerate(_waypoints(folder)):
            label = f"wp{self._prefix}{index + 1}"
            here = route.go_to(
                self._spot(point), label, round(self._height_m(point, less_m), 3), above
            )
            mode = _text(point, "waypointHeadingMode")
            if mode == "smoothTransition":
                here.heading = (self._number(point, "waypointHeadingAngle") or 0.0) % 360
            elif mode == "towardPOI":
                route.leave_out("facing a point of interest", label)
            if "Pass" in (turn := _text(point, "waypointTurnMode")) or turn == "coordinateTurn":
                route.leave_out("a curved turn", label)
            self._stop_camera_at(index)
            route.speed = self._number(point, "waypointSpeed") or usual_speed
            for group in groups.get(index, ()):
                self._act(group, label)
            self._stop_camera_at(index)  # a group may begin and end at one waypoint

    def _stop_camera_at(self, index: int) -> None:
        if index == self._camera_until:
            self._route.camera, self._camera_until = None, None

    def _height_m(self, point: Element, less_m: float) -> float:
        tags = ("executeHeight", "ellipsoidHeight" if less_m else "height")
        uses_global = _text(point, "useGlobalHeight") == "1" and not less_m
        heights = [self._number(self._folder, "globalHeight")] if uses_global else []
        heights += [self._number(point, tag) for tag in tags]
        if (height_m := next((h for h in heights if h is not None), None)) is None:
            raise InputError(
                f"{self._file}, line {point.line}: this waypoint has no height; add one"
            )
        return height_m - less_m

    def _act(self, group: Element, label: str) -> None:
        route, trigger = self._route, _text(group, "actionTriggerType")
        interval = self._number(group, "actionTriggerParam") or 0.0
        for action in group.descendants("action"):
            kind = _text(action, "actionActuatorFunc")
            if (
                kind in _PHOTOS
                and trigger in ("multipleDistance", "multipleTiming")
                and interval > 0
            ):
                route.camera = (
                    Camera(interval) if trigger == "multipleDistance" else Camera(0, interval)
                )
                self._camera_until = self._number(group, "actionGroupEndIndex")
            elif kind in (*_PHOTOS, "rotateYaw"):
                if (heading := self._number(action, "aircraftHeading")) is not None:
                    route.turn_to(heading)
                if kind in _PHOTOS:
                    route.take_photo(label)
            elif kind == "hover":
                route.points[-1].dwell_s += self._number(action, "hoverTime") or 0.0
            elif kind in _STOPS:
                route.camera = None
            else:
                every_s = max(self._number(action, "minShootInterval") or 0.0, 0.0)
                if kind in _STARTS:
                    route.camera = Camera(0, every_s)
                if not (kind in _STARTS and every_s):
                    route.leave_out(f"the action {quoted(kind)}", label)

    def _spot(self, point: Element) -> Spot:
        where, parts = f"{self._file}, line {point.line}", _text(point, "coordinates").split(",")
        if len(parts) not in (2, 3):
            raise InputError(f"{where}: expected longitude,latitude; correct this waypoint")
        return lat_lon(as_number(parts[1].strip(), where), as_number(parts[0], where), where)

    def _number(self, parent: Element, tag: str) -> float | None:
        element = next(parent.descendants(tag), None)
        return (
            as_number(element.text, f"{self._file}, line {element.line}, {tag}")
            if element
            else None
        )


def _waypoints(folder: Element) -> list[Element]:
    return [e for e in folder.children if e.tag == "Placemark" and any(e.descendants("Point"))]


def _text(parent: Element, tag: str) -> str:
    return next((element.text for element in parent.descendants(tag)), "")

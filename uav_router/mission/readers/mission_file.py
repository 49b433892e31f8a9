"""Our own format, in YAML or JSON, and the files that it takes its parts from."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

from pydantic import Field, PositiveFloat, field_validator, model_validator

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.files.numbers import parse_degrees
from uav_router.files.place import Place
from uav_router.files.schema import Strict
from uav_router.files.validation import refuse_newer, validated
from uav_router.files.wording import counted, quoted
from uav_router.mission.draft import Draft, Pad, Part, Site, Spot, Zone, lat_lon
from uav_router.mission.model import Mission
from uav_router.mission.readers.detect import read_into

_PARTS: tuple[Part, ...] = ("goals", "area", "obstacles")


class _Position(Strict):
    x: float | None = None
    y: float | None = None
    lat: float | None = None
    lon: float | None = None

    @field_validator("lat", "lon", mode="before")
    @classmethod
    def _degrees(cls, value: object, info: Any) -> object:
        if not isinstance(value, str):
            return value
        try:
            return parse_degrees(value, "NS" if info.field_name == "lat" else "EW")
        except ValueError as error:
            raise ValueError(f"{quoted(value)} {error}") from None

    def spot(self, place: Place) -> Spot:
        x, y, lat, lon = self.x, self.y, self.lat, self.lon
        if x is not None and y is not None and lat is None and lon is None:
            return Spot(x, y, False, place)
        if lat is not None and lon is not None and x is None and y is None:
            return lat_lon(lat, lon, place)
        given = ", ".join(self.given()) or "neither"
        raise InputError(f"{place}: give x and y, or lat and lon; this has {given}")

    def given(self) -> list[str]:
        return [key for key in _Position.model_fields if getattr(self, key) is not None]


class _Goal(_Position):
    id: str | None = None
    dwell: float = 0.0


class _Vehicle(_Position):
    id: str | None = None
    airframe: str | None = None
    battery_wh: PositiveFloat | None = None


class _Circle(_Position):
    radius: float


class _Shape(Strict):
    polygon: list[Any] | None = None
    circle: _Circle | None = None

    @model_validator(mode="after")
    def _one_shape(self) -> "_Shape":
        if (self.polygon is None) == (self.circle is None):
            raise ValueError("give one polygon or one circle; start each obstacle with a dash")
        return self


class _OtherFile(Strict):
    file: str = Field(min_length=1)
    dwell: float | None = None


def read_mission_file(document: dict[str, Any], place: Place, draft: Draft) -> Mission:
    """Fill the draft, and return the settings: a mission with nothing on its map yet."""
    refuse_newer(document, place)
    empty = [key for key in Mission.model_fields if document.get(key, "") is None]
    document = {key: value for key, value in document.items() if key not in empty}
    if empty:
        draft.note(f"left empty, so the default applies: {', '.join(empty)}")
    rest = {key: value for key, value in document.items() if key not in _PARTS}
    if isinstance(origin := rest.get("origin"), dict) and set(origin) == {"lat", "lon"}:
        spot = _spot(origin, place / "origin")
        rest["origin"] = {"lat": spot.north, "lon": spot.east}
    settings = validated(Mission, rest | {"goals": [], "vehicles": []}, place)
    entries = [(part, *entry) for part in _PARTS for entry in _entries(document, part, place)]
    others = _read_other_files(entries, draft)
    for part, entry, where in entries:
        if isinstance(entry, _OtherFile):
            _take(part, others[entry.file], entry, where, draft)
        elif part == "goals":
            goal = validated(_Goal, _keyed(entry, where), where)
            draft.add_site(Site(goal.spot(where), goal.id, None, goal.dwell))
        else:
            draft.add_zone(_zone(part, entry, where))
    draft.pads = _pads(document.get("vehicles"), place / "vehicles", draft)
    return settings


def _entries(document: dict[str, Any], part: Part, place: Place) -> Iterator[tuple[Any, Place]]:
    if part not in document:
        return
    value, place = document[part], place / part
    found = [(value, place)]
    if isinstance(value, list) and part != "area":
        limit = limits.GOALS if part == "goals" else limits.OBSTACLES
        if len(value) > limit:
            raise InputError(f"{place}: more than the limit of {limit:,} {part}; split the job")
        found = [(entry, place / index) for index, entry in enumerate(value)]
    for entry, where in found:
        if isinstance(entry, str):
            if not Path(entry).suffix:
                raise InputError(f"{where}: {quoted(entry)} is not a position or a file's name")
            entry = {"file": entry}
        is_file = isinstance(entry, dict) and "file" in entry
        yield validated(_OtherFile, entry, where) if is_file else entry, where


def _read_other_files(entries: list[tuple[Part, Any, Place]], draft: Draft) -> dict[str, Draft]:
    """Each file once, knowing all that is wanted of it."""
    others: dict[str, Draft] = {}
    named = [(part, e.file, where) for part, e, where in entries if isinstance(e, _OtherFile)]
    wanted: dict[str, set[Part]] = {}
    for part, name, _ in named:
        wanted.setdefault(name, set()).add(part)
    goals = 0
    for _, name, where in named:
        if name in others:
            continue
        other = Draft(str(beside(draft.file, name)), draft.notes, frozenset(wanted[name]))
        try:
            if read_into(other):
                raise InputError(f"{other.file} is a mission itself; copy that part from it")
        except InputError as error:
            raise InputError(f"{error}\n(named in {where})") from None
        draft.check_limit(goals := goals + len(other.sites), limits.GOALS, "goals")
        for part in _PARTS:
            count = (
                len(other.sites) if part == "goals" else sum(z.part == part for z in other.zones)
            )
            if count and part not in other.wanted:
                what = {"goals": "point", "area": "keep-in shape", "obstacles": "keep-out shape"}
                other.note(f"not taken: {counted(count, what[part])}. Name it under `{part}` too")
        others[name] = other
    return others


def beside(mission_file: str, name: str) -> Path:
    """A path that a mission names: relative to the mission, and perhaps written on Windows."""
    name = name.replace("\\", "/")
    return Path(mission_file).parent / (Path.home() / name[2:] if name.startswith("~/") else name)


def _take(part: Part, other: Draft, entry: _OtherFile, where: Place, draft: Draft) -> None:
    zones = [zone for zone in other.zones if zone.part == part]
    if not (other.sites if part == "goals" else zones):
        if part == "obstacles" and len(other.wanted) > 1 and not other.file.endswith(".csv"):
            other.note("it holds no obstacles")
            return
        hint = "; a point needs a radius to be one" if part == "obstacles" and other.sites else ""
        raise InputError(f"{where}: {other.file} holds no {part}{hint}")
    if part == "goals":
        for site in other.sites:
            draft.add_site(Site(site.spot, site.id, site.label, site.dwell or entry.dwell or 0.0))
        draft.home = draft.home or other.home
        draft.planned_height_m = (
            max(draft.planned_height_m or 0, other.planned_height_m or 0) or None
        )
    elif entry.dwell is not None:
        raise InputError(f"{where / 'dwell'}: only goals have a dwell; remove it")
    for zone in zones:
        draft.add_zone(zone)


def _zone(part: Part, entry: Any, place: Place) -> Zone:
    role: Literal["area", "obstacles"] = "area" if part == "area" else "obstacles"
    corners, corners_place = entry, place
    if not isinstance(entry, list):
        shape = validated(_Shape, entry, place)
        if shape.circle:
            return Zone([shape.circle.spot(place / "circle")], place, role, shape.circle.radius)
        corners, corners_place = shape.polygon, place / "polygon"
    if len(corners) > limits.CORNERS:
        raise InputError(f"{place}: more than the limit of {limits.CORNERS:,} corners")
    return Zone([_spot(c, corners_place / i) for i, c in enumerate(corners)], place, role)


def _pads(vehicles: Any, place: Place, draft: Draft) -> list[Pad]:
    if vehicles is None:
        return []
    count = len(vehicles) if isinstance(vehicles, list) else vehicles
    if type(count) is not int or count < 1:
        raise InputError(
            f"{place}: expected a list of vehicles or their number, found {quoted(vehicles)}"
        )
    draft.check_limit(count, limits.VEHICLES, "vehicles")
    pads = []
    for index, entry in enumerate(vehicles if isinstance(vehicles, list) else [{}] * count):
        where = place / index
        vehicle = validated(_Vehicle, _keyed(entry, where), where)
        spot = vehicle.spot(where) if vehicle.given() else None
        pads.append(Pad(where, vehicle.id, spot, vehicle.airframe, vehicle.battery_wh))
    return pads


def _spot(entry: Any, place: Place) -> Spot:
    return validated(_Position, _keyed(entry, place), place).spot(place)


def _keyed(entry: Any, place: Place) -> Any:
    """A bare pair is always x and y."""
    if not isinstance(entry, list):
        return entry
    if len(entry) != 2:
        raise InputError(f"{place}: expected [x, y] with decimal points, found {quoted(entry)}")
    return {"x": entry[0], "y": entry[1]}

"""Parses the entries of a mission file that have positions: goals, vehicles and shapes."""

from dataclasses import replace
from typing import Any, Literal

from pydantic import Field, PositiveFloat, field_validator, model_validator

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.files.numbers import parse_degrees
from uav_router.files.place import Place
from uav_router.files.schema import Strict
from uav_router.files.validation import validated
from uav_router.files.wording import quoted
from uav_router.mission.draft import Part, Site, Spot, Zone, lat_lon
from uav_router.mission.places import CLOSEST_M, HIGHEST_M, HeightFrame, Side


class Position(Strict):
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
        return [key for key in Position.model_fields if getattr(self, key) is not None]


class GoalEntry(Position):
    id: str | None = None
    dwell: float = 0.0
    height: float | None = Field(default=None, ge=-HIGHEST_M, le=HIGHEST_M)
    frame: HeightFrame | None = None
    heading: float | None = Field(default=None, ge=-360, le=360)
    speed: float | None = Field(default=None, ge=0.1, le=100)
    photo: bool = False
    line: list[Any] | None = None
    survey: list[Any] | None = None
    holes: list[list[Any]] | None = None
    spacing: float | None = Field(default=None, ge=CLOSEST_M)
    angle: float | None = Field(default=None, ge=-360, le=360)
    photo_every: float | None = Field(default=None, ge=CLOSEST_M)
    facing: Side | None = None

    @model_validator(mode="after")
    def _keys_fit_its_kind(self) -> "GoalEntry":
        kind = "line" if self.line is not None else "survey" if self.survey is not None else "point"
        for key in sorted(set().union(*_KEYS_OF.values()) - _KEYS_OF[kind]):
            if getattr(self, key) is not None and (
                getattr(self, key) or key not in ("dwell", "photo")
            ):
                owners = " or ".join(
                    f"a {other}" for other, keys in _KEYS_OF.items() if key in keys
                )
                raise ValueError(f"`{key}` is for {owners}, and this is a {kind}; remove it")
        if kind == "survey" and self.spacing is None:
            raise ValueError("a survey needs `spacing`, the metres between its lines; add it")
        if self.frame and self.height is None and kind != "line":
            raise ValueError("frame says where a height counts from; add height, or remove frame")
        if self.facing and self.heading is not None:
            raise ValueError("`facing` and `heading` both say where the nose points; remove one")
        return self


_KEYS_OF = {
    "point": {"x", "y", "lat", "lon", "dwell", "photo"},
    "line": {"line", "photo_every", "facing"},
    "survey": {"survey", "holes", "spacing", "angle", "photo_every"},
}


class _LinePoint(Position):
    height: float | None = Field(default=None, ge=-HIGHEST_M, le=HIGHEST_M)


class VehicleEntry(Position):
    id: str | None = None
    airframe: str | None = None
    battery_wh: PositiveFloat | None = None
    batteries: int = Field(default=1, ge=1, le=limits.BATTERIES)


class _Circle(Position):
    radius: float


class _Shape(Strict):
    polygon: list[Any] | None = None
    circle: _Circle | None = None
    height: float | None = Field(default=None, gt=0, le=HIGHEST_M)

    @model_validator(mode="after")
    def _one_shape(self) -> "_Shape":
        if (self.polygon is None) == (self.circle is None):
            raise ValueError("give one polygon or one circle; start each obstacle with a dash")
        return self


def zone_of(part: Part, entry: Any, place: Place) -> Zone:
    role: Literal["area", "obstacles"] = "area" if part == "area" else "obstacles"
    corners, corners_place, height = entry, place, None
    if not isinstance(entry, list):
        shape = validated(_Shape, entry, place)
        if (height := shape.height) and part == "area":
            raise InputError(f"{place / 'height'}: the area has no height; use `ceiling`")
        if circle := shape.circle:
            return Zone([circle.spot(place / "circle")], place, role, circle.radius, height=height)
        corners, corners_place = shape.polygon, place / "polygon"
    return Zone(_ring(corners, corners_place), place, role, height=height)


def site_of(entry: Any, place: Place) -> Site:
    goal = validated(GoalEntry, keyed(entry, place), place)
    keys = goal.model_dump(exclude={*Position.model_fields, "line", "survey", "holes"})
    keys |= {key: keys[key] % 360 for key in ("heading", "angle") if keys[key] is not None}
    if goal.line is not None:
        keys["line"] = line = _line(goal.line, place / "line")
        if goal.frame and goal.height is None and any(height is None for _, height in line):
            raise InputError(f"{place / 'frame'}: this needs heights; add `height`, or remove it")
        return Site(replace(line[0][0], where=place / "line"), **keys)
    if goal.survey is not None:
        keys["survey"] = ring = _ring(goal.survey, place / "survey")
        keys["holes"] = [_ring(h, place / "holes" / n) for n, h in enumerate(goal.holes or ())]
        if len(ring) < 3:
            raise InputError(f"{place / 'survey'}: a survey needs three or more corners; add them")
        return Site(replace(ring[0], where=place / "survey"), **keys)
    return Site(goal.spot(place), **keys)


def _line(points: list[Any], place: Place) -> list[tuple[Spot, float | None]]:
    if not 2 <= len(points) <= limits.CORNERS:
        raise InputError(
            f"{place}: a line has 2 to {limits.CORNERS:,} points, and this has {len(points):,}; "
            "write it as in `line: [[0, 0], [0, 200]]`"
        )
    found = []
    for index, entry in enumerate(points):
        if isinstance(entry, list) and len(entry) == 3:
            entry = dict(zip(("x", "y", "height"), entry, strict=True))
        point = validated(_LinePoint, keyed(entry, place / index), place / index)
        found.append((point.spot(place / index), point.height))
    return found


def _ring(corners: list[Any], place: Place) -> list[Spot]:
    if len(corners) > limits.CORNERS:
        raise InputError(f"{place}: more than the limit of {limits.CORNERS:,} corners")
    return [spot_of(corner, place / index) for index, corner in enumerate(corners)]


def spot_of(entry: Any, place: Place) -> Spot:
    return validated(Position, keyed(entry, place), place).spot(place)


def keyed(entry: Any, place: Place) -> Any:
    """Turns a bare `[x, y]` into a mapping. A pair is always metres, never degrees."""
    if not isinstance(entry, list):
        return entry
    if len(entry) != 2:
        raise InputError(f"{place}: expected [x, y] with decimal points, found {quoted(entry)}")
    return {"x": entry[0], "y": entry[1]}

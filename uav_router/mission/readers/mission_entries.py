"""The entries of our own format that lie on the map: positions, goals, vehicles and shapes."""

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
from uav_router.mission.places import HIGHEST_M, HeightFrame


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

    @model_validator(mode="after")
    def _frame_has_height(self) -> "GoalEntry":
        if self.frame and self.height is None:
            raise ValueError("frame says where a height counts from; add height, or remove frame")
        return self


class VehicleEntry(Position):
    id: str | None = None
    airframe: str | None = None
    battery_wh: PositiveFloat | None = None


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
    if len(corners) > limits.CORNERS:
        raise InputError(f"{place}: more than the limit of {limits.CORNERS:,} corners")
    spots = [spot_of(corner, corners_place / index) for index, corner in enumerate(corners)]
    return Zone(spots, place, role, height=height)


def site_of(entry: Any, place: Place) -> Site:
    goal = validated(GoalEntry, keyed(entry, place), place)
    heading = None if goal.heading is None else goal.heading % 360
    return Site(goal.spot(place), goal.id, None, goal.dwell, goal.height, goal.frame, heading)


def spot_of(entry: Any, place: Place) -> Spot:
    return validated(Position, keyed(entry, place), place).spot(place)


def keyed(entry: Any, place: Place) -> Any:
    """A bare pair is always x and y."""
    if not isinstance(entry, list):
        return entry
    if len(entry) != 2:
        raise InputError(f"{place}: expected [x, y] with decimal points, found {quoted(entry)}")
    return {"x": entry[0], "y": entry[1]}

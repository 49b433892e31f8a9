"""The things on a mission's map, in metres east and north of its origin."""

from typing import Annotated, Any, Literal

from pydantic import Field, PositiveFloat, model_serializer, model_validator

from uav_router.files.schema import Strict

Point = tuple[float, float]
Point3 = tuple[float, float, float]  # x, y and a level: the height above the mission's surface
Ring = Annotated[tuple[Point, ...], Field(min_length=3)]
# x, y and an optional height.
LinePoint = Annotated[tuple[float, ...], Field(min_length=2, max_length=3)]
HeightFrame = Literal["ground", "origin"]
Side = Literal["left", "right"]

LONGEST_DWELL_S = 86_400
HIGHEST_M = 10_000
CLOSEST_M = 0.1  # the least distance between the lines of a survey, and between photos


class Circle(Strict):
    x: float
    y: float
    radius: PositiveFloat


class Obstacle(Strict):
    """Exactly one of the two shapes is set. Without a height, it is never flown over."""

    polygon: Ring | None = None
    circle: Circle | None = None
    height: float | None = Field(default=None, gt=0, le=HIGHEST_M)  # above the ground beneath

    @model_validator(mode="after")
    def _one_shape(self) -> "Obstacle":
        if (self.polygon is None) == (self.circle is None):
            raise ValueError("an obstacle is one polygon or one circle")
        return self


class Goal(Strict):
    """A point, a line or a survey. A point without a height is visited at any height."""

    id: str
    x: float  # of a line or a survey, its first point
    y: float
    dwell: float = Field(default=0.0, ge=0, le=LONGEST_DWELL_S)
    height: float | None = Field(default=None, ge=-HIGHEST_M, le=HIGHEST_M)
    frame: HeightFrame | None = None  # `origin`: the height counts from the ground at the origin
    heading: float | None = Field(default=None, ge=0, le=360)  # a compass bearing
    # In m/s: along a line or a survey, or on the way to a point.
    speed: float | None = Field(default=None, ge=0.1, le=100)
    photo: bool = False
    line: Annotated[tuple[LinePoint, ...], Field(min_length=2)] | None = None
    survey: Ring | None = None
    holes: tuple[Ring, ...] | None = None  # in the survey
    spacing: float | None = Field(default=None, ge=CLOSEST_M)
    angle: float | None = Field(default=None, ge=0, le=360)  # compass bearing of survey lines
    photo_every: float | None = Field(default=None, ge=CLOSEST_M)
    facing: Side | None = None  # where the nose points, going along the line in its listed order

    @model_validator(mode="before")
    @classmethod
    def _starts_at_its_first_point(cls, keys: Any) -> Any:
        points = isinstance(keys, dict) and (keys.get("line") or keys.get("survey"))
        if isinstance(points, list | tuple) and isinstance(points[0], list | tuple):
            return dict(zip("xy", points[0], strict=False)) | keys
        return keys

    @model_validator(mode="after")
    def _is_one_kind(self) -> "Goal":
        if (self.line and self.survey) or bool(self.survey) != bool(self.spacing):
            raise ValueError("a goal is a point, a line, or a survey with a spacing")
        return self

    @model_serializer(mode="wrap")
    def _without_the_obvious(self, write: Any) -> Any:
        hidden = ("x", "y", "dwell") * (not self.is_a_point) + ("photo",) * (not self.photo)
        return {key: value for key, value in write(self).items() if key not in hidden}

    @property
    def is_a_point(self) -> bool:
        return not (self.line or self.survey)

    @property
    def is_a_stop(self) -> bool:
        """Whether this is a point at which the vehicle stops, rather than flying through."""
        return self.is_a_point and (bool(self.dwell) or self.heading is not None or self.photo)

    @property
    def outline(self) -> list[Point]:
        """The x and y of the line's points, of the survey's corners, or of the single point."""
        return [(p[0], p[1]) for p in self.line or self.survey or [(self.x, self.y)]]


class Stretch(Goal):
    """A short piece of a line or a survey. The team assigns and records it like a point goal.

    Its x and y are its middle, and every point of its `line` has a height.
    """

    goal: int  # the number of the goal that it is a piece of
    goal_id: str
    strand: int  # the number of the unbroken line that it lies on; a survey has many
    place: int  # its index along that strand, from 0
    length_m: float
    photos: tuple[float, ...] = ()  # where to take photos, in metres from its start

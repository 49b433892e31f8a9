"""The things on a mission's map, in metres east and north of its origin."""

from typing import Annotated, Literal

from pydantic import Field, PositiveFloat, model_validator

from uav_router.files.schema import Strict

Point = tuple[float, float]
Point3 = tuple[float, float, float]  # and a level: the height above the mission's surface
Ring = Annotated[tuple[Point, ...], Field(min_length=3)]
HeightFrame = Literal["ground", "origin"]

LONGEST_DWELL_S = 86_400
HIGHEST_M = 10_000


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
    """Without a height, it is visited at any height."""

    id: str
    x: float
    y: float
    dwell: float = Field(default=0.0, ge=0, le=LONGEST_DWELL_S)
    height: float | None = Field(default=None, ge=-HIGHEST_M, le=HIGHEST_M)
    frame: HeightFrame | None = None  # `origin`: the height counts from the ground at the origin
    heading: float | None = Field(default=None, ge=0, le=360)  # a compass bearing

    @property
    def is_a_stop(self) -> bool:
        """Otherwise it is flown through."""
        return bool(self.dwell) or self.heading is not None

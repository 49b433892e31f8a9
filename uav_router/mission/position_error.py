"""How far a true position may be from the sensed one."""

from typing import Any

from pydantic import Field, model_validator

from uav_router.files.schema import Strict


class PositionError(Strict):
    """The horizontal (`level`) and vertical error in metres.

    A file may give one number for both.
    """

    level: float = Field(default=0.0, ge=0, le=100)
    height: float = Field(default=0.0, ge=0, le=100)

    @model_validator(mode="before")
    @classmethod
    def _one_number(cls, value: Any) -> Any:
        return {"level": value, "height": value} if isinstance(value, int | float) else value

    def __bool__(self) -> bool:
        return bool(self.level or self.height)

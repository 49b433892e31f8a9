"""The pydantic base class that the mission and airframe formats share."""

from pydantic import BaseModel, ConfigDict


class Strict(BaseModel):
    """Immutable, and refuses unknown keys and numbers that are not finite."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        populate_by_name=True,
        coerce_numbers_to_str=True,  # a vehicle may be called 7
    )

"""Changes to a mission in flight. They are only ever added, so any order gives the same mission."""

from dataclasses import dataclass
from enum import IntEnum


class EditKind(IntEnum):
    ADD_GOAL = 0  # name: the goal's id; values: x, y, dwell
    CANCEL_GOAL = 1  # name: the goal's id
    KEEP_OUT = 2  # values: x, y, radius for a circle; x1, y1, x2, y2, ... for a polygon
    PAD = 3  # values: x, y where the author really stands before the start
    COLUMN = 4  # values: x, y where the author asks to land


@dataclass(frozen=True, slots=True)
class Edit:
    """Goals are numbered from 0 in the mission's order. An added goal's number is its `key`."""

    kind: EditKind
    name: str = ""
    values: tuple[float, ...] = ()
    key: int = 0  # unique in the team; the dispatcher fills in this and the author
    author: int = 0

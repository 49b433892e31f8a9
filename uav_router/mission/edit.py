"""Changes to a mission in flight. They are only ever added, so any order gives the same mission."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum

import shapely

from uav_router.mission.model import Circle, Goal, Mission, Obstacle, Point

MAX_EDITS = 200  # by one vehicle; every heartbeat repeats them all
MAX_CORNERS = 100
MAX_NAME = 100
MAX_VALUE = 1e6


class EditKind(IntEnum):
    ADD_GOAL = 0  # name: the goal's id; values: x, y, dwell
    CANCEL_GOAL = 1  # name: the goal's id
    KEEP_OUT = 2  # values: x, y, radius for a circle; x1, y1, x2, y2, ... for a polygon
    PAD = 3  # values: x, y where the author really stands before the start
    COLUMN = 4  # values: x, y where the author asks to land
    RELEASE = 5  # values: the key of a column that its author no longer needs


@dataclass(frozen=True, slots=True)
class Edit:
    """Goals are numbered from 0 in the mission's order. An added goal's number is its `key`."""

    kind: EditKind
    name: str = ""
    values: tuple[float, ...] = ()
    key: int = 0  # unique in the team; the dispatcher fills in this and the author
    author: int = 0


def edit_key(mission: Mission, author: int, earlier_edits: int) -> int:
    """Vehicles draw keys from interleaved series, so none has to ask another."""
    return len(mission.goals) + earlier_edits * len(mission.vehicles) + author


def flaw_in(edit: Edit) -> str:
    """What makes an edit malformed; empty if nothing does."""
    count = len(edit.values)
    if not all(math.isfinite(value) and abs(value) <= MAX_VALUE for value in edit.values):
        return f"its numbers must be finite and within {MAX_VALUE:,.0f}"
    if edit.kind == EditKind.CANCEL_GOAL:
        return "" if edit.name else "it needs the goal's id"
    if edit.kind == EditKind.ADD_GOAL:
        if not 0 < len(edit.name) <= MAX_NAME:
            return f"a goal needs an id of 1 to {MAX_NAME} characters"
        return "" if count == 3 and edit.values[2] >= 0 else "it needs x, y and a dwell from 0 up"
    if edit.kind == EditKind.KEEP_OUT:
        if count == 3:
            return "" if edit.values[2] > 0 else "a circle's radius must be above 0"
        if count % 2 or not 6 <= count <= 2 * MAX_CORNERS:
            return f"a zone is a circle, or a polygon of 3 to {MAX_CORNERS} corners"
        valid = shapely.Polygon(_corners(edit)).is_valid
        return "" if valid else "the polygon crosses itself; list its corners in order"
    if edit.kind in (EditKind.PAD, EditKind.COLUMN):
        return "" if count == 2 else "it needs x and y"
    if edit.kind == EditKind.RELEASE:
        return "" if count == 1 else "it needs a column's key"
    return "its kind is unknown"


def goals_after(mission: Mission, edits: Iterable[Edit]) -> tuple[dict[int, Goal], set[int]]:
    """All goals by number, the added ones included, and the numbers of the cancelled ones."""
    goals = dict(enumerate(mission.goals))
    cancelled_ids = set()
    for edit in edits:
        if edit.kind == EditKind.ADD_GOAL:
            x, y, dwell = edit.values
            goals[edit.key] = Goal(id=edit.name, x=x, y=y, dwell=dwell)
        elif edit.kind == EditKind.CANCEL_GOAL:
            cancelled_ids.add(edit.name)
    return goals, {number for number, goal in goals.items() if goal.id in cancelled_ids}


def pads_after(mission: Mission, edits: Iterable[Edit]) -> tuple[Point, ...]:
    pads = [(vehicle.x, vehicle.y) for vehicle in mission.vehicles]
    for edit in sorted(edits, key=lambda edit: edit.key):
        if edit.kind == EditKind.PAD:
            pads[edit.author] = (edit.values[0], edit.values[1])
    return tuple(pads)


def obstacle_of(edit: Edit) -> Obstacle:
    if len(edit.values) == 3:
        x, y, radius = edit.values
        return Obstacle(circle=Circle(x=x, y=y, radius=radius))
    return Obstacle(polygon=_corners(edit))


def _corners(edit: Edit) -> tuple[Point, ...]:
    return tuple(zip(edit.values[::2], edit.values[1::2], strict=True))

"""Edits: changes to a mission in flight, such as an added goal or a keep-out zone.

Edits are never withdrawn, so vehicles that hear them in any order end with the same mission.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from itertools import chain

import shapely

from uav_router.mission.levels import height_over_ground
from uav_router.mission.model import Mission
from uav_router.mission.places import HIGHEST_M, LONGEST_DWELL_S, Circle, Goal, Obstacle, Point
from uav_router.mission.simulation import Order
from uav_router.mission.work import goal_id_of, parts_of

MAX_EDITS = 200  # per vehicle, since every heartbeat repeats all edits
MAX_CORNERS = 100
MAX_NAME = 100
MAX_VALUE = 1e6
UNSET = -MAX_VALUE  # in an edit's values, marks a height or a heading that is not set


class EditKind(IntEnum):
    ADD_GOAL = 0  # name: the goal's id; values: see `add_goal`
    CANCEL_GOAL = 1  # name: the goal's id
    KEEP_OUT = 2  # values: x, y, radius for a circle; x1, y1, x2, y2, ... for a polygon
    PAD = 3  # values: x, y where the author really stands before the start
    COLUMN = 4  # COLUMN and RELEASE are unused, and exist so that stored runs and states load
    RELEASE = 5
    DOWN = 6  # name: the id of a vehicle that the operator knows to be out of the air
    BATTERY = 7  # the author asks for a fresh battery


@dataclass(frozen=True, slots=True)
class Edit:
    """One change to the mission.

    `EditKind` says what `name` and `values` hold. An added goal takes the edit's `key` as its
    number, after those that `mission.work` gives out.
    """

    kind: EditKind
    name: str = ""
    values: tuple[float, ...] = ()
    key: int = 0  # unique in the team; the dispatcher fills in this and the author
    author: int = 0  # the number of the vehicle that made the edit


def edit_key(mission: Mission, author: int, earlier_edits: int) -> int:
    """The key for a vehicle's next edit, given how many edits that vehicle has made.

    Each of n vehicles uses every nth number, so keys are unique without asking the others.
    """
    return len(parts_of(mission)) + earlier_edits * len(mission.vehicles) + author


def add_goal(
    name: str, point: Point, dwell: float, height: float | None = None, heading: float | None = None
) -> Edit:
    """An ADD_GOAL edit. Its values are x, y and dwell, then height and heading if either is set."""
    pose = tuple(UNSET if value is None else value for value in (height, heading))
    return Edit(
        EditKind.ADD_GOAL, name, (*point, dwell, *(() if height is heading is None else pose))
    )


def edit_for(order: Order, mission: Mission | None = None) -> Edit | None:
    """The edit that an operator's order makes; None if the order is addressed to vehicles."""
    if goal := order.add_goal:
        height = height_over_ground(mission, goal) if mission else goal.height
        return add_goal(goal.id, (goal.x, goal.y), goal.dwell, height, goal.heading)
    if order.cancel_goal:
        return Edit(EditKind.CANCEL_GOAL, order.cancel_goal)
    if order.keep_out and (circle := order.keep_out.circle):
        return Edit(EditKind.KEEP_OUT, values=(circle.x, circle.y, circle.radius))
    if order.keep_out and (corners := order.keep_out.polygon):
        return Edit(EditKind.KEEP_OUT, values=tuple(chain.from_iterable(corners)))
    return None


def flaw_in(edit: Edit) -> str:
    """Why the edit is malformed; empty if it is well formed."""
    count = len(edit.values)
    if not all(math.isfinite(value) and abs(value) <= MAX_VALUE for value in edit.values):
        return f"its numbers must be finite and within {MAX_VALUE:,.0f}"
    if edit.kind == EditKind.CANCEL_GOAL:
        return "" if edit.name else "it needs the goal's id"
    if edit.kind == EditKind.ADD_GOAL:
        if not 0 < len(edit.name) <= MAX_NAME:
            return f"a goal needs an id of 1 to {MAX_NAME} characters"
        if count not in (3, 5) or not 0 <= edit.values[2] <= LONGEST_DWELL_S:
            return f"it needs x, y and a dwell from 0 to {LONGEST_DWELL_S:,} s"
        height, heading = edit.values[3:] or (UNSET, UNSET)
        if height != UNSET and abs(height) > HIGHEST_M:
            return f"its height must be within {HIGHEST_M:,} m"
        return "" if heading == UNSET or 0 <= heading <= 360 else "its heading must be 0 to 360"
    if edit.kind == EditKind.DOWN:
        return "" if edit.name else "it needs the vehicle's id"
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
    return "" if edit.kind == EditKind.BATTERY else "its kind is unknown"


def goals_after(mission: Mission, edits: Iterable[Edit]) -> tuple[dict[int, Goal], set[int]]:
    """All parts of the work by number, added goals included, and the numbers of cancelled ones."""
    goals = dict(enumerate(parts_of(mission)))
    cancelled_ids = set()
    for edit in edits:
        if edit.kind == EditKind.ADD_GOAL:
            goals[edit.key] = goal_of(edit)
        elif edit.kind == EditKind.CANCEL_GOAL:
            cancelled_ids.add(edit.name)
    return goals, {number for number, goal in goals.items() if goal_id_of(goal) in cancelled_ids}


def pads_after(mission: Mission, edits: Iterable[Edit]) -> tuple[Point, ...]:
    pads = [(vehicle.x, vehicle.y) for vehicle in mission.vehicles]
    for edit in sorted(edits, key=lambda edit: edit.key):
        if edit.kind == EditKind.PAD:
            pads[edit.author] = (edit.values[0], edit.values[1])
    return tuple(pads)


def declared_down(mission: Mission, edits: Iterable[Edit]) -> frozenset[int]:
    names = {edit.name for edit in edits if edit.kind == EditKind.DOWN}
    return frozenset(n for n, vehicle in enumerate(mission.vehicles) if vehicle.id in names)


def batteries_asked(edits: Iterable[Edit], vehicle: int) -> int:
    return sum(edit.kind == EditKind.BATTERY and edit.author == vehicle for edit in edits)


def goal_of(edit: Edit) -> Goal:
    x, y, dwell, *pose = edit.values
    height, heading = (None if value == UNSET else value for value in pose or (UNSET, UNSET))
    return Goal(id=edit.name, x=x, y=y, dwell=dwell, height=height, heading=heading)


def obstacle_of(edit: Edit) -> Obstacle:
    if len(edit.values) == 3:
        x, y, radius = edit.values
        return Obstacle(circle=Circle(x=x, y=y, radius=radius))
    return Obstacle(polygon=_corners(edit))


def _corners(edit: Edit) -> tuple[Point, ...]:
    return tuple(zip(edit.values[::2], edit.values[1::2], strict=True))

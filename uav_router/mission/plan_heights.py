"""Converts the heights of a ground station's plan, and derives the `altitude` from them."""

from typing import Any

from uav_router.mission.draft import Draft
from uav_router.mission.model import Mission
from uav_router.mission.places import Goal, Point

_LOWEST_SHARE_OF_PLAN = 0.8  # to fit the ceiling, `altitude` may drop to this share of the plan's
_HIGHEST_TRAVEL_M = 5000.0


def with_heights_from_origin(mission: Mission, draft: Draft, home: Point) -> Mission:
    """Converts goals' heights from above home or sea level to above the ground at the origin.

    Heights above the sea are dropped, with a note, if the mission has no `ground`.
    """
    offsets: dict[object, float | None] = {"home": mission.ground_at(*home), "sea": None}
    if mission.ground:
        offsets["sea"] = -mission.ground.elevation
    goals = list(mission.goals)
    for number, site in enumerate(draft.sites):
        if site.datum:
            goals[number] = _raised(goals[number], offsets[site.datum])
            if offsets[site.datum] is None:
                draft.note(
                    "not carried over: heights above the sea, since the plan does not say how high "
                    "its home is. Those goals are flown at `altitude`; check it, or add `ground:`"
                )
    return mission.model_copy(update={"goals": tuple(goals)})


def at_planned_height(mission: Mission, draft: Draft, stated: set[str]) -> Mission:
    """Sets `altitude` to the plan's highest point, since it may have climbed to clear something.

    It may also raise `ceiling`. Keys in `stated`, which the mission file set, are not changed.
    """
    heights = [draft.planned_height_m or 0.0]
    for goal, site in zip(mission.goals, draft.sites, strict=True):
        heights += _heights_over_ground(mission, goal) if site.is_planned else []
    planned_m = round(min(max(heights), _HIGHEST_TRAVEL_M), 1)
    if planned_m <= 0 or "altitude" in stated:
        return mission
    unused_m = mission.ceiling - mission.top_level_m
    ceiling_m = mission.ceiling
    if "ceiling" not in stated and max(heights) > ceiling_m:
        ceiling_m = max(planned_m, *heights)
        draft.note(f"the plan flies above {mission.ceiling:g} m, so `ceiling` is {ceiling_m:.5g} m")
    if any(site.is_planned for site in draft.sites):
        stack_m, whom = unused_m, "travel"
    else:
        stack_m = unused_m + mission.height(len(mission.vehicles) - 1) - mission.altitude
        whom = "every vehicle"
    altitude_m = planned_m
    if _LOWEST_SHARE_OF_PLAN * planned_m <= ceiling_m - stack_m < planned_m:
        altitude_m = ceiling_m - stack_m
        draft.note(
            f"`altitude` is {altitude_m:g} m, below the plan's {planned_m:g} m, so that {whom} "
            f"fits under the ceiling of {ceiling_m:g} m"
        )
    else:
        draft.note(f"`altitude` is {planned_m:g} m, the plan's highest waypoint")
    return mission.model_copy(update={"altitude": altitude_m, "ceiling": ceiling_m})


def _raised(goal: Goal, by_m: float | None) -> Goal:
    """The goal with `by_m` added to all its heights, or with no heights if `by_m` is None."""

    def raised(heights: tuple[float, ...]) -> tuple[float, ...]:
        return () if by_m is None else tuple(round(height + by_m, 3) for height in heights)

    changes: dict[str, Any] = {"frame": None} if by_m is None else {}
    if goal.height is not None:
        (changes["height"],) = raised((goal.height,)) or (None,)
    if goal.line:
        changes["line"] = tuple((*point[:2], *raised(point[2:])) for point in goal.line)
    return goal.model_copy(update=changes)


def _heights_over_ground(mission: Mission, goal: Goal) -> list[float]:
    points = goal.line or goal.outline
    heights = ((*point[2:], goal.height)[0] for point in points)
    return [
        height - (mission.ground_at(*point[:2]) if goal.frame == "origin" else 0.0)
        for point, height in zip(points, heights, strict=True)
        if height is not None
    ]

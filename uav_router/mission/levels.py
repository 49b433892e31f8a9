"""Flight levels and safety margins, and whether each vehicle gets a level of its own.

A level is a height in metres above the mission's smoothed ground (see `mission.surface`).
"""

import math
from functools import lru_cache

from uav_router.mission.model import ByIdentity, Mission
from uav_router.mission.places import Goal, Obstacle, Point

LOWEST_M = 1.0  # the least height of a goal above the ground
HEIGHT_TRACKING_M = 0.5  # how far a vehicle may stray from the height of its setpoint
# The most tracking error expected at a goal or a pad, where a vehicle is slow. Any part of
# `tracking_m` above this is treated as position error.
SLOW_TRACKING_M = 1.5
BLEND_SHARE = 1 / 3  # of the tracking allowance: extra room for rounding corners


def path_margin_m(mission: Mission) -> float:
    """How far paths keep from obstacles and from the area's edge."""
    return mission.clearance + mission.position_error.level + (1 + BLEND_SHARE) * mission.tracking_m


def sideways_error_m(mission: Mission) -> float:
    """How far, horizontally, a vehicle may truly be from a place where it senses itself."""
    return mission.position_error.level + max(mission.tracking_m - SLOW_TRACKING_M, 0.0)


def error_at_m(mission: Mission, goal: Goal) -> float:
    """How far a vehicle may truly be from the goal when it senses itself exactly there."""
    height_m = 0.0 if goal.height is None and goal.is_a_point else mission.position_error.height
    return math.hypot(sideways_error_m(mission), height_m)


def sure_radius_m(mission: Mission, goal: Goal) -> float:
    """How near the goal a vehicle must sense itself for a visit to count.

    This is `goal_radius` less the position error, so that the vehicle is truly within
    `goal_radius`. If that is too tight to fly, a larger radius is returned, without the guarantee.
    """
    error_m = error_at_m(mission, goal)
    # A vehicle cannot hold its setpoint more closely than this while its position estimate drifts.
    least_m = max(0.75, error_m / 3)
    return max(mission.goal_radius - error_m, min(mission.goal_radius, least_m))


def worst_miss_m(mission: Mission, goal: Goal) -> float:
    """The furthest that a vehicle may truly be from the goal when its visit counts."""
    return error_at_m(mission, goal) + sure_radius_m(mission, goal)


def ample_goal_radius_m(error_m: float) -> float:
    """A `goal_radius` that leaves room to reach a goal despite a position error of `error_m`."""
    return math.ceil(10 * (error_m + max(1.0, error_m / 2))) / 10


def ground_level(mission: Mission, point: Point) -> float:
    """The level of the ground itself: 0, or less where the surface is lifted above it."""
    return mission.ground_at(*point) - mission.surface.height_at(*point)


def height_over_ground(mission: Mission, goal: Goal) -> float | None:
    if goal.height is None or goal.frame != "origin":
        return goal.height
    return goal.height - mission.ground_at(goal.x, goal.y)


def clear_level(mission: Mission, obstacle: Obstacle) -> float | None:
    """The lowest level at which the obstacle may be flown over.

    None if it has no height, or that level does not fit under the ceiling.
    """
    if obstacle.height is None:
        return None
    level = obstacle.height + mission.clearance + HEIGHT_TRACKING_M + mission.height_error_m
    level += mission.surface.steepest * (mission.clearance + mission.tracking_m)
    return level if level <= mission.top_level_m else None


def keeps_apart(mission: Mission) -> bool:
    """Whether there are several vehicles, and a `separation` to keep between them."""
    return bool(mission.separation) and len(mission.vehicles) > 1


def cruise_level(mission: Mission, vehicle: int) -> float:
    """The level at which the vehicle travels by default: its own level, or else `altitude`."""
    return mission.altitude if why_no_own_levels(mission) else mission.height(vehicle)


def highest_level(mission: Mission) -> float:
    """The highest level at which any vehicle may cruise."""
    return (
        mission.ceiling if why_no_own_levels(mission) else mission.height(len(mission.vehicles) - 1)
    )


def why_no_own_levels(mission: Mission) -> str:
    """Why the vehicles cannot each keep to a level of their own; empty if they can.

    With their own levels, they need no radio to stay apart.
    """
    return _why_no_own_levels(ByIdentity(mission))


@lru_cache(maxsize=4)
def _why_no_own_levels(key: ByIdentity) -> str:
    mission = key.mission
    if any(goal.height is not None for goal in mission.goals):
        return "its goals have heights"
    if any(goal.speed or not goal.is_a_point for goal in mission.goals):
        return "it has lines, or goals with a speed"
    if any(
        (clear_level(mission, obstacle) or 0) > mission.altitude for obstacle in mission.obstacles
    ):
        return "vehicles may climb over its obstacles"
    count = len(mission.vehicles)
    if (top_m := mission.height(count - 1)) > mission.top_level_m + 1e-9:
        return f"{count} vehicles would need heights up to {top_m:g} m, which the ceiling forbids"
    return ""

"""How far apart pads must be, and finding some near home for vehicles that have none."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from uav_router.mission.model import Mission
from uav_router.mission.places import Point

_CLOSEST_M = 1.0
ROTOR_REACH = 1.7  # centre to rotor tip, in arm lengths, if a quadrotor's rotors almost touch
TOUCHDOWN_M = 0.5  # how far from its setpoint a vehicle may come down


def free_pad_spacing(separation_m: float, tracking_m: float) -> float:
    """The metres between pads at which vehicles climb and land without waiting for each other."""
    return 2 * (separation_m + 2 * tracking_m) + 2


def why_too_close(mission: Mission, pads: Sequence[Point], vehicle: int, error_m: float) -> str:
    """Why the vehicle's pad is too near another to land on safely; empty if it is not.

    `error_m` is the vehicle's horizontal position error.
    """
    for other, pad in enumerate(pads if mission.finish != "stop" else ()):
        arms_m = mission.airframe(vehicle).arm_m + mission.airframe(other).arm_m
        least_m = math.ceil(10 * (ROTOR_REACH * arms_m + TOUCHDOWN_M + error_m)) / 10
        if other != vehicle and (apart_m := math.dist(pads[vehicle], pad)) < least_m:
            allowing = f", with a `position_error` of {error_m:g} m" * bool(error_m)
            return (
                f"its pad is {apart_m:.2f} m from that of {mission.vehicles[other].id}, too close "
                f"to land on safely{allowing}; put them {least_m:g} m apart or more"
            )
    return ""


def find_pads(
    count: int,
    home: Point,
    ground: shapely.Geometry,
    taken: list[Point],
    goals: list[Point],
    spacing_m: float,
    *,
    home_is_a_pad: bool,
) -> list[Point] | None:
    """Positions for `count` pads in `ground`, as near home as possible; None if they do not fit.

    They keep `spacing_m` from each other and from `taken`, and half of it from goals. Where there
    is no room for that, the distance from goals is given up first, and then the spacing is reduced.
    """
    pieces = [piece for piece in shapely.get_parts(ground) if not piece.is_empty]
    if not pieces:
        return None
    # Only the piece that home is in: another may be cut off from the goals.
    piece = min(pieces, key=shapely.Point(home).distance)
    shapely.prepare(piece)
    nearest = shapely.shortest_line(piece, shapely.Point(home)).coords[0]
    first = [home] if home_is_a_pad and piece.intersects(shapely.Point(home)) else []
    goal_tree = shapely.STRtree(shapely.points(np.reshape(goals, (-1, 2))))
    while spacing_m >= _CLOSEST_M:
        reach_m = spacing_m * (2 + math.sqrt(count + len(taken)))
        for avoid_goals, scale in ((True, 1), (False, 1), (False, 4)):
            points = _lattice(nearest, scale * reach_m, spacing_m / 2 + 0.01)
            points = points[shapely.intersects_xy(piece, *points.T)]
            if avoid_goals:
                discs = shapely.buffer(shapely.points(points), spacing_m / 2, quad_segs=4)
                points = np.delete(points, goal_tree.query(discs, "intersects")[0], axis=0)
            pads = first + _spread(points, taken + first, count - len(first), spacing_m)
            if len(pads) == count:
                return pads
        spacing_m *= 0.75
    return None


def _lattice(centre: Point, reach_m: float, step_m: float) -> np.ndarray:
    """The points of a triangular lattice, sorted by distance from the centre."""
    steps = math.ceil(reach_m / step_m)
    across, up = (axis.ravel() for axis in np.mgrid[-steps : steps + 1, -steps : steps + 1])
    order = np.argsort(across**2 + across * up + up**2, kind="stable")
    offsets = np.column_stack([across + up / 2, up * math.sqrt(3) / 2])[order]
    return (np.array(centre) + step_m * offsets).round(3) + 0.0


def _spread(points: np.ndarray, taken: list[Point], count: int, spacing_m: float) -> list[Point]:
    for pad in taken:
        points = points[np.hypot(*(points - pad).T) >= spacing_m]
    chosen: list[Point] = []
    while len(points) and len(chosen) < count:
        chosen.append((float(points[0, 0]), float(points[0, 1])))
        points = points[np.hypot(*(points - points[0]).T) >= spacing_m]
    return chosen

"""The levels along a path: the shortest profile that clears the obstacles beneath it."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np
import shapely

from uav_router.mission.places import Point, Point3

Hump = tuple[shapely.Polygon, float]  # a footprint, and the level that clears it
Profile = list[tuple[float, float]]  # metres along the path, and the level there


def draped(path: Sequence[Point], start: float, end: float, humps: Sequence[Hump]) -> list[Point3]:
    """The shortest line from level `start` to level `end` that clears every hump."""
    marks = marks_of(path)
    needed = [(0.0, start), (marks[-1], end)]
    for (a, b), mark in zip(pairwise(path), marks, strict=False):
        for footprint, level in humps:
            crossing = shapely.get_coordinates(footprint.intersection(shapely.LineString([a, b])))
            needed += [(min(mark + math.dist(a, p), marks[-1]), level) for p in crossing.tolist()]
    hull: Profile = []
    for place in dict(sorted(needed)).items():  # the highest level at each distance is kept
        while len(hull) > 1 and _turns_up(hull[-2], hull[-1], place):
            hull.pop()
        hull.append(place)
    return lifted(path, [(0.0, start), *hull, (marks[-1], end)])


def lifted(path: Sequence[Point], profile: Profile) -> list[Point3]:
    """The path in 3D at the profile's levels, with a point at each corner of path or profile."""
    marks, (xs, ys) = marks_of(path), zip(*path, strict=True)
    places = profile[:1]
    for (from_m, from_level), (to_m, to_level) in pairwise(profile):
        rise = (to_level - from_level) / max(to_m - from_m, 1e-9)
        inner = (mark for mark in marks if from_m + 1e-3 < mark < to_m - 1e-3)
        places += [
            *((mark, from_level + rise * (mark - from_m)) for mark in inner),
            (to_m, to_level),
        ]
    along, levels = zip(*places, strict=True)
    east, north = (np.interp(along, marks, values).tolist() for values in (xs, ys))
    return list(zip(east, north, levels, strict=True))


def marks_of(path: Sequence[Point]) -> list[float]:
    """The distance along the path to each of its points."""
    return list(accumulate((math.dist(a, b) for a, b in pairwise(path)), initial=0.0))


def _turns_up(a: Point, b: Point, c: Point) -> bool:
    return (b[0] - a[0]) * (c[1] - a[1]) >= (b[1] - a[1]) * (c[0] - a[0])

"""The lines that cover a survey: parallel ones, and short ones along obstacles."""

import math
from itertools import pairwise

import numpy as np
import shapely
from shapely.affinity import rotate

from uav_router.mission.places import Goal

SLIVER = 0.02  # as a share of the spacing: a strip this narrow at the edge gets no line
# Gaps beside obstacles get extra lines until together they are at most this share of the field.
LEFT_UNCOVERED = 0.004
# A line may stop short of each end of its strip, by up to half a spacing, if the tip beyond it is
# at most this share of the strip's area. The camera sees most of that from the line's end.
TIP = 0.005
SHORTEST_M = 1.0


def field_of(goal: Goal) -> shapely.Polygon:
    return shapely.Polygon(goal.survey, goal.holes)


def parallel_lines(
    field: shapely.Geometry, spacing_m: float, angle_deg: float, tips: bool = True
) -> list[shapely.LineString]:
    """The centre lines of parallel strips that cover the field. `angle_deg` is their bearing.

    If `tips` is false, each line stops a little short of its strip's ends (see `TIP`).
    """
    upright = rotate(field, angle_deg, origin=(0, 0))  # the lines now run north
    west, south, east, north = upright.bounds
    count = max(math.ceil((east - west) / spacing_m - SLIVER), 1)
    middles = (west + east) / 2 + spacing_m * (np.arange(count) - (count - 1) / 2)
    half_m = spacing_m / 2 - 1e-3
    strips = shapely.box(middles - half_m, south - 1, middles + half_m, north + 1)
    lines = []
    for x, inside in zip(middles.tolist(), shapely.intersection(strips, upright), strict=True):
        spans: list[list[float]] = []
        for low, high in sorted(p.bounds[1::2] for p in shapely.get_parts(inside) if p.area):
            if spans and low <= spans[-1][1] + spacing_m:  # a short gap is cheaper to fly across
                spans[-1][1] = max(high, spans[-1][1])
            else:
                spans.append([low, high])
        spans = spans if tips else [_without_tips(inside, a, b, spacing_m) for a, b in spans]
        lines += [[(x, low), (x, max(high, low + SHORTEST_M))] for low, high in spans]
    return list(rotate(shapely.MultiLineString(lines), -angle_deg, origin=(0, 0)).geoms)


def _without_tips(
    strip: shapely.Geometry, low: float, high: float, spacing_m: float
) -> list[float]:
    west, _, east, _ = strip.bounds
    cuts_m = np.linspace(0, min(spacing_m / 2, (high - low) / 4), 9)[1:]
    most_m2 = TIP * strip.intersection(shapely.box(west, low, east, high)).area
    tips = shapely.box(west, low, east, low + cuts_m), shapely.box(west, high - cuts_m, east, high)
    fits = (shapely.area(shapely.intersection(strip, boxes)) <= most_m2 for boxes in tips)
    below_m, above_m = (float(cuts_m[fit].max(initial=0)) for fit in fits)
    return [low + below_m, high - above_m]


def covering_lines(
    field: shapely.Geometry, spacing_m: float, angle_deg: float, flyable: shapely.Geometry
) -> list[shapely.LineString]:
    """Lines inside `flyable` that cover the field.

    They are the parallel lines clipped to `flyable`, plus lines along its edge where clipping
    leaves gaps.
    """
    parallel = parallel_lines(field, spacing_m, angle_deg, tips=False)
    lines = [part for cut in shapely.intersection(parallel, flyable) for part in lines_in(cut)]
    if sum(line.length for line in lines) > sum(line.length for line in parallel) - 1e-3:
        return lines
    lost = uncovered(field, lines, spacing_m).difference(uncovered(field, parallel, spacing_m))
    gaps = sorted(shapely.get_parts(lost), key=lambda gap: -gap.area)
    left_m2, beside = sum(gap.area for gap in gaps), []
    for gap in gaps:
        if left_m2 > LEFT_UNCOVERED * field.area:
            left_m2 -= gap.area
            beside.append(gap.buffer(spacing_m / 2))
    edges = flyable.boundary.intersection(shapely.union_all(beside))
    return lines + lines_in(shapely.line_merge(shapely.MultiLineString(lines_in(edges, 0.0))))


def uncovered(
    field: shapely.Geometry, lines: list[shapely.LineString], spacing_m: float
) -> shapely.Geometry:
    """The part of the field that is more than half a spacing from every line."""
    return field.difference(shapely.union_all(shapely.buffer(lines, spacing_m / 2 + 0.01)))


def lines_in(shape: shapely.Geometry, shortest_m: float = 0.9 * SHORTEST_M) -> list:
    parts = (part for part in shapely.get_parts(shape) if isinstance(part, shapely.LineString))
    return [part for part in parts if part.length > shortest_m]


def edge_bearings(field: shapely.Geometry, most: int) -> list[float]:
    """The compass bearings of the `most` longest sides of the field's convex hull.

    A survey along one of them often needs the fewest lines.
    """
    sides = sorted(pairwise(field.convex_hull.exterior.coords), key=lambda s: -math.dist(*s))
    return [math.degrees(math.atan2(b[0] - a[0], b[1] - a[1])) % 180 for a, b in sides[:most]]

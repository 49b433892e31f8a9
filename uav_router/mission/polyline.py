"""Lines of several points in 3D, as arrays with a row for each point."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def distances_along(points: Array) -> Array:
    """The distance along the line from its start to each point."""
    return np.concatenate([[0.0], np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum()])


def points_at(points: Array, metres: Array) -> Array:
    marks = distances_along(points)
    return np.column_stack([np.interp(metres, marks, values) for values in points.T])


def piece(points: Array, from_m: float, to_m: float) -> Array:
    marks = distances_along(points)
    inner = marks[(marks > from_m + 1e-2) & (marks < to_m - 1e-2)]
    return points_at(points, np.concatenate([[from_m], inner, [to_m]]))


def sampled(points: Array, step_m: float) -> Array:
    """The line with points added, so that none is more than `step_m` from the next."""
    marks = distances_along(points)
    even = np.linspace(0, marks[-1], int(np.ceil(marks[-1] / step_m)) + 1)
    return points_at(points, np.union1d(marks, even))


def off_segment(points: Array, a: Array, b: Array) -> Array:
    """How far each point is from the line segment between `a` and `b`."""
    along = b - a
    shares = ((points - a) @ along / max(float(along @ along), 1e-12)).clip(0, 1)
    return np.linalg.norm(points - a - shares[:, None] * along, axis=1)


def simplified(points: Array, within_m: float) -> Array:
    """The line simplified by Douglas-Peucker in 3D. Shapely's version works in 2D only."""
    kept, spans = {0, len(points) - 1}, [(0, len(points) - 1)]
    while spans:
        first, last = spans.pop()
        off_m = off_segment(points[first : last + 1], points[first], points[last])
        if off_m.max() > within_m:
            corner = first + int(off_m.argmax())
            kept.add(corner)
            spans += [(first, corner), (corner, last)]
    return points[sorted(kept)]

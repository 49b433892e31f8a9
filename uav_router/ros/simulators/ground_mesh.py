"""A mission's ground as a mesh, for Gazebo to show and to land on."""

import math
from collections.abc import Callable
from pathlib import Path

import numpy as np

from uav_router.mission.ground import Ground
from uav_router.mission.places import Point

MOST_STEPS = 120  # along a side; the physics tests every triangle near a vehicle at each step
BEYOND_M = 20.0


def heights_of(ground: Ground) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """x, y and z on a grid that reaches a little past the area."""
    west, south, east, north = np.add(ground.bounds, (-BEYOND_M, -BEYOND_M, BEYOND_M, BEYOND_M))
    counts = (
        min(math.ceil(2 * side / ground.cell_m), MOST_STEPS) + 1
        for side in (east - west, north - south)
    )
    x, y = np.meshgrid(
        np.linspace(west, east, next(counts)), np.linspace(south, north, next(counts))
    )
    return x, y, ground.height_at(x, y)


def write_mesh(ground: Ground, place: Callable[[float, float], Point], path: Path) -> None:
    """Writes the ground as a Wavefront OBJ, with the vertex normals that Gazebo's physics needs."""
    x, y, z = heights_of(ground)
    to_north, to_east = np.gradient(z, y[:, 0], x[0])
    normals = np.dstack([-to_east, -to_north, np.ones_like(z)]).reshape(-1, 3)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    places = zip(map(place, x.ravel().tolist(), y.ravel().tolist()), z.ravel(), strict=True)
    lines = [f"v {east:.3f} {north:.3f} {up:.3f}" for (east, north), up in places]
    lines += [f"vn {a:.3f} {b:.3f} {c:.3f}" for a, b, c in normals]
    width = x.shape[1]
    for first in (np.arange(x.size).reshape(x.shape)[:-1, :-1] + 1).ravel().tolist():
        for corners in (
            (first, first + 1, first + width + 1),
            (first, first + width + 1, first + width),
        ):
            lines.append("f " + " ".join(f"{corner}//{corner}" for corner in corners))
    path.write_text("\n".join(lines) + "\n", encoding="ascii")

"""The geofence that PX4 should hold for a mission, and what it cannot cover."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from uav_router.files.wording import counted
from uav_router.mission.geofence import Fence, fences_of, fitted
from uav_router.mission.levels import clear_level
from uav_router.mission.model import Mission
from uav_router.mission.zones import obstacle_shape

MOST_POINTS = 64
FEWEST_POINTS = 16  # the limit of boards with little memory, on PX4 1.15


class Geofence(NamedTuple):
    fences: list[Fence]
    gaps: list[str]  # warnings about what the geofence does not protect

    def is_held(self, held: Sequence[Fence]) -> bool:
        """Whether `held`, as read from PX4, is this geofence. MAVLink rounds to 1e-7 degrees."""
        return len(held) == len(self.fences) and all(
            (a.keep_in, len(a.points)) == (b.keep_in, len(b.points))
            and abs(a.radius_m - b.radius_m) < 0.01
            and np.allclose(a.points, b.points, rtol=0, atol=3e-7)
            for a, b in zip(held, self.fences, strict=True)
        )


def geofence_of(mission: Mission, most_points: int = MOST_POINTS) -> Geofence:
    area = shapely.Polygon(mission.area)
    inside = [o for o in mission.obstacles if obstacle_shape(o).intersects(area)]
    closed = [obstacle for obstacle in inside if clear_level(mission, obstacle) is None]
    fit, gaps = fitted(mission, closed, most_points), []
    if low := len(inside) - len(closed):
        gaps.append(
            f"the geofence leaves out {counted(low, 'obstacle')} that may be flown over, since a "
            "fence has no top"
        )
    if fit.left_out:
        gaps.append(
            f"PX4 stores {most_points} fence points, so the geofence leaves out "
            f"{counted(fit.left_out, 'obstacle')} of {len(closed)}. Those nearest to the pads and "
            "goals come first"
        )
    if fit.slack_m:
        gaps.append(
            f"PX4 stores {most_points} fence points, so the geofence lies up to "
            f"{fit.slack_m:.1f} m outside the area or inside an obstacle"
        )
    return Geofence(fences_of(mission, fit.area, fit.obstacles), gaps)

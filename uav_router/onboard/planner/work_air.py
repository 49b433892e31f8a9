"""The air that other vehicles will need for their lines, which a way to and from work avoids.

A way is held until it has been flown, so its last part, the way home, is held longest. If that
crossed a survey at the survey's height, it would delay the vehicle that flies there.
"""

from collections.abc import Collection, Sequence

import numpy as np

from uav_router.airspace.messages import Air
from uav_router.airspace.vehicle_map import VehicleMap
from uav_router.airspace.volumes import air_along, conflict
from uav_router.mission import polyline
from uav_router.mission.places import Point3, Stretch


class WorkAir:
    def __init__(self, vehicle_map: VehicleMap, own: Collection[int], done: int) -> None:
        self._site, self._spacing = vehicle_map.site, vehicle_map.standing.spacing
        self._stretches = [
            part
            for number, part in vehicle_map.goals.items()
            if isinstance(part, Stretch) and number not in own and not done >> number & 1
        ]
        self._middles = np.array([(s.x, s.y) for s in self._stretches]).reshape(-1, 2)
        self._reach_m = np.array([s.length_m / 2 for s in self._stretches]) + self._spacing.level_m

    def crossed_by(self, path: Sequence[Point3]) -> list[Air]:
        """The air of the others' stretches near a path, if the path conflicts with any; else empty.

        Stretches at the path's two ends cannot be avoided, and are left out.
        """
        if not self._spacing.level_m or not self._stretches:
            return []
        corners = np.array(path)[:, :2]
        off_m = np.min(
            [
                polyline.off_segment(self._middles, a, b)
                for a, b in zip(corners, corners[1:] if len(corners) > 1 else corners, strict=False)
            ],
            axis=0,
        )
        ends = [
            air_along([end, (*end[:2], self._site.travel_level(end[2]))])
            for end in (path[0], path[-1])
        ]
        near = (self._stretches[index] for index in np.flatnonzero(off_m < self._reach_m))
        airs = [air_along(self._site.path_of(stretch)) for stretch in near]
        airs = [air for air in airs if not any(conflict(self._spacing, air, end) for end in ends)]
        way = air_along(path)
        return airs if any(conflict(self._spacing, air, way) for air in airs) else []

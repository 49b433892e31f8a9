"""Parameters and geofences as files that QGroundControl loads."""

import json
from collections.abc import Sequence
from pathlib import Path

from uav_router.files.atomic import write_atomically
from uav_router.mission.geofence import Fence, geofence_document
from uav_router.ros.px4.setup.parameters import Values
from uav_router.ros.px4.setup.transfers import parameter_type

_PX4, _QUADROTOR = 12, 2


def write_parameters(file: Path, values: Values, system: int = 1) -> None:
    rows = [
        f"{system}\t1\t{name}\t{value:.10g}\t{parameter_type(value)}"
        for name, value in values.items()
    ]
    head = ["# PX4 parameters, written by uav_router", "# System Component Name Value Type"]
    write_atomically(file, "".join(f"{line}\n" for line in (*head, *rows)))


def write_geofence(file: Path, fences: Sequence[Fence]) -> None:
    """A plan with no mission items."""
    plan = {
        "fileType": "Plan",
        "version": 1,
        "groundStation": "uav_router",
        "mission": {
            "version": 2,
            "firmwareType": _PX4,
            "vehicleType": _QUADROTOR,
            "plannedHomePosition": [*fences[0].points[0], 0],
            "items": [],
        },
        "geoFence": geofence_document(fences),
        "rallyPoints": {"version": 2, "points": []},
    }
    write_atomically(file, json.dumps(plan, indent=2) + "\n")

"""Parameters and geofences as files that QGroundControl loads."""

import json
from collections.abc import Sequence
from pathlib import Path

from uav_router.files.atomic import write_atomically
from uav_router.mission.geofence import Fence
from uav_router.mission.writers.plan import plan_of
from uav_router.ros.px4.setup.parameters import Values
from uav_router.ros.px4.setup.transfers import parameter_type


def write_parameters(file: Path, values: Values, system: int = 1) -> None:
    rows = [
        f"{system}\t1\t{name}\t{value:.10g}\t{parameter_type(value)}"
        for name, value in values.items()
    ]
    head = ["# PX4 parameters, written by uav_router", "# System Component Name Value Type"]
    write_atomically(file, "".join(f"{line}\n" for line in (*head, *rows)))


def write_geofence(file: Path, fences: Sequence[Fence]) -> None:
    """Writes a QGroundControl .plan that has these fences and no mission items."""
    plan = plan_of([*fences[0].points[0], 0], fences, items=[])
    write_atomically(file, json.dumps(plan, indent=2) + "\n")

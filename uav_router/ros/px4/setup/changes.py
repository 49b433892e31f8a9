"""Making a PX4 safe for a mission. Each step can be repeated after a link that dropped."""

from collections.abc import Iterator
from itertools import count
from pathlib import Path

from uav_router.errors import InputError
from uav_router.mission.names import ros_name
from uav_router.ros.px4.setup import files, transfers
from uav_router.ros.px4.setup.audit import RELEASE, Audit
from uav_router.ros.px4.setup.connection import Connection
from uav_router.ros.px4.setup.fence import FEWEST_POINTS, geofence_of
from uav_router.ros.px4.setup.parameters import Job


def refuse_if_unfit(px4: Connection, found: Audit) -> None:
    if RELEASE in found.unsafe:
        raise InputError(f"nothing was changed: {found.unsafe[RELEASE]}")
    _refuse_armed(px4)


def apply(px4: Connection, job: Job, found: Audit, folder: Path) -> Iterator[str]:
    """Sets the parameters and geofence, and yields a line of text after each step.

    The old values and the old geofence are saved in `folder` first.
    """
    parameter_file, fence_file = _unused_names(folder, ros_name(job.mission, job.vehicle))
    if found.changes:
        old = {name: found.values[name] for name in found.changes}
        files.write_parameters(parameter_file, old, px4.system)
        yield f"Saved the old values in {parameter_file}"
    if found.fences and not found.holds_geofence:
        files.write_geofence(fence_file, found.fences)
        yield f"Saved the old geofence in {fence_file}"
    for name, value in found.changes.items():
        _refuse_armed(px4)
        transfers.write_parameter(px4, name, value)
        yield f"Sent {name} = {value:g}"
    transfers.store_parameters(px4)
    if not found.holds_geofence:
        _refuse_armed(px4)
        try:
            transfers.write_fences(px4, geofence_of(job.mission).fences)
        except transfers.NoRoom:
            transfers.write_fences(px4, geofence_of(job.mission, FEWEST_POINTS).fences)
        yield "Sent the geofence"


def _refuse_armed(px4: Connection) -> None:
    if px4.armed:
        raise InputError(f"{px4.address}: the vehicle is armed; disarm it first")


def _unused_names(folder: Path, name: str) -> list[Path]:
    """Unused paths for the backups of the parameters and the geofence.

    They are numbered, so that running again cannot overwrite the original values.
    """
    pairs = (
        [folder / f"{name}.before-{number}.{kind}" for kind in ("params", "plan")]
        for number in count(1)
    )
    return next(pair for pair in pairs if not any(file.exists() for file in pair))

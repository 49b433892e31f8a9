"""`uav-router prepare`: PX4's parameters and geofence, checked and set for a mission."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from uav_router.cli.options import add_mission_options, mission_from, refuse_existing
from uav_router.errors import InputError
from uav_router.files.wording import counted, listed, printable

if TYPE_CHECKING:
    from uav_router.ros.px4.setup.audit import Audit
    from uav_router.ros.px4.setup.connection import Connection
    from uav_router.ros.px4.setup.parameters import Job


def add_to(commands: argparse._SubParsersAction) -> None:
    summary = "check a vehicle's PX4 parameters and geofence for a mission, or set them"
    parser = commands.add_parser(
        "prepare", help=summary, description=f"{summary}. Exit status 1 if any is unsafe."
    )
    add_mission_options(parser)
    parser.add_argument("--vehicle", required=True, metavar="ID", help="its id in the mission")
    parser.add_argument(
        "--mavlink",
        metavar="LINK",
        help="a serial device such as /dev/ttyACM0 or /dev/ttyUSB0,57600, or an address such as "
        "udpin:127.0.0.1:14540. Without it, files for QGroundControl are written",
    )
    parser.add_argument(
        "--apply", action="store_true", help="save the old values, set safe ones and read them back"
    )
    parser.add_argument(
        "--out", default=".", metavar="DIR", help="a folder for the files (default: this one)"
    )
    parser.add_argument(
        "--keys", type=Path, metavar="DIR", help="from `uav-router keys`, if it is to fly with them"
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from uav_router.mission.names import ros_name, vehicle_number
    from uav_router.ros.nodes.wiring.discovery import stated_domain
    from uav_router.ros.px4.setup.audit import audit
    from uav_router.ros.px4.setup.connection import connected
    from uav_router.ros.px4.setup.parameters import Job
    from uav_router.ros.security.host_keys import open_keys

    mission = mission_from(args)
    if mission.origin is None:
        raise InputError(
            f"{args.mission}: a geofence is in latitude and longitude; add `origin: {{lat: ..., "
            "lon: ...}` to say where x = y = 0 is"
        )
    vehicle, domain = vehicle_number(mission, args.vehicle), stated_domain()
    keys = args.keys and open_keys(args.keys, ros_name(mission, vehicle), domain or 0)
    job = Job(mission, vehicle, domain, keys.px4_namespace if keys else None)
    if args.mavlink is None:
        return _write_files(job, Path(args.out))
    with connected(args.mavlink) as px4:
        found = audit(px4, job)
        release = ".".join(map(str, found.release))
        _say(f"{args.vehicle}: PX4 {release}, system {px4.system}, on {args.mavlink}")
        if args.apply and found.unsafe:
            _list("was unsafe", list(found.unsafe.values()))
            found = _apply(px4, job, found, Path(args.out))
    _list("UNSAFE", list(found.unsafe.values()))
    _list("warning", found.warnings)
    if not found.unsafe:
        _say(f"Nothing that is checked is unsafe; {counted(len(found.warnings), 'warning')}.")
        return 0
    remedy = "Set what is left in a ground station" if args.apply else "--apply sets safe values"
    _say(f"{counted(len(found.unsafe), 'setting')} unsafe. {remedy}.")
    return 1


def _apply(px4: "Connection", job: "Job", found: "Audit", folder: Path) -> "Audit":
    from uav_router.report.folder import writable_folder
    from uav_router.ros.px4.setup.audit import audit
    from uav_router.ros.px4.setup.changes import apply, refuse_if_unfit
    from uav_router.ros.px4.setup.parameters import RULES

    refuse_if_unfit(px4, found)
    writable_folder(folder)
    try:
        for step in apply(px4, job, found, folder):
            _say(step)
        after = audit(px4, job)
    except InputError as error:
        raise InputError(
            f"{error}. The vehicle may be only partly prepared: do not fly it. Run this command "
            "again to finish, and then restart PX4"
        ) from None
    _say("Read everything back")
    if late := [rule.name for rule in RULES if rule.needs_restart and rule.name in found.changes]:
        _say(f"Restart PX4 before you fly: it reads {listed(late)} only when it starts.")
    return after


def _write_files(job: "Job", folder: Path) -> int:
    from uav_router.mission.names import ros_name
    from uav_router.report.folder import writable_folder
    from uav_router.ros.px4.setup import files
    from uav_router.ros.px4.setup.audit import mission_warnings
    from uav_router.ros.px4.setup.fence import geofence_of
    from uav_router.ros.px4.setup.parameters import safe_values

    name, geofence = ros_name(job.mission, job.vehicle), geofence_of(job.mission)
    parameter_file, fence_file = folder / f"{name}.params", folder / f"{name}.fence.plan"
    for file in (parameter_file, fence_file):
        refuse_existing(file)
    writable_folder(folder)
    files.write_parameters(parameter_file, safe_values(job))
    files.write_geofence(fence_file, geofence.fences)
    _list("warning", mission_warnings(job, geofence))
    _say(
        f"Parameters: {parameter_file}\nGeofence: {fence_file}\n"
        "No vehicle was checked or changed. Load both in QGroundControl and restart PX4, or give "
        "--mavlink. Leave out any parameter that your release lacks."
    )
    return 0


def _list(label: str, texts: list[str]) -> None:
    for text in texts:
        _say(f"  {label}: {text}")


def _say(text: str) -> None:
    print(printable(text), flush=True)

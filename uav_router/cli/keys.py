"""`uav-router keys`: DDS security for a fleet, with a folder to copy to each host."""

import argparse
from pathlib import Path

from uav_router.cli.options import add_mission_options, mission_from
from uav_router.files.wording import printable


def add_to(commands: argparse._SubParsersAction) -> None:
    summary = "make the keys with which only your ground station can command the fleet"
    parser = commands.add_parser(
        "keys", help=summary, description=f"{summary}, for the domain in ROS_DOMAIN_ID."
    )
    add_mission_options(parser)
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="a new folder")
    parser.add_argument(
        "--px4-namespace",
        action="append",
        default=[],
        type=_assignment,
        metavar="ID=NAME",
        help="of that vehicle's PX4 topics (default: uav_1 for the first, and so on)",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from uav_router.mission.names import ros_name
    from uav_router.ros.nodes.wiring.discovery import stated_domain
    from uav_router.ros.security.keystore import AUTHORITY, GROUND, px4_namespaces, write_keys

    mission, domain, out = mission_from(args), stated_domain(), args.out
    spaces = px4_namespaces(mission, dict(args.px4_namespace))
    write_keys(mission, spaces, domain or 0, out)
    lines = [f"Keys for ROS_DOMAIN_ID {domain or 0}" + ", since it is not set" * (domain is None)]
    lines += [
        f"  {out / ros_name(mission, vehicle)}: copy to {entry.id}, and launch with keys:=. "
        f"Its PX4 needs the namespace {space or '/'}"
        for vehicle, (entry, space) in enumerate(zip(mission.vehicles, spaces, strict=True))
    ]
    lines += [
        f"  {out / GROUND}: copy to the ground station, and source its setup.bash",
        f"  {out / AUTHORITY}: can make further keys, so keep it off the vehicles and the network",
    ]
    print("\n".join(map(printable, lines)))
    return 0


def _assignment(text: str) -> tuple[str, str]:
    vehicle_id, equals, name = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not ID=NAME, as in uav1=px4_1")
    return vehicle_id, name

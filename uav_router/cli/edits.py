"""`uav-router add-goal`, `cancel-goal`, `add-keep-out` and `down`: changes in flight."""

import argparse
import math
import re
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from uav_router.cli.fleet_access import join_fleet
from uav_router.cli.orders import report
from uav_router.errors import InputError
from uav_router.files.wording import printable

if TYPE_CHECKING:
    from uav_router.mission.edit import Edit
    from uav_router.mission.model import Mission
    from uav_router.mission.places import Point
    from uav_router.ros.ground.console import Console

ROLL_CALL_S = 10.0
LAST_CALL_S = 3.0  # how long `down` listens for the vehicle, in case it is still transmitting
POINT = "X,Y in metres east and north of the origin"


def add_to(commands: argparse._SubParsersAction) -> None:
    add = _parser(commands, "add-goal", "add a goal in flight", _add_goal)
    add.add_argument("id", metavar="ID", help="a name that no other goal has")
    add.add_argument("points", nargs=1, type=_pair, metavar="POINT", help=POINT)
    add.add_argument("--dwell", type=float, default=0.0, metavar="S", help="seconds to stay")
    add.add_argument("--height", type=float, metavar="M", help="above the ground (default: any)")
    add.add_argument("--heading", type=float, metavar="DEG", help="a compass bearing to hold there")
    down = _parser(commands, "down", "declare that a vehicle is out of the air for good", _down)
    down.add_argument("vehicle", metavar="VEHICLE", help="its air and its goals go to the others")
    cancel = _parser(commands, "cancel-goal", "cancel a goal in flight", _cancel_goal)
    cancel.add_argument("id", metavar="ID")
    zone = _parser(commands, "add-keep-out", "add a keep-out zone in flight", _add_keep_out)
    zone.add_argument(
        "points", nargs="+", type=_pair, metavar="POINT", help=f"a centre or the corners: {POINT}"
    )
    zone.add_argument("--radius", type=float, default=0.0, metavar="M", help="of a circle")
    for parser in (add, zone):
        parser.add_argument("--lat-lon", action="store_true", help="points are LAT,LON in degrees")
        parser._negative_number_matcher = re.compile(r"-\.?\d")  # so -5,10 is not an option


def _parser(
    commands: argparse._SubParsersAction, name: str, text: str, request: Callable[..., Any]
) -> argparse.ArgumentParser:
    description = f"{text.capitalize()}. One vehicle takes it, and tells the team."
    parser = commands.add_parser(name, help=text, description=description)
    parser.add_argument("--through", metavar="VEHICLE", help="default: the first that is heard")
    parser.set_defaults(run=run, request=request)
    return parser


def run(args: argparse.Namespace) -> int:
    if args.request is _add_keep_out and (
        len(args.points) == 2 or (len(args.points) == 1) != (args.radius != 0)
    ):
        raise InputError("give one point and --radius for a circle, or three or more corners")
    with join_fleet() as ground:
        edit, fleet = args.request(args, ground), ground.fleet
        vehicles = ground.vehicles([args.through] if args.through else [])

        def heard() -> list[int]:
            return [vehicle for vehicle in vehicles if fleet.members[vehicle].beat]

        ground.listen_until(heard, ROLL_CALL_S)
        if args.request is _down:
            (down,) = ground.vehicles([args.vehicle])
            ground.listen_until(lambda: fleet.members[down].state and down in heard(), LAST_CALL_S)
            if objection := fleet.objection_to_down(ground.listener.now(), down):
                print(printable(f"refused: {objection}"), file=sys.stderr)
                return 1
        return report(ground.submit(edit, fleet.taker_of(ground.listener.now(), edit, vehicles)))


def _add_goal(args: argparse.Namespace, ground: "Console") -> "Edit":
    from uav_router.mission.edit import add_goal

    (point,) = _in_metres(args, ground.mission)
    heading = None if args.heading is None else args.heading % 360
    return add_goal(_text(args.id), point, args.dwell, args.height, heading)


def _cancel_goal(args: argparse.Namespace, ground: "Console") -> "Edit":
    from uav_router.mission.edit import Edit, EditKind

    return Edit(EditKind.CANCEL_GOAL, _text(args.id))


def _add_keep_out(args: argparse.Namespace, ground: "Console") -> "Edit":
    from uav_router.mission.edit import Edit, EditKind

    corners = [value for point in _in_metres(args, ground.mission) for value in point]
    return Edit(EditKind.KEEP_OUT, values=(*corners, *([args.radius] if args.radius else [])))


def _down(args: argparse.Namespace, ground: "Console") -> "Edit":
    from uav_router.mission.edit import Edit, EditKind

    (vehicle,) = ground.vehicles([args.vehicle])
    return Edit(EditKind.DOWN, ground.mission.vehicles[vehicle].id)


def _text(argument: str) -> str:
    """Replaces bytes that are not UTF-8, which an argument may hold but a ROS string cannot."""
    return argument.encode(errors="replace").decode()


def _pair(text: str) -> "Point":
    try:
        first, second = map(float, text.split(","))
    except ValueError:
        first = second = math.nan
    if not math.isfinite(first + second):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not two numbers with a comma, as in 40,-12.5"
        )
    return first, second


def _in_metres(args: argparse.Namespace, mission: "Mission") -> list["Point"]:
    from uav_router.mission.frame import Frame

    if not args.lat_lon:
        return args.points
    if mission.origin is None:
        raise InputError("--lat-lon: the mission has no origin; give the points in metres")
    if any(abs(lat) > 90 or abs(lon) > 180 for lat, lon in args.points):
        raise InputError("--lat-lon: latitude comes first, within 90 degrees; longitude within 180")
    frame = Frame(mission.origin)
    return [frame.to_xy(lat, lon) for lat, lon in args.points]

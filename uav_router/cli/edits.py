"""`uav-router add-goal`, `cancel-goal` and `add-keep-out`: changes to a mission in flight."""

import argparse
import math
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from uav_router.cli.fleet_access import join_fleet
from uav_router.cli.orders import report
from uav_router.errors import InputError

if TYPE_CHECKING:
    from uav_router.mission.model import Mission, Point

ROLL_CALL_S = 10.0
POINT = "X,Y in metres east and north of the origin"


def add_to(commands: argparse._SubParsersAction) -> None:
    add = _parser(commands, "add-goal", "add a goal in flight", _add_goal)
    add.add_argument("id", metavar="ID", help="a name that no other goal has")
    add.add_argument("points", nargs=1, type=_pair, metavar="POINT", help=POINT)
    add.add_argument("--dwell", type=float, default=0.0, metavar="S", help="seconds to stay")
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
    parser.set_defaults(run=run, service=name.replace("-", "_"), request=request)
    return parser


def run(args: argparse.Namespace) -> int:
    if args.service == "add_keep_out" and (
        len(args.points) == 2 or (len(args.points) == 1) != (args.radius != 0)
    ):
        raise InputError("give one point and --radius for a circle, or three or more corners")
    with join_fleet() as ground:
        fields = args.request(args, ground.mission)
        vehicles = ground.vehicles([args.through] if args.through else [])

        def heard() -> list[int]:
            return [vehicle for vehicle in vehicles if ground.fleet.members[vehicle].beat]

        ground.listen_until(heard, ROLL_CALL_S)
        relay = ground.relay(args.service, (heard() or vehicles)[:1])
        return report(ground.ask(relay, **fields))


def _add_goal(args: argparse.Namespace, mission: "Mission") -> dict[str, Any]:
    ((x, y),) = _in_metres(args, mission)
    return {"id": _text(args.id), "x": x, "y": y, "dwell": args.dwell}


def _cancel_goal(args: argparse.Namespace, mission: "Mission") -> dict[str, Any]:
    return {"id": _text(args.id)}


def _add_keep_out(args: argparse.Namespace, mission: "Mission") -> dict[str, Any]:
    x, y = zip(*_in_metres(args, mission), strict=True)
    return {"x": x, "y": y, "radius": args.radius}


def _text(argument: str) -> str:
    """An argument may hold bytes that are no UTF-8, which a ROS string cannot."""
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

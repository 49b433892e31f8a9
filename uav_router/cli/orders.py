"""`uav-router start`, `pause`, `resume`, `return` and `land`, for some vehicles or all."""

import argparse
import sys
from collections.abc import Mapping
from typing import TYPE_CHECKING

from uav_router.cli.fleet_access import join_fleet
from uav_router.files.wording import printable
from uav_router.ros.security.host_keys import UNSECURED
from uav_router.ros.security.names import is_secured

if TYPE_CHECKING:
    from uav_router.ros.ground.console import Console
    from uav_router.ros.ground.orders import Answer, Relay

HELP = {
    "start": "let waiting vehicles arm and fly their mission",
    "pause": "make vehicles hold where they are",
    "resume": "go on after a pause, a return, a landing or a takeover",
    "return": "make vehicles give up their goals, fly home and land",
    "land": "make vehicles give up their goals and land on clear ground nearby",
}
ROLL_CALL_S = 15.0


def add_to(commands: argparse._SubParsersAction) -> None:
    for order, text in HELP.items():
        parser = commands.add_parser(
            order,
            help=text,
            description=f"{text.capitalize()}. Exit status 1 if one refuses or does not answer.",
        )
        parser.add_argument("vehicle", nargs="*", metavar="VEHICLE", help="ids (default: all)")
        parser.set_defaults(run=run, order=order)


def run(args: argparse.Namespace) -> int:
    with join_fleet() as ground:
        vehicles = ground.vehicles(args.vehicle)
        starts_all = args.order == "start" and not args.vehicle
        if starts_all:
            ground.listen_until(
                lambda: any(member.beat for member in ground.fleet.members), ROLL_CALL_S
            )
            vehicles = [vehicle for vehicle in vehicles if vehicle not in ground.fleet.down]
        relay = ground.relay(args.order, vehicles)
        if args.order == "start" and not (ground.is_simulated or is_secured()):
            print(UNSECURED, file=sys.stderr)
        if args.order == "start" and not _may_start(ground, relay):
            return 1
        return report(ground.ask(relay, ground.fleet.left_out_of_start() if starts_all else ()))


def report(answers: Mapping[str, "Answer"]) -> int:
    for vehicle_id, answer in answers.items():
        stream = sys.stdout if answer.success else sys.stderr
        print(printable(f"{vehicle_id}: {answer.message}"), file=stream)
    return 0 if all(answer.success for answer in answers.values()) else 1


def _may_start(ground: "Console", relay: "Relay") -> bool:
    """Waits up to ROLL_CALL_S for all of the relay's vehicles to be ready to start.

    If any is not, prints why and returns False, so that either all start or none does.
    """

    def refusals() -> dict[str, str]:
        return relay.objections(ground.fleet, ground.listener.now())

    ground.listen_until(lambda: not refusals(), ROLL_CALL_S)
    if refused := refusals():
        lines = [f"{vehicle_id}: {why}" for vehicle_id, why in refused.items()]
        print(printable("\n".join([*lines, "No vehicle was started."])), file=sys.stderr)
    elif ground.fleet.visited and ground.fleet.open_goals:
        print(
            f"note: this goes on with a flight that has {ground.fleet.progress()}", file=sys.stderr
        )
    return not refused

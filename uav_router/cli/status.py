"""`uav-router status`: the live table of a fleet."""

import argparse
import contextlib
import sys
import time

from uav_router.cli.fleet_access import join_fleet

ROLL_CALL_S = 5.0


def add_to(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser(
        "status",
        help="show a running fleet as a live table",
        description="Show each vehicle's phase, place, battery, wind and goals, until Ctrl-C.",
    )
    parser.add_argument(
        "--once", action="store_true", help="print one table; exit 1 if a vehicle is in trouble"
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    with join_fleet() as ground:
        import rich

        from uav_router.cli.fleet_display import fleet_display
        from uav_router.ros.ground.table import fleet_table

        def all_is_well() -> bool:
            now, members = ground.listener.now(), ground.fleet.members
            return all(
                m.assignment and not (m.trouble(now) or m.why_not_ready(now)) for m in members
            )

        if args.once:
            ground.listen_until(all_is_well, ROLL_CALL_S)
            rich.print(fleet_table(ground.fleet, ground.listener.now()))
            return 0 if all_is_well() else 1
        with (
            contextlib.suppress(KeyboardInterrupt),
            fleet_display(ground.listener, sys.stdout) as display,
        ):
            while True:
                display.update()
                time.sleep(0.25)
    return 0

"""`uav-router simulate`: fly a mission in the built-in simulator."""

import argparse
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from uav_router.cli.options import add_mission_options, mission_from
from uav_router.cli.outcome import print_outcome
from uav_router.cli.progress import flight_progress


def add_to(commands: argparse._SubParsersAction) -> None:
    summary = "fly a mission in the built-in simulator, which needs no ROS"
    parser = commands.add_parser("simulate", help=summary, description=summary)
    add_mission_options(parser)
    parser.add_argument(
        "--out",
        metavar="DIR",
        help="for the run's files; must not hold an earlier run (default: a new one in runs/)",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    mission = mission_from(args)

    from uav_router.mission.work import part_word
    from uav_router.report.folder import claim_folder, free_folder, write_run

    folder = claim_folder(args.out or free_folder(Path("runs", Path(args.mission).stem)))
    with (
        _on_stop_signals(signal.default_int_handler),
        flight_progress(part_word(mission)) as progress,
    ):
        from uav_router.sim.simulator import simulate

        result = simulate(mission, progress=progress)
    # The first Ctrl-C ends the simulation. A second must not interrupt the saving of the run.
    with _on_stop_signals(lambda *_: print("Saving the run first", file=sys.stderr)):
        folder = free_folder(folder)  # another run may have taken it meanwhile
        write_run(result, folder)
    return print_outcome(result, folder)


@contextmanager
def _on_stop_signals(handler: Any) -> Iterator[None]:
    before = {stop: signal.signal(stop, handler) for stop in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for stop, earlier in before.items():
            signal.signal(stop, earlier)

"""What the commands that read flight logs share."""

import argparse
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

from uav_router.files.wording import printable

if TYPE_CHECKING:
    from uav_router.calibration.motion import Motion


def add_logs(parser: argparse.ArgumentParser, columns: str) -> None:
    parser.add_argument(
        "logs",
        nargs="+",
        metavar="LOG",
        help=f"a PX4 .ulg, an ArduPilot .bin, a CSV file with {columns}, or a folder of them",
    )


def motions_from(
    args: argparse.Namespace, *, with_power: bool, notes: list[str]
) -> "Iterator[Motion]":
    from rich.console import Console
    from rich.progress import track

    from uav_router.calibration.log_files import log_paths, read_log
    from uav_router.calibration.motion import motion_of

    for path in track(
        log_paths(args.logs),
        "Reading logs",
        console=Console(stderr=True),
        transient=True,
        disable=not sys.stderr.isatty(),
    ):
        yield motion_of(read_log(path, with_power=with_power, notes=notes), notes)


def print_notes(notes: list[str]) -> None:
    for note in notes:
        print(f"note: {printable(note)}", file=sys.stderr)

"""The arguments and the log reading that `calibrate` and `predict` share."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from uav_router.files.wording import printable
from uav_router.vehicle.air import AIR_DENSITY, AIR_DENSITY_RANGE

if TYPE_CHECKING:
    from uav_router.calibration.motion import Motion


def add_logs(parser: argparse.ArgumentParser, columns: str) -> None:
    parser.add_argument(
        "logs",
        nargs="+",
        metavar="LOG",
        help=f"a PX4 .ulg, an ArduPilot .bin, a CSV file with {columns}, or a folder of them",
    )
    parser.add_argument(
        "--air-density",
        type=_air_density,
        default=AIR_DENSITY,
        metavar="KG_M3",
        help=f"where the logs were flown (default: {AIR_DENSITY}, as at sea level)",
    )


def _air_density(text: str) -> float:
    least, most = AIR_DENSITY_RANGE
    with suppress(ValueError):
        if least <= float(text) <= most:
            return float(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a density from {least} to {most} kg/m³")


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

"""The `uav-router` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from uav_router import __version__
from uav_router.errors import InputError
from uav_router.files.wording import printable

# Modules of this package, in the order of the help. Each has `add_to(commands)`.
COMMAND_MODULES = [
    "check",
    "simulate",
    "fly",
    "export",
    "study",
    "calibrate",
    "predict",
    "doctor",
    "prepare",
    "keys",
    "status",
    "console",
    "orders",
    "edits",
]

BAD_INPUT = 2
INTERRUPTED = 130
PIPE_CLOSED = 141


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="uav-router",
        description="Leaderless, energy-aware routing for teams of PX4 quadrotors.",
        epilog="Exit status: 0, done; 1, it ran and goals are left; 2, bad input or set-up.",
    )
    parser.add_argument("--version", action="version", version=f"uav-router {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in COMMAND_MODULES:
        import_module(f"uav_router.cli.{module}").add_to(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Escape characters that the terminal cannot encode, such as the ö in a name.
        sys.stdout.reconfigure(errors="backslashreplace")
    args = build_parser().parse_args(argv)
    try:
        status = args.run(args)
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        # The reader, such as `head`, has left. Python would complain again on its last flush.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except (InputError, OSError) as error:
        print(f"error: {printable(str(error))}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return INTERRUPTED

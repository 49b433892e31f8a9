"""The arguments that every command with a mission shares."""

import argparse
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from uav_router.errors import InputError
from uav_router.files.wording import printable

if TYPE_CHECKING:
    from uav_router.mission.model import Mission


def add_mission_options(
    parser: argparse.ArgumentParser,
    what: str = "a mission (YAML or JSON), .plan, .waypoints, GeoJSON, KML, KMZ, GPX or CSV",
) -> None:
    parser.add_argument("mission", metavar="MISSION", help=what)
    group = parser.add_argument_group("changes to the mission")
    group.add_argument(
        "--strategy",
        choices=("tour", "paper", "greedy"),
        help="how goals are divided and flown (default: tour)",
    )
    group.add_argument(
        "--vehicles",
        type=int,
        metavar="N",
        help="fly the first N vehicles, adding pads near home if there are fewer",
    )
    group.add_argument(
        "--airframe",
        metavar="NAME|FILE",
        help="for every vehicle: m100, x500, iris, sih, nano or an airframe file",
    )
    group.add_argument(
        "--wind",
        metavar="SPEED@FROM",
        help="simulated wind: 8@270 is 8 m/s from the west; also 4@paper, or a CSV file",
    )
    group.add_argument("--batteries", type=int, metavar="N", help="for every vehicle")
    group.add_argument(
        "--spacing",
        type=float,
        metavar="METRES",
        help="between the lines of a survey; makes a survey of a file that holds only a polygon",
    )
    group.add_argument(
        "--height", type=float, metavar="METRES", help="for surveys and goals that state none"
    )
    group.add_argument(
        "--points-only",
        action="store_true",
        help="take a plan's waypoints as loose goals, without its heights, lines and photos",
    )
    group.add_argument("--seed", type=int, metavar="N", help="repeats a simulation exactly")


def changes_from(args: argparse.Namespace) -> dict[str, Any]:
    """The options that change the mission, as keywords of `load_mission`."""
    names = ("strategy", "vehicles", "airframe", "wind", "seed", "batteries", "spacing", "height")
    return {name: getattr(args, name) for name in (*names, "points_only")}


def mission_from(args: argparse.Namespace, default_airframe: str | None = None) -> "Mission":
    """Loads the mission that the arguments describe.

    Notes on what was assumed or left out are printed to stderr.
    """
    from uav_router.mission.load import load_mission

    notes: list[str] = []
    mission = load_mission(
        args.mission,
        **changes_from(args),
        default_airframe=default_airframe,
        notes=notes,
    )
    for note in notes:
        print(f"note: {printable(note)}", file=sys.stderr)
    return mission


def refuse_existing(file: Path) -> None:
    if os.path.lexists(file):
        raise InputError(f"{file} exists, and is never overwritten; choose another --out")

"""`uav-router fly`: a mission on the ROS 2 nodes, in a simulator."""

import argparse
import contextlib
import filecmp
import io
import os
import signal
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from uav_router.cli.options import add_mission_options, mission_from
from uav_router.files.bundled import demo_mission
from uav_router.files.wording import printable

if TYPE_CHECKING:
    from uav_router.mission.model import Mission
    from uav_router.ros.launching.swarm import Swarm

POLL_S = 0.25


def add_to(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser(
        "fly",
        help="fly a mission on the ROS 2 nodes, in a simulator",
        description="Start a simulator and each vehicle's ROS 2 nodes, fly the mission, write "
        "the run's folder and stop everything.",
    )
    add_mission_options(parser)
    parser.add_argument("--out", required=True, metavar="DIR", help="a folder for the run's files")
    parser.add_argument(
        "--sim",
        choices=("auto", "builtin", "sih", "gz", "gazebo-classic"),
        default="auto",
        help="auto takes Gazebo, else PX4's SIH, else the built-in vehicle (default: auto)",
    )
    parser.add_argument("--wait", action="store_true", help="wait for `uav-router start`")
    parser.add_argument("--window", action="store_true", help="show Gazebo's window")
    parser.add_argument(
        "--speedup",
        type=float,
        default=1.0,
        metavar="TIMES",
        help="times real time, for Gazebo Harmonic and the built-in vehicle (default: 1)",
    )
    # For swarm.launch.py.
    parser.add_argument("--use-sim-time", action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("--status-file", type=Path, help=argparse.SUPPRESS)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    signalled: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        # SIGHUP stays ignored if it already is, as under nohup.
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda number, _: signalled.append(number))
    if args.status_file is None:
        status = _fly(args, lambda: bool(signalled))
        if status is None:
            raise KeyboardInterrupt
        return status
    launch = os.getppid()
    status = _fly(args, lambda: bool(signalled) or os.getppid() != launch)
    status = 1 if status is None else status
    with contextlib.suppress(FileNotFoundError):  # the launch has exited and deleted the folder
        args.status_file.write_text(str(status))
    return 0 if signalled else status


def _fly(args: argparse.Namespace, told_to_stop: Callable[[], bool]) -> int | None:
    """Returns the exit status, or None if told to stop before there was a flight to record."""
    from uav_router.ros.launching.installed import require_ros

    notes = io.StringIO()

    def load(default_airframe: str | None) -> "Mission":
        nonlocal notes
        notes = io.StringIO()  # the mission may be loaded twice; keep only the last load's notes
        with contextlib.redirect_stderr(notes):
            return mission_from(args, default_airframe)

    require_ros()
    from uav_router.cli.outcome import print_outcome
    from uav_router.report.folder import read_run
    from uav_router.ros.launching.swarm import Options, prepare

    out = Path(args.out)
    is_demo = args.wind is None and _is_demo(Path(args.mission))
    options = Options(
        out, args.sim, args.speedup, args.use_sim_time, not args.wait, args.window, is_demo
    )
    swarm = prepare(load, options)
    print(notes.getvalue() + printable("\n".join(swarm.notes)), file=sys.stderr)
    _supervise(swarm, told_to_stop)
    status = swarm.supervision.status
    if not (out / "summary.json").exists():
        return status
    outcome = print_outcome(read_run(out), out)
    if swarm.last_word:
        print(swarm.last_word)
    return outcome if status is None else status


def _is_demo(mission: Path) -> bool:
    """Compares contents and not paths, since a checkout and an installation each have a copy."""
    return mission.is_file() and filecmp.cmp(mission, demo_mission(), shallow=False)


def _supervise(swarm: "Swarm", told_to_stop: Callable[[], bool]) -> None:
    """Returns when the run is over or we are told to stop, with all of its processes gone."""
    from uav_router.cli.fleet_display import fleet_display
    from uav_router.ros.ground.console import console
    from uav_router.ros.launching.runner import Runner

    # The console leaves before the nodes are stopped: hearing them all go can deadlock its DDS.
    with (
        Runner(swarm.supervision, swarm.token) as runner,
        console(swarm.mission, simulated=True) as ground,
        fleet_display(ground.listener, sys.stderr) as display,
    ):
        while swarm.supervision.status is None and not told_to_stop():
            for news in runner.poll():
                display.say(news)
            display.update()
            time.sleep(POLL_S)

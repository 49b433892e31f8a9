"""`uav-router study`: many seeded runs, with confidence intervals."""

import argparse
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from uav_router.cli.options import mission_from
from uav_router.errors import InputError
from uav_router.files.wording import counted, did_you_mean, printable, quoted

if TYPE_CHECKING:
    from uav_router.sim.study.campaign import Tally
    from uav_router.sim.study.experiments import Experiment
    from uav_router.sim.study.setting import Setting

QUICK_MAPS = 3
_MOST = {"maps": 10_000, "jobs": 1024, "seed": 2**31}
_FAILURES_SHOWN = 5


def add_to(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser(
        "study",
        help="compare the strategies over many seeded runs",
        description="Repeats the paper's evaluation with tour added, or compares the strategies "
        "on a mission of yours. Repeat the command to resume after an interruption.",
    )
    parser.add_argument(
        "mission", nargs="?", metavar="MISSION", help="default: the paper's random maps"
    )
    parser.add_argument(
        "--out", type=Path, default=Path("runs/study"), metavar="DIR", help="default: runs/study"
    )
    parser.add_argument(
        "--experiment",
        action="append",
        metavar="NAME",
        help="may be repeated. Without a mission: greedy-goals, greedy-area, period, cases-wind, "
        "cases-goals, cases-vehicles (default: all). With one: strategies (default), period, cases",
    )
    parser.add_argument(
        "--maps",
        type=int,
        metavar="N",
        help="seeds for each cell (default: 100 in the greedy-* experiments, otherwise 30)",
    )
    parser.add_argument(
        "--quick",
        action="store_true",
        help=f"a first look: {QUICK_MAPS} seeds, and by default only the first experiment",
    )
    parser.add_argument("--seed", type=int, metavar="N", help="the first seed (default: 0)")
    parser.add_argument(
        "--true-wind", action="store_true", help="tell vehicles the wind, as the paper does"
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--jobs", type=int, metavar="N", help="processes (default: one a core)")
    where.add_argument(
        "--scheduler", metavar="ADDRESS", help="fly on a Dask cluster, such as tcp://HOST:8786"
    )
    changes = parser.add_argument_group("changes to MISSION, as for simulate")
    changes.add_argument("--vehicles", type=int, metavar="N")
    changes.add_argument("--airframe", metavar="NAME|FILE")
    changes.add_argument("--wind", metavar="SPEED@FROM")
    parser.set_defaults(batteries=None, spacing=None, height=None, points_only=False)
    parser.set_defaults(run=run, strategy=None)


def run(args: argparse.Namespace) -> int:
    _check_options(args)
    from uav_router.sim.study.campaign import run_study, trials_of
    from uav_router.sim.study.cluster import workers_for
    from uav_router.sim.study.setting import Setting

    mission = None if args.mission is None else mission_from(args)
    setting = Setting(mission, args.true_wind, mission.seed if mission else args.seed or 0)
    maps = args.maps or (QUICK_MAPS if args.quick else None)
    trials = trials_of(_chosen(setting, args), maps, setting.first_seed)
    workers = workers_for(args.scheduler, args.jobs)
    with _progress(printable(str(workers))) as progress:
        tally = run_study(setting, trials, args.out, workers, progress)
    if tally.markdown:
        print(tally.markdown)
        print(f"Results and plots: {printable(str(args.out))}")
    _report_failures(tally)
    if tally.interrupted:
        done = tally.resumed + tally.flown
        print(f"{done} of {tally.wanted} runs are kept; repeat the command", file=sys.stderr)
        raise KeyboardInterrupt
    return 1 if tally.failures or tally.incomplete else 0


def _check_options(args: argparse.Namespace) -> None:
    for name, least in (("maps", 1), ("jobs", 1), ("seed", 0)):
        value = getattr(args, name)
        if value is not None and not least <= value <= _MOST[name]:
            raise InputError(f"--{name} is {value}; give {least} to {_MOST[name]:,}")
    for name in ("vehicles", "airframe", "wind"):
        if args.mission is None and getattr(args, name) is not None:
            raise InputError(f"--{name} changes a mission; name one, or leave the option out")


def _chosen(setting: "Setting", args: argparse.Namespace) -> list["Experiment"]:
    offered = {experiment.name: experiment for experiment in setting.experiments()}
    default = list(offered)[:1] if args.quick or setting.mission else list(offered)
    for name in args.experiment or ():
        if name not in offered:
            given = "with a mission" if setting.mission else "without a mission"
            raise InputError(
                f"--experiment {quoted(name)} is not offered {given}; "
                f"choose from {', '.join(offered)}.{did_you_mean(name, offered)}"
            )
    return [offered[name] for name in args.experiment or default]


@contextmanager
def _progress(where: str) -> Iterator[Callable[["Tally"], None]]:
    """A bar on a terminal; in a log, a line for each twentieth of the work."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console = Console(stderr=True)
    bar = Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=console,
        disable=not console.is_terminal,
        speed_estimate_period=600,
        transient=True,
    )

    def show(tally: "Tally") -> None:
        ended, to_fly = tally.flown + len(tally.failures), tally.wanted - tally.resumed
        if not ended:
            kept = f", {tally.resumed:,} of them done earlier" if tally.resumed else ""
            print(f"{counted(tally.wanted, 'run')}{kept}; {where}", file=sys.stderr)
            bar.add_task("Flying", total=to_fly)
        elif console.is_terminal:
            bar.advance(bar.task_ids[0])
        elif 20 * ended // to_fly > 20 * (ended - 1) // to_fly:
            print(f"{tally.resumed + ended:,} of {tally.wanted:,} runs", file=sys.stderr)

    with bar:
        yield show


def _report_failures(tally: "Tally") -> None:
    for (cell, seed), error in tally.failures[:_FAILURES_SHOWN]:
        cause = printable(traceback.format_exception_only(error)[-1].strip())
        print(f"error: seed {seed} of {cell} failed: {cause}", file=sys.stderr)
    if tally.failures:
        failed = counted(len(tally.failures), "run")
        print(f"error: {failed} failed; their seeds are left out of the results", file=sys.stderr)

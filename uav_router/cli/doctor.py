"""`uav-router doctor`: what is installed, what is missing, and what to do about it."""

import argparse

from uav_router.files.wording import printable

MARKS = {True: "ok", False: "MISSING"}


def add_to(commands: argparse._SubParsersAction) -> None:
    summary = "check the installation: what is there, what is missing, what to do about it"
    parser = commands.add_parser("doctor", help=summary, description=summary)
    parser.add_argument(
        "--for",
        dest="purpose",
        choices=("simulate", "builtin", "sih", "gz", "gazebo-classic", "launch", "vehicle"),
        help="exit with status 2 unless this can run: `simulate`, `fly` with a simulator, the "
        "launch files, or a real vehicle "
        "(default: `launch` in a colcon workspace, else `simulate`)",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from uav_router.ros.launching.checkup import PURPOSES, examine, usual_purpose

    findings = examine()
    for name, (found, text) in findings.items():
        print(printable(f"{MARKS[found]:<8}{name:<16}{text}"))
    print()
    lacking = {
        purpose: [name for name in needs if not findings[name].found]
        for purpose, (_, needs) in PURPOSES.items()
    }
    for purpose, (title, _) in PURPOSES.items():
        verdict = f"needs {', '.join(lacking[purpose])}" if lacking[purpose] else "ready"
        print(f"{title:<26}{verdict}")
    return 2 if lacking[args.purpose or usual_purpose()] else 0

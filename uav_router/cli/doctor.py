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
        help="list only what this needs, and exit with status 2 if any is missing: `simulate`, "
        "`fly` with a simulator, the launch files, or a real vehicle "
        "(default: `launch` in a colcon workspace, else `simulate`)",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from uav_router.ros.launching.checkup import PURPOSES, examine, usual_purpose

    purpose = args.purpose or usual_purpose()
    findings, (_, needed) = examine(), PURPOSES[purpose]
    for name, (found, text) in findings.items():
        if name in needed or not args.purpose:
            print(printable(f"{MARKS[found]:<8}{name:<16}{text}"))
    print()
    for title, needs in [PURPOSES[purpose]] if args.purpose else PURPOSES.values():
        lacking = ", ".join(name for name in needs if not findings[name].found)
        print(f"{title:<26}{f'needs {lacking}' if lacking else 'ready'}")
    return 0 if all(findings[name].found for name in needed) else 2

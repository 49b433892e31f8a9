"""`uav-router console`: the live table, with keys that pause, return or land every vehicle."""

import argparse
import contextlib
import os
import select
import sys
import termios
import tty
from collections.abc import Iterator
from typing import Any

from uav_router.cli.fleet_access import join_fleet

KEYS = {"p": "pause", "r": "return", "l": "land"}
LEGEND = "For all vehicles: p pauses, r returns, l lands. q leaves the console."
POLL_S = 0.02


def add_to(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser(
        "console",
        help="show a running fleet, and pause, return or land it with one key",
        description=f"{LEGEND} Exit status 1 if a vehicle refused or missed the last order.",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    with join_fleet() as ground:
        from uav_router.cli.fleet_display import fleet_display

        relays = {key: ground.relay(order, ground.vehicles([])) for key, order in KEYS.items()}
        asked: list[Any] = []
        with (
            _single_keys(),
            fleet_display(ground.listener, sys.stdout, LEGEND) as display,
            contextlib.suppress(KeyboardInterrupt),
        ):
            leaving = False
            while not (leaving and all(answers.done() for answers in asked)):
                for key in "" if leaving else _typed():
                    leaving |= key == "q"
                    if relay := relays.get(key):
                        display.say(f"Sending `{KEYS[key]}` to all")
                        asked.append(relay.ask(relay.kind.Request(), tell=display.answered))
                ground.spin(POLL_S)
                display.update()
        last = asked[-1].result() if asked else {}  # None until all have answered
    return 0 if last is not None and all(answer.success for answer in last.values()) else 1


def _typed() -> str:
    """The key pressed since the last call, or "" if none. The end of the input counts as `q`.

    A mix of different characters is ignored, so that pasted text and escape sequences give no
    orders.
    """
    if not select.select([sys.stdin], [], [], 0)[0]:
        return ""
    text = os.read(sys.stdin.fileno(), 1024).decode(errors="replace").lower() or "q"
    keys = set(text.strip())  # a key that is held down or pressed again arrives several times
    return keys.pop() if len(keys) == 1 else ""


@contextlib.contextmanager
def _single_keys() -> Iterator[None]:
    """Makes the terminal deliver each key without waiting for Enter.

    Anything typed earlier, while the fleet was being found, is discarded.
    """
    if not sys.stdin.isatty():
        yield
        return
    before = termios.tcgetattr(sys.stdin)
    tty.setcbreak(sys.stdin, termios.TCSAFLUSH)
    try:
        yield
    finally:
        termios.tcsetattr(sys.stdin, termios.TCSAFLUSH, before)

"""Shows a simulation's progress on standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_TERMINAL_PERIOD_S = 0.1
_LOG_PERIOD_S = 3.0


@contextmanager
def flight_progress(noun: str = "goal") -> Iterator[Callable[[float, int, int], None]]:
    """One line that rewrites itself on a terminal; elsewhere, a line every few seconds."""
    live = sys.stderr.isatty()
    period_s = _TERMINAL_PERIOD_S if live else _LOG_PERIOD_S
    due = time.monotonic() + period_s

    def show(text: str) -> None:
        print(f"\r\x1b[K{text}" if live else text, end="" if live else "\n", file=sys.stderr)
        sys.stderr.flush()

    def update(t: float, goals_done: int, goals: int) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + period_s
            show(f"{t:,.0f} s flown, {goals_done:,} of {goals:,} {noun}s visited")

    show("Simulating")
    try:
        yield update
    finally:
        if live:
            show("")

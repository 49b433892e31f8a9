"""The fleet in a terminal: a live table under a scrolling list of events."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import TextIO

from rich.console import Console, Group
from rich.live import Live
from rich.text import Text

from uav_router.files.wording import printable
from uav_router.onboard.messages import Event
from uav_router.ros.ground.listener import Listener
from uav_router.ros.ground.orders import Answer
from uav_router.ros.ground.table import fleet_table

LIVE_PERIOD_S = 0.45
LOG_PERIOD_S = 10.0  # between tables when the output is not a terminal, such as a log file


class FleetDisplay:
    def __init__(
        self, listener: Listener, console: Console, live: Live | None, legend: str
    ) -> None:
        self._listener, self._console, self._live, self._legend = listener, console, live, legend
        self._shown_at = time.monotonic()

    def say(self, text: str) -> None:
        self._console.print(Text(printable(text)), soft_wrap=True)

    def answered(self, vehicle_id: str, answer: Answer) -> None:
        self.say(f"{vehicle_id}: {'' if answer.success else 'NOT OBEYED: '}{answer.message}")

    def update(self) -> None:
        fleet = self._listener.fleet
        for _, message in self._listener.collect():
            if isinstance(message, Event):
                self.say(fleet.told(message))
        now = self._listener.now()
        if time.monotonic() - self._shown_at >= (LIVE_PERIOD_S if self._live else LOG_PERIOD_S):
            self._shown_at = time.monotonic()
            shown = Group(fleet_table(fleet, now), *filter(None, [self._legend]))
            if self._live:
                self._live.update(shown, refresh=True)
            else:
                self._console.print(shown)


@contextmanager
def fleet_display(listener: Listener, stream: TextIO, legend: str = "") -> Iterator[FleetDisplay]:
    console = Console(file=stream, width=None if stream.isatty() else 120)
    live = Live(console=console, auto_refresh=False) if console.is_interactive else None
    with live or nullcontext():
        yield FleetDisplay(listener, console, live, legend)

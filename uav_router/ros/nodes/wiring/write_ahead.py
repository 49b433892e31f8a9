"""Holds messages back until the record that they depend on is on disk, without ever blocking."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

MOST_HELD = 50  # a later message supersedes earlier ones, so the oldest can be dropped


class WriteAhead:
    def __init__(self, store: Callable[[Any], None], warn: Callable[[str], object]) -> None:
        self._store, self._warn = store, warn
        self._disk = ThreadPoolExecutor(1)  # a busy SD card can take seconds over one file
        self._stored: object = None
        self._waiting: list[object] = []
        self._writing: tuple[Future, object, list[object]] | None = None

    def hold(self, message: object) -> None:
        self._waiting = [*self._waiting[-MOST_HELD:], message]

    def due(self, record: object) -> list[object]:
        """Returns the held messages whose record is on disk, and starts a write if one is needed.

        `record` is the current record, which must cover every message held so far.
        """
        ready: list[object] = []
        if self._writing:
            write, written, messages = self._writing
            if not write.done():
                return []
            self._writing = None
            if error := write.exception():
                self._warn(
                    f"it gives and asks for no air, since it cannot save its record: {error}"
                )
            else:
                self._stored, ready = written, messages
        if self._waiting and record is self._stored:
            ready, self._waiting = ready + self._waiting, []
        elif self._waiting:
            self._writing = self._disk.submit(self._store, record), record, self._waiting
            self._waiting = []
        return ready

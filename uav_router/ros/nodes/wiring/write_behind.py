"""Keeps the newest of a series of records on disk, without ever blocking."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from uav_router.errors import InputError


class WriteBehind:
    def __init__(self, store: Callable[[Any], None], warn: Callable[[Exception], object]) -> None:
        self._store, self._warn = store, warn
        self._disk = ThreadPoolExecutor(1)  # a busy SD card can take seconds over one file
        self._newest: object = None

    def keep(self, record: object) -> None:
        if record is not self._newest:
            self._newest = record
            self._disk.submit(self._write, record)

    def _write(self, record: object) -> None:
        if record is not self._newest:  # a newer one is in the queue
            return
        try:
            self._store(record)
        except (OSError, InputError) as error:  # a full disk is no reason to stop flying
            self._warn(error)

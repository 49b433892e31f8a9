"""Runs a study's trials on this machine, in processes that never outlive their parent."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from typing import Any, Protocol

from uav_router.errors import InputError

Endings = Generator[tuple[Any, Any], None, None]


class Workers(Protocol):
    def each(self, work: Callable[[Any], Any], items: Sequence[Any]) -> Endings:
        """Yields (item, result) as each `work(item)` ends.

        If it raises, the result is the error.
        """


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class LocalWorkers:
    jobs: int

    def __str__(self) -> str:
        return f"{self.jobs} at a time"

    def each(self, work: Callable[[Any], Any], items: Sequence[Any]) -> Endings:
        context = multiprocessing.get_context("spawn")
        lifeline, our_end = context.Pipe(duplex=False)
        pool = ProcessPoolExecutor(self.jobs, context, _end_with, (lifeline,))
        with lifeline, pool, our_end:
            # Workers inherit the signal mask. Ctrl-C must reach only this process: in a worker it
            # would cut a run short, and that run's energy would be taken for a result.
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
            try:
                futures = {pool.submit(work, item): item for item in items}
            finally:
                signal.pthread_sigmask(signal.SIG_SETMASK, mask)
            for future in as_completed(futures):
                error = future.exception()
                if isinstance(error, BrokenProcessPool):
                    raise InputError(
                        "a worker process died, perhaps for lack of memory; repeat the command to "
                        "resume, with fewer --jobs"
                    )
                yield futures[future], error or future.result()
            pool.shutdown()


def _end_with(lifeline: Connection) -> None:
    """Makes this worker exit when the pipe closes, as it does when the study stops or is killed."""

    def watch() -> None:
        wait([lifeline])
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()

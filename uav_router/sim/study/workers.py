"""Flies a study's runs in other processes, which never outlive the one that started them."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Generator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.connection import Connection, wait

from uav_router.errors import InputError
from uav_router.sim.study.journal import Outcome, Trial
from uav_router.sim.study.setting import Setting


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def fly(setting: Setting, trial: Trial) -> Outcome:
    from uav_router.sim.simulator import simulate  # only the workers need the compiler

    started_s = time.process_time()
    run = simulate(setting.mission_for(*trial))
    if run.interrupted:
        raise RuntimeError(f"the run had not ended by itself after {run.duration_s:.0f} s")
    return Outcome(
        energy_j=round(run.energy_j, 3),
        distance_m=round(run.distance_m, 3),
        duration_s=run.duration_s,
        goals_left=len(run.goals_left),
        repeat_visits=run.repeat_visits,
        cpu_s=round(time.process_time() - started_s, 2),
    )


def fly_all(
    setting: Setting, trials: Sequence[Trial], jobs: int
) -> Generator[tuple[Trial, Outcome | BaseException], None, None]:
    """Each trial as it ends. One that raises gives its exception, and the others go on."""
    context = multiprocessing.get_context("spawn")
    lifeline, our_end = context.Pipe(duplex=False)
    with lifeline, ProcessPoolExecutor(jobs, context, _end_with, (lifeline,)) as pool, our_end:
        # Workers inherit the mask. Ctrl-C must reach only us: in a worker it would cut a run
        # short, and that run's energy would pass for a result.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            futures = {pool.submit(fly, setting, trial): trial for trial in trials}
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        for future in as_completed(futures):
            error = future.exception()
            if isinstance(error, BrokenProcessPool):
                raise InputError(
                    "a worker process died, perhaps for lack of memory; repeat the command to "
                    "resume, with fewer --jobs"
                )
            if isinstance(error, InputError):
                raise error
            yield futures[future], error or future.result()
        pool.shutdown()


def _end_with(lifeline: Connection) -> None:
    """The pipe closes when the study stops, even if it is killed."""

    def watch() -> None:
        wait([lifeline])
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()

"""What happens when a process of a simulated run ends."""

import signal
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from uav_router.files.wording import printable
from uav_router.ros.launching.process import Process, Role

MAX_RESTARTS = 5
TAIL_LINES = 15
FAILED = 2


class Verdict(NamedTuple):
    start: list[Process]
    news: str = ""  # for the user


class Supervision:
    def __init__(self, processes: list[Process], logs: Path) -> None:
        self._waiting, self._logs = list(processes), logs
        self._finished: set[str] = set()
        self._restarts: Counter[str] = Counter()
        self.ready = False  # the starter has found every vehicle ready
        self.status: int | None = None  # the run's exit status, once it should stop

    def log_of(self, process: Process) -> Path:
        return self._logs / f"{process.name}.log"

    def due(self) -> list[Process]:
        """Returns the waiting processes whose `after` tasks have all finished, each only once."""
        due = [process for process in self._waiting if self._finished >= set(process.after)]
        self._waiting = [process for process in self._waiting if process not in due]
        return due

    def ended(self, process: Process, code: int) -> Verdict:
        role = process.role
        if self.status is not None:
            return Verdict([])
        if role in (Role.TASK, Role.STARTER) and code == 0:
            self._finished.add(process.name)
            self.ready |= role is Role.STARTER
            return Verdict(self.due())
        if role is Role.RECORDER and code in (0, 1) and self._has_record():
            self.status = code
            return Verdict([])
        if role is Role.OPTIONAL and code == 0:
            return Verdict([])
        if self.ready and role is Role.RESPAWNED and self._restarts[process.name] < MAX_RESTARTS:
            self._restarts[process.name] += 1
            return Verdict([process], self._obituary(process, code, "it is started again"))
        if role is Role.OPTIONAL or (self.ready and role in (Role.RESPAWNED, Role.EXPENDABLE)):
            return Verdict([], self._obituary(process, code, "the run goes on without it"))
        self.status = FAILED
        return Verdict([], self._obituary(process, code, "the run stops"))

    def _has_record(self) -> bool:
        """Whether the recorder wrote its report.

        Its exit status cannot tell, since 1 means both an incomplete mission and a failed import.
        """
        return (self._logs.parent / "report.html").exists()

    def _obituary(self, process: Process, code: int, consequence: str) -> str:
        if code < 0:
            cause = f"was ended by signal {-code} ({signal.strsignal(-code)})"
        else:
            cause = f"ended with status {code}"
        log = self.log_of(process)
        tail = "".join(f"\n    {line}" for line in _last_lines(log))
        where = f"The end of {log}:{tail}" if tail else f"Its log, {log}, is empty."
        return printable(f"{process.name} {cause}; {consequence}. {where}")


def _last_lines(log: Path) -> list[str]:
    try:
        with log.open("rb") as file:
            file.seek(max(0, log.stat().st_size - 8192))
            return file.read().decode(errors="replace").splitlines()[-TAIL_LINES:]
    except OSError:
        return []

"""Ends every process of a run, however its supervisor ended.

A run marks its processes in their environment, which their own children inherit. As a process of
the run, this module sweeps when it is told to stop, and when its parent is gone.
"""

import os
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path

MARK = "UAV_ROUTER_RUN"
WRITES_RECORD = "UAV_ROUTER_WRITES_RECORD"
# Not SIGINT, which gives a traceback from a Python process that is still starting.
ESCALATION = ((10.0, signal.SIGKILL), (0.0, signal.SIGTERM))
RECORD_GRACE_S = 60.0


def marked(token: str) -> dict[int, bool]:
    """The run's living processes but this one, and whether each has a record to write."""
    found = {}
    for entry in Path("/proc").iterdir():
        if entry.name.isdecimal() and int(entry.name) != os.getpid():
            with suppress(OSError):
                variables = (entry / "environ").read_bytes().split(b"\0")
                if f"{MARK}={token}".encode() in variables:
                    found[int(entry.name)] = f"{WRITES_RECORD}=1".encode() in variables
    return found


def sweep(token: str) -> None:
    began = time.monotonic()
    sent: dict[int, int] = {}
    empty_looks = 0
    while empty_looks < 2:  # a process shows no environment in the middle of an exec
        living, waited_s = marked(token), time.monotonic() - began
        if waited_s > RECORD_GRACE_S + 5:
            return  # stuck in the kernel, beyond any signal
        empty_looks = 0 if living else empty_looks + 1
        for pid, writes_record in living.items():
            number = next(number for after_s, number in ESCALATION if waited_s >= after_s)
            if writes_record and number == signal.SIGKILL and waited_s < RECORD_GRACE_S:
                continue
            if sent.get(pid) != number:
                sent[pid] = number
                with suppress(OSError):
                    os.kill(pid, number)
        time.sleep(0.1)


def main(token: str, parent: int) -> None:
    signalled: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda number, _: signalled.append(number))
    while not signalled and os.getppid() == parent:
        time.sleep(0.2)
    sweep(token)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))

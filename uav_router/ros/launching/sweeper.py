"""Ends every process of a run, however its supervisor ended.

Each process of a run has the run's token in the environment variable MARK, which its children
inherit. Run as a program, this module waits for a stop signal or for its parent to exit, and then
ends all processes that have the token.
"""

import os
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path

MARK = "UAV_ROUTER_RUN"
WRITES_RECORD = "UAV_ROUTER_WRITES_RECORD"
# (Seconds waited, signal to send). SIGINT is not used, because it gives a traceback from a Python
# process that is still starting.
ESCALATION = ((10.0, signal.SIGKILL), (0.0, signal.SIGTERM))
RECORD_GRACE_S = 60.0


def marked(token: str) -> dict[int, bool]:
    """Maps the id of each other live process of the run to whether it writes the run's record."""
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
    while empty_looks < 2:  # look twice: a process shows no environment during an exec
        living, waited_s = marked(token), time.monotonic() - began
        if waited_s > RECORD_GRACE_S + 5:
            return  # what is left is stuck in the kernel, where no signal can end it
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

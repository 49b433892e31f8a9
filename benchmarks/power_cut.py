"""Changes a battery as an operator does: the vehicle's nodes die, come back, and get a `start`."""

import os
import subprocess
import sys
import time
from pathlib import Path

from checks import Check

OFF_S, BOOT_S = 35.0, 10.0  # off for longer than the recorder waits for a silent vehicle


class PowerCut:
    """`fly` starts three of the nodes again by itself. They say nothing until the pilot is back."""

    def __init__(self, vehicle_id: str, namespace: str, out: Path) -> None:
        self._id, self._namespace, self._logs = vehicle_id, namespace, out / "logs"
        self._cut_at = self._pilot = self._answer = None
        self._armed_by_itself = False
        self._killed, self._argv, self._env = 0, [], {}

    def step(self, processes: dict[int, list[str]]) -> None:
        log = self._logs / f"{self._namespace}.pilot.log"
        if self._cut_at is None:
            if log.exists() and "waits on its pad for battery" in log.read_text():
                time.sleep(2.0)  # for the operator to walk over
                self._cut(processes)
        elif self._pilot is None:
            if time.monotonic() - self._cut_at > OFF_S:
                with log.open("a") as file:
                    self._pilot = subprocess.Popen(
                        self._argv, env=self._env, stdout=file, stderr=file
                    )
        elif self._answer is None and time.monotonic() - self._cut_at > OFF_S + BOOT_S:
            waited = log.read_text().rpartition("waits on its pad")[2]
            self._armed_by_itself = "takes off" in waited
            start = [sys.executable, "-m", "uav_router", "start", self._id]
            self._answer = subprocess.run(start, env=self._env, capture_output=True, text=True)

    def finish(self) -> Check:
        if self._pilot:
            self._pilot.terminate()
            self._pilot.wait()
        if self._answer is None:
            return Check(False, "power cut", f"{self._id} was never started on a fresh battery")
        said = " ".join((self._answer.stdout + self._answer.stderr).split())
        passed = self._killed == 4 and not (self._answer.returncode or self._armed_by_itself)
        return Check(passed, "power cut", f"{self._killed} nodes killed; then {said}")

    def _cut(self, processes: dict[int, list[str]]) -> None:
        for pid, argv in processes.items():
            if f"__ns:=/{self._namespace}" in argv:
                if "uav_router.ros.nodes.pilot" in argv:
                    entries = Path(f"/proc/{pid}/environ").read_text().split("\0")
                    self._env = dict(entry.split("=", 1) for entry in entries if entry)
                    self._argv = [word for word in argv if word]
                os.kill(pid, 9)
                self._killed += 1
        self._cut_at = time.monotonic()

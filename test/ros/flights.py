"""Runs the real commands in subprocesses, and finds what they have started."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path

import pytest

needs_ros = pytest.mark.skipif(
    not (find_spec("rclpy") and find_spec("uav_router.msg")),
    reason="needs rclpy and the built interfaces (`make setup` on x86_64)",
)

COMMAND = (sys.executable, "-m", "uav_router")
PATIENCE_S = 240


def write_mission(folder, vehicles, goals, **keys):
    """`vehicles` and `goals` map ids to x, y and a goal's height. Flights are low and short."""
    mission = {
        "area": [[-20, -20], [100, -20], [100, 60], [-20, 60]],
        "vehicles": [{"id": id, "x": x, "y": y} for id, (x, y) in vehicles.items()],
        "goals": [
            {"id": id, **dict(zip(("x", "y", "height"), at, strict=False))}
            for id, at in goals.items()
        ],
        "altitude": 3,
        "separation": 1.5,
        **keys,
    }
    path = folder / "mission: #1.json"
    path.write_text(json.dumps(mission))
    return path


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.2)
    return result


class Flight:
    def __init__(self, folder, argv, **env):
        self.out, self._tag = folder / "run", f"TEST_FLIGHT={folder}"
        self._output = folder / "output.txt"
        clean = {name: value for name, value in os.environ.items() if name != "ROS_DOMAIN_ID"}
        with self._output.open("w") as output:
            self.parent = subprocess.Popen(
                argv,
                env={**clean, **env, "TEST_FLIGHT": str(folder)},
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )

    @property
    def output(self):
        return self._output.read_text()

    @cached_property
    def domain(self):
        self.wait_until(lambda: "on this host only" in self.output, "its domain")
        return self.output.partition("ROS_DOMAIN_ID=")[2].partition(",")[0]

    @property
    def summary(self):
        return json.loads((self.out / "summary.json").read_text())

    def log(self, name):
        path = self.out / "logs" / f"{name}.log"
        return path.read_text() if path.exists() else ""

    def wait_until(self, condition, what):
        def holds():
            assert self.parent.poll() is None, f"it ended before {what}:\n{self.output}"
            return condition()

        return wait_for(holds, what)

    def wait_for_log(self, name, text):
        self.wait_until(lambda: text in self.log(name), f"{text!r} in {name}'s log")

    def processes(self):
        """The command lines of all that descend from this flight, orphans included."""
        found = {}
        for entry in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                if self._tag.encode() in (entry / "environ").read_bytes().split(b"\0"):
                    found[int(entry.name)] = (entry / "cmdline").read_text().split("\0")
        return found

    def pid_of(self, namespace, node):
        wanted = {f"uav_router.ros.nodes.{node}", f"__ns:=/{namespace}"}
        return next((pid for pid, argv in self.processes().items() if wanted <= set(argv)), None)

    def command(self, *argv, typed=""):
        """An operator's command, from another terminal."""
        env = {**os.environ, "ROS_DOMAIN_ID": self.domain}
        return subprocess.run(
            [*COMMAND, *argv],
            input=typed,
            env=env,
            capture_output=True,
            text=True,
            timeout=PATIENCE_S,
        )

    def finish(self):
        return self.parent.wait(PATIENCE_S)


@contextmanager
def running(folder, argv, **env):
    flight = Flight(folder, argv, **env)
    try:
        yield flight
    finally:
        for pid in flight.processes():
            with suppress(OSError):
                os.kill(pid, signal.SIGKILL)
        flight.parent.wait()


def fly(folder, mission, *options, **env):
    argv = [*COMMAND, "fly", str(mission), "--sim", "builtin", "--out", str(folder / "run")]
    return running(folder, [*argv, *options], **env)

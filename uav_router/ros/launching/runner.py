"""Starts and ends the processes of a simulated run."""

import os
import subprocess
from contextlib import suppress

import yaml

from uav_router.errors import InputError
from uav_router.ros.launching.process import Process
from uav_router.ros.launching.supervision import Supervision
from uav_router.ros.launching.sweeper import sweep


def command_of(process: Process) -> list[str]:
    command = list(process.argv)
    if process.node:
        command += ["--ros-args", "--disable-external-lib-logs"]
        command += ["-r", f"__ns:={process.node.namespace}"]
        for name, value in process.node.parameters.items():
            # ROS reads the value as YAML, so text is quoted to stay text.
            style = '"' if isinstance(value, str) else None
            text = yaml.safe_dump(value, default_style=style, width=2**30).splitlines()[0]
            command += ["-p", f"{name}:={text}"]
    return command


class Runner:
    """A context manager that runs the processes, and ends them all when it exits."""

    def __init__(self, supervision: Supervision, token: str) -> None:
        self._supervision, self._token = supervision, token
        self._running: dict[subprocess.Popen[bytes], Process] = {}

    def __enter__(self) -> "Runner":
        return self

    def poll(self) -> list[str]:
        """Starts processes that are due and handles those that ended. Returns lines to print."""
        news, due = [], self._supervision.due()
        for child in [child for child in self._running if child.poll() is not None]:
            verdict = self._supervision.ended(self._running.pop(child), child.returncode)
            due += verdict.start
            news += [verdict.news] if verdict.news else []
        for process in due:
            self._start(process)
        return news

    def __exit__(self, *_: object) -> None:
        sweep(self._token)
        for child in self._running:
            child.kill()  # by now only the sweeper is left, with nothing to do
            with suppress(subprocess.TimeoutExpired):
                child.wait(5)

    def _start(self, process: Process) -> None:
        with self._supervision.log_of(process).open("ab") as log:
            try:
                # The child gets its own session, so that Ctrl-C does not reach it directly. It is
                # signalled only once, by us.
                child = subprocess.Popen(
                    command_of(process),
                    env={**os.environ, **process.env},
                    cwd=process.cwd,
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    start_new_session=True,
                )
            except OSError as error:
                raise InputError(f"{process.name} cannot be started: {error}") from None
        self._running[child] = process

"""Helpers that the launch files share.

`ros2 launch` runs under the system's Python, whatever environment is active, and that may lack the
third-party libraries that we depend on. So this module and the launch files import none of them,
and leave all work to processes that have them.
"""

import os
import signal
import tempfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ament_index_python.packages import get_package_share_directory
from launch.actions import (
    DeclareLaunchArgument,
    ExecuteProcess,
    OpaqueFunction,
    RegisterEventHandler,
    Shutdown,
)
from launch.event_handlers import OnShutdown
from launch.launch_context import LaunchContext
from launch.launch_description import LaunchDescription
from launch.logging import get_logger

from uav_router.errors import InputError
from uav_router.files.wording import did_you_mean, printable
from uav_router.ros.launching.sweeper import RECORD_GRACE_S

MISSION_ARGUMENTS = {
    "strategy": "tour, paper or greedy",
    "vehicles": "How many vehicles fly",
    "airframe": "For every vehicle: a bundled airframe's name, or a file",
    "wind": "Simulated wind as SPEED@FROM, such as 8@270",
    "batteries": "For every vehicle",
    "seed": "Of the simulated wind and the route search",
}
_WHOLE_NUMBERS = ("vehicles", "batteries", "seed")


def description(
    set_up: Callable[[LaunchContext], list[Any]],
    arguments: Mapping[str, tuple[str | None, str]],
    mission_arguments: tuple[str, ...],
) -> LaunchDescription:
    """Builds a launch description that declares its arguments and then runs `set_up`.

    `arguments` maps each name to its default and its help text. `mission_arguments` are keys of
    MISSION_ARGUMENTS to declare as well. `set_up` returns the actions to launch.
    """
    changes = {
        name: ("", f"{MISSION_ARGUMENTS[name]}; else the mission's") for name in mission_arguments
    }
    known = {**arguments, **changes}

    def checked(context: LaunchContext) -> list[Any]:
        # Launch silently ignores unknown arguments, so warn of likely misspellings. Other unknown
        # names may belong to a launch file that includes this one.
        for name in context.launch_configurations.keys() - known.keys():
            if hint := did_you_mean(name, known, cutoff=0.8):
                get_logger("uav_router").warning(f"The argument {name!r} is ignored.{hint}")
        try:
            return set_up(context)
        except (InputError, OSError) as error:
            get_logger("uav_router").error(printable(str(error)))
            raise SystemExit(2) from None  # launch itself would exit with 1 for any error

    declared = [
        DeclareLaunchArgument(name, default_value=default, description=meaning)
        for name, (default, meaning) in known.items()
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=checked)])


def argument(context: LaunchContext, name: str, kind: type = str) -> Any:
    """The launch argument `name`, converted to `kind`; None if it is empty."""
    text = context.launch_configurations.get(name, "")
    if not text:
        return None
    try:
        return {"true": True, "false": False}[text.lower()] if kind is bool else kind(text)
    except (KeyError, ValueError):
        wanted = {bool: "true or false", int: "a whole number", float: "a number"}[kind]
        raise InputError(f"{name}:={text} should be {wanted}") from None


def mission_changes(context: LaunchContext, names: Sequence[str]) -> dict[str, Any]:
    """The values of the launch arguments in `names`, by name, leaving out the empty ones."""
    values = {n: argument(context, n, int if n in _WHOLE_NUMBERS else str) for n in names}
    return {name: value for name, value in values.items() if value is not None}


def in_our_python(module: str) -> list[str]:
    """The command line that runs `module` in the Python that has our dependencies."""
    return [str(Path(get_package_share_directory("uav_router"), "run_module")), module]


def fly(arguments: Sequence[str]) -> list[Any]:
    """Actions that run `uav-router fly`, show its output, and end the launch with its status."""
    # Launch logs any exit status but 0 as an error, even after Ctrl-C. So `fly` writes its real
    # status to a file, and exits with 0 after a signal.
    folder = tempfile.TemporaryDirectory(prefix="uav_router-")
    status_file = Path(folder.name, "status")

    def ended(event: Any, context: LaunchContext) -> list[Any]:
        with folder:
            status = int(status_file.read_text()) if status_file.exists() else 2
        if status:
            raise SystemExit(status)  # the only way to set the launch's exit status
        return [] if context.is_shutdown else [Shutdown(reason="the mission has ended")]

    def pass_on(event: Any, context: LaunchContext) -> None:
        """Sends SIGINT to `fly` when the launch shuts down.

        In a terminal, launch assumes that its children got the signal too, and does not send it.
        """
        if process.process_details and process.return_code is None:
            with suppress(OSError):
                os.kill(process.process_details["pid"], signal.SIGINT)

    process = ExecuteProcess(
        cmd=[*in_our_python("uav_router"), "fly", f"--status-file={status_file}", *arguments],
        name="uav_router",
        output="screen",
        output_format="{line}",
        additional_env={"PYTHONUNBUFFERED": "1"},
        sigterm_timeout=str(RECORD_GRACE_S + 10),
        on_exit=ended,
    )
    return [process, RegisterEventHandler(OnShutdown(on_shutdown=pass_on))]

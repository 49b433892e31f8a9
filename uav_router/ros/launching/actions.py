"""Our process list as launch actions, and the arguments that the launch files share."""

from collections.abc import Callable, Mapping
from typing import Any

from launch.actions import (
    DeclareLaunchArgument,
    ExecuteProcess,
    LogInfo,
    OpaqueFunction,
    RegisterEventHandler,
    Shutdown,
)
from launch.event_handlers import OnProcessIO
from launch.launch_context import LaunchContext
from launch.launch_description import LaunchDescription
from launch.logging import get_logger
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from uav_router.errors import InputError
from uav_router.files.wording import did_you_mean, printable
from uav_router.mission.load import load_mission
from uav_router.mission.model import Mission
from uav_router.ros.launching.process import Process, Role
from uav_router.ros.launching.swarm import Swarm
from uav_router.ros.launching.sweeper import RECORD_GRACE_S

MISSION_ARGUMENTS = {
    "strategy": "tour, paper or greedy",
    "vehicles": "How many vehicles fly",
    "airframe": "For every vehicle: a bundled airframe's name, or a file",
    "wind": "Simulated wind as SPEED@FROM, such as 8@270",
    "seed": "Of the simulated wind and the route search",
}


def description(
    set_up: Callable[[LaunchContext], list[Any]],
    arguments: Mapping[str, tuple[str | None, str]],
    mission_arguments: tuple[str, ...],
) -> LaunchDescription:
    """`arguments` gives each one's default and meaning. `set_up` returns the actions."""
    changes = {
        name: ("", f"{MISSION_ARGUMENTS[name]}; else the mission's") for name in mission_arguments
    }
    known = {**arguments, **changes}

    def checked(context: LaunchContext) -> list[Any]:
        # Launch ignores what it does not know. Other names may belong to an enclosing file.
        for name in context.launch_configurations.keys() - known.keys():
            if hint := did_you_mean(name, known, cutoff=0.8):
                get_logger("uav_router").warning(f"The argument {name!r} is ignored.{hint}")
        try:
            return set_up(context)
        except (InputError, OSError) as error:
            get_logger("uav_router").error(printable(str(error)))
            raise SystemExit(2) from None  # left to launch, any error would give 1

    declared = [
        DeclareLaunchArgument(name, default_value=default, description=meaning)
        for name, (default, meaning) in known.items()
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=checked)])


def argument(context: LaunchContext, name: str, kind: type = str) -> Any:
    """None if it is empty."""
    text = context.launch_configurations.get(name, "")
    if not text:
        return None
    try:
        return {"true": True, "false": False}[text.lower()] if kind is bool else kind(text)
    except (KeyError, ValueError):
        wanted = {bool: "true or false", int: "a whole number", float: "a number"}[kind]
        raise InputError(f"{name}:={text} should be {wanted}") from None


def mission_of(context: LaunchContext, default_airframe: str | None, notes: list[str]) -> Mission:
    notes.clear()
    return load_mission(
        argument(context, "mission") or "",
        strategy=argument(context, "strategy"),
        vehicles=argument(context, "vehicles", int),
        airframe=argument(context, "airframe"),
        wind=argument(context, "wind"),
        seed=argument(context, "seed", int),
        default_airframe=default_airframe,
        notes=notes,
    )


def fail(event: Any, context: LaunchContext) -> None:
    """An exit handler that ends the launch with a failure, for systemd to see."""
    if not context.is_shutdown:
        raise RuntimeError(f"{event.action.name} ended with status {event.returncode}")


def log(lines: list[str]) -> list[LogInfo]:
    return [LogInfo(msg=printable(line)) for line in lines]


def action(process: Process, **more: Any) -> ExecuteProcess:
    slow_to_stop = process.role is Role.RECORDER or process.name == "sweeper"
    more |= {
        "additional_env": dict(process.env),
        "cwd": str(process.cwd) if process.cwd else None,
        "sigkill_timeout": str(RECORD_GRACE_S + 10 if slow_to_stop else 5),
    }
    if process.node is None:
        return ExecuteProcess(cmd=list(process.argv), name=process.name, **more)
    values = process.node.parameters.items()
    return Node(
        executable=process.argv[0],
        arguments=list(process.argv[1:]),
        exec_name=process.name,
        namespace=process.node.namespace,
        parameters=[{name: ParameterValue(v, value_type=type(v)) for name, v in values}],
        **more,
    )


class SupervisedLaunch:
    """Runs a Swarm under launch, to the same rules and exit status as `uav-router fly`."""

    def __init__(self, swarm: Swarm) -> None:
        self._swarm, self._supervision = swarm, swarm.supervision
        self._running = 0

    def actions(self) -> list[Any]:
        return self._start(self._supervision.due())

    def _start(self, processes: list[Process]) -> list[Any]:
        self._running += len(processes)
        return [entity for process in processes for entity in self._logged(process)]

    def _logged(self, process: Process) -> list[Any]:
        def keep(event: Any) -> None:
            with self._supervision.log_of(process).open("ab") as file:
                file.write(event.text)

        started = action(
            process,
            output="screen" if process.role in (Role.RECORDER, Role.STARTER) else {},
            on_exit=lambda event, context: self._ended(process, event.returncode, context),
        )
        output = OnProcessIO(target_action=started, on_stdout=keep, on_stderr=keep)
        return [RegisterEventHandler(output), started]

    def _ended(self, process: Process, code: int, context: LaunchContext) -> list[Any]:
        self._running -= 1
        supervision = self._supervision
        if context.is_shutdown or supervision.status is not None:
            if self._running == 0 and supervision.status != 0:
                raise SystemExit(supervision.status or 1)  # launch has no other way to set it
            return []
        verdict = supervision.ended(process, code)
        if verdict.news:
            get_logger("uav_router").error(verdict.news)
        if supervision.status is not None:
            return [Shutdown(reason=f"{process.name} has ended")]
        return self._start(verdict.start)

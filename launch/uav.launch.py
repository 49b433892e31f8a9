"""Starts one real vehicle's nodes on its companion computer. It arms only after a `start`."""

import json
import os
import subprocess
from pathlib import Path

from launch import LaunchContext, LaunchDescription
from launch.actions import ExecuteProcess, LogInfo
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from uav_router.errors import InputError
from uav_router.ros.launching import actions
from uav_router.ros.launching.actions import argument
from uav_router.ros.launching.process import LEFT_IN_AIR, Process, Role

STATE_FOLDER = Path(os.environ.get("ROS_HOME", "~/.ros")) / "uav_router"
RESPAWN_DELAY_S = 1.0
MISSION_ARGUMENTS = ("strategy", "vehicles", "airframe", "batteries")
LINK_ARGUMENTS = ("link", "px4_namespace", "mavlink")

ARGUMENTS = {
    "mission": (None, "The mission's file; the same on every vehicle"),
    "vehicle": (None, "This vehicle's id in the mission"),
    "px4_namespace": ("", "The namespace of its PX4's topics, if they have one"),
    "mavlink": ("", "A MAVLink link to its PX4, such as /dev/ttyACM0, to check its set-up"),
    "keys": ("", "This vehicle's folder from `uav-router keys`; without it, DDS is not secured"),
    "link": ("px4", "px4, or for a rehearsal sitl or builtin"),
    "resume": ("false", "Skip the goals that the last launch has on record as visited"),
    "state_dir": (str(STATE_FOLDER), "Where the record of visits is kept"),
}


def set_up(context: LaunchContext) -> list:
    request = {
        "mission": argument(context, "mission") or "",
        "changes": actions.mission_changes(context, MISSION_ARGUMENTS),
        "vehicle": argument(context, "vehicle") or "",
        "state_dir": argument(context, "state_dir") or str(STATE_FOLDER),
        "resume": bool(argument(context, "resume", bool)),
        "link": {name: argument(context, name) or "" for name in LINK_ARGUMENTS},
        "keys": argument(context, "keys") or "",
        "supervisor": os.getpid(),
    }
    command = actions.in_our_python("uav_router.ros.launching.companion")
    result = subprocess.run(command, input=json.dumps(request), capture_output=True, text=True)
    if result.returncode:
        raise InputError(result.stderr.strip().removeprefix("error: "))
    answer = json.loads(result.stdout)
    notes = [LogInfo(msg=note) for note in answer["notes"]]
    return notes + [start(Process.from_json(process)) for process in answer["processes"]]


def start(process: Process) -> ExecuteProcess:
    settings: dict = {"additional_env": dict(process.env), "output": "both"}
    if process.role is Role.RESPAWNED:
        settings |= {"respawn": True, "respawn_delay": RESPAWN_DELAY_S}
    elif process.role is Role.EXPENDABLE:
        # If the pilot dies, PX4's failsafe flies the vehicle until the nodes are launched again and
        # the operator gives an order.
        settings |= {"on_exit": fail}
    if process.node is None:
        return ExecuteProcess(cmd=list(process.argv), name=process.name, **settings)
    values = process.node.parameters.items()
    return Node(
        executable=process.argv[0],
        arguments=list(process.argv[1:]),
        exec_name=process.name,
        namespace=process.node.namespace,
        parameters=[{name: ParameterValue(v, value_type=type(v)) for name, v in values}],
        **settings,
    )


def fail(event, context: LaunchContext) -> None:
    """Handles the pilot's exit: raises so that the launch fails and systemd sees it.

    It does not raise during an ordinary shutdown, unless the vehicle may still be in the air.
    """
    if event.returncode == LEFT_IN_AIR:
        raise RuntimeError("the nodes were stopped while the vehicle MAY BE IN THE AIR")
    if not context.is_shutdown:
        raise RuntimeError(f"{event.action.name} ended with status {event.returncode}")


def generate_launch_description() -> LaunchDescription:
    return actions.description(set_up, ARGUMENTS, MISSION_ARGUMENTS)

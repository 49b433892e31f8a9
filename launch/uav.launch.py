"""Starts one real vehicle's nodes on its companion computer. It arms only after a `start`."""

import os
from pathlib import Path

from launch import LaunchContext, LaunchDescription

from uav_router.ros.launching import actions as launching
from uav_router.ros.launching import companion
from uav_router.ros.launching.actions import argument
from uav_router.ros.launching.process import Role
from uav_router.ros.launching.process_list import swept

STATE_FOLDER = Path(os.environ.get("ROS_HOME", "~/.ros")) / "uav_router"
RESPAWN_DELAY_S = 1.0

ARGUMENTS = {
    "mission": (None, "The mission's file; the same on every vehicle"),
    "vehicle": (None, "This vehicle's id in the mission"),
    "px4_namespace": ("", "The namespace of its PX4's topics, if they have one"),
    "link": ("px4", "px4, or for a rehearsal sitl or builtin"),
    "resume": ("false", "Skip the goals that the last launch has on record as visited"),
    "state_dir": (str(STATE_FOLDER), "Where the record of visits is kept"),
}


def set_up(context: LaunchContext) -> list:
    notes: list[str] = []
    processes, news = companion.prepare(
        launching.mission_of(context, None, notes),
        argument(context, "vehicle") or "",
        Path(argument(context, "state_dir") or STATE_FOLDER),
        bool(argument(context, "resume", bool)),
        {name: argument(context, name) or "" for name in ("link", "px4_namespace")},
    )
    actions = launching.log([*(f"note: {note}" for note in notes), *news])
    for process in swept(processes)[1]:
        if process.role is Role.RESPAWNED:
            after_exit = {"respawn": True, "respawn_delay": RESPAWN_DELAY_S}
        elif process.role is Role.EXPENDABLE:
            # A new pilot would know nothing of the flight. PX4's failsafe has the vehicle.
            after_exit = {"on_exit": launching.fail}
        else:
            after_exit = {}
        actions.append(launching.action(process, output="both", **after_exit))
    return actions


def generate_launch_description() -> LaunchDescription:
    return launching.description(set_up, ARGUMENTS, ("strategy", "vehicles", "airframe"))

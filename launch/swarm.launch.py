"""Flies a mission in simulation, and ends when the mission does."""

import itertools
import os
import time

from launch import LaunchContext, LaunchDescription

from uav_router.errors import InputError
from uav_router.files.bundled import demo_mission
from uav_router.ros.launching import actions
from uav_router.ros.launching.actions import argument

ARGUMENTS = {
    "mission": (str(demo_mission()), "A mission, .plan or list of goals"),
    "sim": ("auto", "auto, builtin, sih, gz or gazebo-classic"),
    "out": ("", "The folder for the run's files; else a new one under runs/"),
    "auto_start": ("true", "If false, the vehicles wait for `uav-router start`"),
    "window": ("false", "Show Gazebo's window"),
    "speedup": ("1", "Times real time, for gz and builtin; any but 1 implies use_sim_time"),
    "use_sim_time": ("false", "Publish /clock, and run the nodes by it"),
}


def new_folder() -> str:
    stem = time.strftime("runs/%Y%m%d-%H%M%S")
    names = (f"{stem}-{number}" if number > 1 else stem for number in itertools.count(1))
    return next(name for name in names if not os.path.lexists(name))


def set_up(context: LaunchContext) -> list:
    if argument(context, "keys"):
        raise InputError(
            "keys:= is for uav.launch.py, where link:=builtin rehearses a secured fleet. This "
            "simulation stays on this host, and takes none"
        )
    out = argument(context, "out") or new_folder()
    values = {
        "out": os.path.expanduser(out),
        "sim": argument(context, "sim"),
        "speedup": argument(context, "speedup", float),
        **actions.mission_changes(context, tuple(actions.MISSION_ARGUMENTS)),
    }
    switches = {
        "--wait": not argument(context, "auto_start", bool),
        "--window": argument(context, "window", bool),
        "--use-sim-time": argument(context, "use_sim_time", bool),
    }
    options = [f"--{name}={value}" for name, value in values.items() if value is not None]
    options += [switch for switch, on in switches.items() if on]
    return actions.fly([*options, "--", argument(context, "mission") or ""])


def generate_launch_description() -> LaunchDescription:
    return actions.description(set_up, ARGUMENTS, tuple(actions.MISSION_ARGUMENTS))

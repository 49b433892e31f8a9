"""Flies a mission in simulation, and ends when the mission does."""

import time
from pathlib import Path

from launch import LaunchContext, LaunchDescription

from uav_router.files.bundled import config_folder
from uav_router.report.folder import free_folder
from uav_router.ros.launching import actions as launching
from uav_router.ros.launching.actions import argument
from uav_router.ros.launching.swarm import Options, prepare

ARGUMENTS = {
    "mission": (
        str(config_folder() / "missions" / "demo.yaml"),
        "A mission, .plan or list of goals",
    ),
    "sim": ("auto", "auto, builtin, sih, gz or gazebo-classic"),
    "out": ("", "The folder for the run's files; else a new one under runs/"),
    "auto_start": ("true", "If false, the vehicles wait for `uav-router start`"),
    "window": ("false", "Show Gazebo's window"),
    "speedup": ("1", "Times real time, for the built-in vehicle; any but 1 implies use_sim_time"),
    "use_sim_time": ("false", "Publish /clock, and run the nodes by it"),
}


def set_up(context: LaunchContext) -> list:
    out = argument(context, "out") or free_folder(time.strftime("runs/%Y%m%d-%H%M%S"))
    speedup = argument(context, "speedup", float)
    options = Options(
        out=Path(out).expanduser(),
        sim=argument(context, "sim") or "auto",
        speedup=1.0 if speedup is None else speedup,
        use_sim_time=bool(argument(context, "use_sim_time", bool)),
        auto_start=bool(argument(context, "auto_start", bool)),
        window=bool(argument(context, "window", bool)),
    )
    notes: list[str] = []
    swarm = prepare(lambda airframe: launching.mission_of(context, airframe, notes), options)
    return [
        *launching.log([*(f"note: {note}" for note in notes), *swarm.notes]),
        *launching.SupervisedLaunch(swarm).actions(),
    ]


def generate_launch_description() -> LaunchDescription:
    return launching.description(set_up, ARGUMENTS, tuple(launching.MISSION_ARGUMENTS))

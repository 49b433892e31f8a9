"""The Python API. Each name can also be imported from `uav_router` itself."""

from uav_router.errors import InputError
from uav_router.mission.load import load_mission
from uav_router.mission.model import Mission
from uav_router.report.folder import read_run, write_run
from uav_router.report.run import Run
from uav_router.sim.simulator import simulate
from uav_router.team.custom import Situation

__all__ = [
    "InputError",
    "Mission",
    "Run",
    "Situation",
    "load_mission",
    "read_run",
    "simulate",
    "write_run",
]

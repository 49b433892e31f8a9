"""Leaderless, energy-aware routing for teams of PX4 quadrotors."""

from importlib import import_module
from pkgutil import extend_path
from typing import TYPE_CHECKING

# The generated uav_router.msg and uav_router.srv live in the colcon install tree.
__path__ = extend_path(__path__, __name__)
__version__ = "0.1.0"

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

if TYPE_CHECKING:
    from uav_router.api import (
        InputError,
        Mission,
        Run,
        Situation,
        load_mission,
        read_run,
        simulate,
        write_run,
    )
else:

    def __getattr__(name):
        """The API loads on first use, so that nodes and the command line start without it."""
        if name not in __all__:
            raise AttributeError(f"module 'uav_router' has no attribute {name!r}")
        return getattr(import_module("uav_router.api"), name)

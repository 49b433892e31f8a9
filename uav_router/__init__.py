"""Leaderless, energy-aware routing for teams of PX4 quadrotors."""

from importlib import import_module
from importlib.util import find_spec
from pkgutil import extend_path
from typing import TYPE_CHECKING

# The generated uav_router.msg and uav_router.srv live in the colcon install tree.
__path__ = extend_path(__path__, __name__)
__version__ = "0.1.0"

if TYPE_CHECKING:
    from uav_router.api import *  # noqa: F403
else:

    def __getattr__(name):
        """The API loads on first use, so that nodes and the command line start without it."""
        # `from uav_router import msg` asks here too, before it looks for a subpackage.
        if name == "__all__" or not (name.startswith("_") or find_spec(f"{__name__}.{name}")):
            api = import_module("uav_router.api")
            if name in ("__all__", *api.__all__):
                return getattr(api, name)
        raise AttributeError(f"module 'uav_router' has no attribute {name!r}")

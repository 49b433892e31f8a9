"""Leaderless, energy-aware routing for teams of PX4 quadrotors."""

from pkgutil import extend_path

# The generated uav_router.msg and uav_router.srv live in the colcon install tree.
__path__ = extend_path(__path__, __name__)
__version__ = "0.1.0"

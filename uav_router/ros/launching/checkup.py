"""The checks behind `uav-router doctor`. None of them needs ROS, or touches the network."""

import importlib
import os
import platform
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from uav_router import __version__
from uav_router.errors import InputError
from uav_router.ros.px4 import topics
from uav_router.ros.px4.installed import message_types
from uav_router.ros.simulators import installation, sitl
from uav_router.ros.simulators.occupied import check_instance, check_port

LIBRARIES = ("numpy", "numba", "shapely", "pyproj", "pydantic", "yaml", "pyulog", "rich")
NODES = ("Libraries", "ROS 2", "Interfaces")
SITL = (*NODES, "px4_msgs", "Agent", "PX4", "Same release", "Free ports")
PURPOSES = {
    "simulate": ("simulate", NODES[:1]),
    "builtin": ("fly --sim builtin", NODES),
    "sih": ("fly --sim sih", (*SITL, "SIH")),
    "gz": ("fly --sim gz", (*SITL, "Gazebo")),
    "gazebo-classic": ("fly --sim gazebo-classic", (*SITL, "Gazebo Classic")),
    "vehicle": ("a real vehicle", (*NODES, "ros2 launch", "px4_msgs", "Agent")),
}


class Finding(NamedTuple):
    found: bool
    text: str  # what is there, or the remedy


def examine() -> dict[str, Finding]:
    install = "see docs/install.md"
    checks: dict[str, Callable[[], str]] = {
        "Libraries": _libraries,
        "ROS 2": partial(_loads, "import rclpy.node", f"run `make setup` or source ROS; {install}"),
        "Interfaces": partial(
            _loads,
            "from uav_router.msg import Heartbeat as H; type(H).__import_type_support__()",
            f"run `make setup`, or build with colcon and source the workspace; {install}",
        ),
        "ros2 launch": partial(
            _loads, "import launch_ros", "source a full ROS 2; `uav-router fly` does without"
        ),
        "px4_msgs": _px4_msgs,
        "Agent": installation.find_agent,
        "PX4": lambda: str(installation.px4_tree().root),
        "Same release": _same_release,
        "Free ports": _free_ports,
        "SIH": _sih,
        "Gazebo": partial(_simulator, "gz"),
        "Gazebo Classic": partial(_simulator, "gazebo-classic"),
    }
    findings = {}
    for name, check in checks.items():
        try:
            findings[name] = Finding(True, check())
        except InputError as error:
            findings[name] = Finding(False, str(error))
    return findings


def _libraries() -> str:
    for name in LIBRARIES:
        try:
            importlib.import_module(name)
        except ImportError as error:
            raise InputError(f"{name}: {error}; install uav_router again with pip") from error
    return f"uav_router {__version__} on Python {platform.python_version()}, {platform.machine()}"


def _loads(code: str, remedy: str) -> str:
    """In a process of its own: ROS's native libraries can crash the one that loads them."""
    result = subprocess.run((sys.executable, "-c", code), capture_output=True, text=True)
    if result.returncode:
        cause = result.stderr.strip().rpartition("\n")[2] or f"exit status {result.returncode}"
        raise InputError(f"{cause}; {remedy}")
    return os.environ.get("ROS_DISTRO", "") if "rclpy" in code else ""


def _px4_msgs() -> str:
    types = message_types()
    _loads(
        "from px4_msgs.msg import VehicleStatus as S; type(S).__import_type_support__()",
        "build px4_msgs again, with this ROS and this Python",
    )
    return "listens to " + ", ".join(
        topics.versioned(topic, types[topic]) for topic in (topics.STATUS, topics.POSITION)
    )


def _same_release() -> str:
    installation.check_same_release(installation.px4_tree())
    return "px4_msgs matches the messages of PX4_DIR"


def _free_ports() -> str:
    check_port("UDP", sitl.AGENT_PORT, "the agent of a simulation")
    check_instance(0)
    return "no other simulation is running"


def _simulator(sim: str) -> str:
    installation.CHECKS[sim](installation.px4_tree())
    return "with any wind"


def _sih() -> str:
    tree = installation.px4_tree()
    installation.check_sih(tree)
    return "with any wind" if tree.sih_has_wind else "in still air only; PX4 1.18 adds wind"

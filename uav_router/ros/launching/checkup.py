"""The checks behind `uav-router doctor`. They run without ROS, and contact no other host."""

import os
import platform
import shutil
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from uav_router import __version__
from uav_router.errors import InputError
from uav_router.ros.launching import libraries
from uav_router.ros.px4 import topics
from uav_router.ros.px4.installed import message_types
from uav_router.ros.simulators import installation, sitl
from uav_router.ros.simulators.occupied import check_instance, check_port

# Importing these loads every third-party library, in the way that the package does.
MODULES = ("uav_router.api", "pymavlink.mavutil", "pyulog", "rich", "serial", "zmq")
NODES = ("Libraries", "ROS 2", "Interfaces")
SITL = (*NODES, "px4_msgs", "Agent", "PX4", "Same release", "Free ports")
PURPOSES = {
    "simulate": ("simulate", NODES[:1]),
    "builtin": ("fly --sim builtin", NODES),
    "sih": ("fly --sim sih", (*SITL, "SIH")),
    "gz": ("fly --sim gz", (*SITL, "Gazebo")),
    "gazebo-classic": ("fly --sim gazebo-classic", (*SITL, "Gazebo Classic")),
    "launch": ("ros2 launch", (*NODES, "ros2 launch")),
    "vehicle": ("a real vehicle", (*NODES, "ros2 launch", "px4_msgs", "Agent")),
}


class Finding(NamedTuple):
    found: bool
    text: str  # what was found or, if it is missing, what to do about it


def usual_purpose() -> str:
    """The default for `--for`: "launch" in a sourced colcon workspace, else "simulate"."""
    prefixes = filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    built = any(Path(prefix, "bin", "uav-router").exists() for prefix in prefixes)
    return "launch" if built and shutil.which("ros2") else "simulate"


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
        "ros2 launch": _launch_files,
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
    if missing := libraries.lacking():
        raise InputError(f"{sys.executable} lacks {', '.join(missing)}; {libraries.REMEDY}")
    _loads(f"import {', '.join(MODULES)}", libraries.REMEDY)
    return f"uav_router {__version__} on Python {platform.python_version()}, {platform.machine()}"


def _loads(code: str, remedy: str) -> str:
    """Checks that the Python `code` runs. Returns ROS_DISTRO if it imports rclpy, else "".

    It runs in a subprocess, because ROS's native libraries can crash the process that loads them.
    """
    _output_of((sys.executable, "-c", code), remedy)
    return os.environ.get("ROS_DISTRO", "") if "rclpy" in code else ""


def _output_of(command: tuple[str, ...], remedy: str) -> str:
    try:
        result = subprocess.run(command, capture_output=True, text=True)
    except OSError as error:
        raise InputError(f"{command[0]}: {error.strerror}; {remedy}") from None
    if result.returncode:
        lines = result.stderr.strip().splitlines() or [f"exit status {result.returncode}"]
        # Prefer a "No module" line: launch follows the real cause with a guess at a syntax error.
        cause = next((line for line in reversed(lines) if "No module" in line), lines[-1])
        cause = cause.strip(" -").removeprefix("error: ")
        raise InputError(cause if remedy in cause else f"{cause}; {remedy}")
    return result.stdout.strip()


def _launch_files() -> str:
    """Checks the launch files by running `ros2`, which may use another Python than this one."""
    ros2 = shutil.which("ros2")
    if ros2 is None:
        raise InputError("`ros2` is not on PATH; source a full ROS 2, or use `uav-router fly`")
    remedy = "build the package with colcon and source its workspace; see docs/install.md"
    for file in ("swarm.launch.py", "uav.launch.py"):
        _output_of((ros2, "launch", "uav_router", file, "--show-args"), remedy)
    share = _output_of((ros2, "pkg", "prefix", "--share", "uav_router"), remedy)
    _output_of((str(Path(share, "run_module")),), libraries.REMEDY)
    return f"{ros2} loads the launch files, and what they start has the libraries"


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

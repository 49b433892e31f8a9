"""`ros2 run uav_router install_dependencies`: installs our dependencies in a virtual environment.

That environment does not see the distribution's Python packages, several of which are too old for
our dependencies or clash with them. It finds ROS as every Python does, through PYTHONPATH.
"""

import argparse
import os
import subprocess
import sys
from importlib import metadata
from pathlib import Path

from uav_router.ros.launching.libraries import REQUIREMENTS


def numpy_for_ros() -> list[str]:
    """The extra pip requirement "numpy<2" if this Python has numpy 1.x, else none.

    ROS's message packages were compiled against this Python's numpy.
    """
    try:
        return ["numpy<2"] if metadata.version("numpy").startswith("1.") else []
    except metadata.PackageNotFoundError:
        return []


def install(environment: Path, pip_options: list[str]) -> None:
    python = str(environment / "bin" / "python")
    # With ROS on its path, pip would count what it finds there as installed.
    alone = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    _step(
        f"Making {environment}",
        [sys.executable, "-m", "venv", str(environment)],
        alone,
        "on Debian and Ubuntu this needs `sudo apt install python3-venv`",
    )
    pip = [python, "-m", "pip", "--disable-pip-version-check", "install", "--quiet"]
    _step(
        "Installing the libraries",
        [*pip, "--requirement", str(REQUIREMENTS), *numpy_for_ros(), *pip_options],
        alone,
        "pip says why above. Options after the command go to pip",
    )
    # Our programs use the new environment only once this file exists.
    (environment / "complete").touch()
    _step(
        "Compiling the vehicle model",
        [python, "-m", "uav_router.ros.launching.warm_up"],
        dict(os.environ),
        "source the workspace, and try again",
    )
    print("Done. `uav-router doctor` says what can run now.")


def _step(title: str, command: list[str], env: dict[str, str], remedy: str) -> None:
    print(f"{title}...", flush=True)
    if subprocess.call(command, env=env):
        print(f"error: that failed; {remedy}", file=sys.stderr)
        sys.exit(2)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        usage="ros2 run uav_router install_dependencies [PIP_OPTION ...]",
        description="Installs uav_router's Python libraries into the colcon workspace.",
    )
    parser.add_argument("environment", type=Path, help=argparse.SUPPRESS)
    known, others = parser.parse_known_args()
    install(known.environment, others)

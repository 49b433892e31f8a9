"""Checks that this Python has our libraries, and then runs a module. It needs none of them itself.

python -m uav_router.ros.launching.libraries [MODULE [ARGUMENT ...]]
"""

import re
import runpy
import sys
from importlib import metadata

from uav_router.files.bundled import config_folder

REQUIREMENTS = config_folder() / "requirements.txt"
REMEDY = "run `ros2 run uav_router install_dependencies`, or without colcon `pip install .`"


def lacking() -> list[str]:
    """The required libraries that are missing or too old.

    A requirement with an environment marker, which only some Pythons install, is not checked.
    """
    found = []
    for name, least in re.findall(r"^([\w-]+)>=([\d.]+)[^;\n]*$", REQUIREMENTS.read_text(), re.M):
        try:
            version = metadata.version(name)
        except metadata.PackageNotFoundError:
            found.append(name)
        else:
            if _numbers(version) < _numbers(least):
                found.append(f"{name} {least} (it has {version})")
    return found


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]


if __name__ == "__main__":
    if missing := lacking():
        print(f"error: {sys.executable} lacks {', '.join(missing)}; {REMEDY}", file=sys.stderr)
        sys.exit(2)
    if sys.argv[1:]:
        del sys.argv[0]
        runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)

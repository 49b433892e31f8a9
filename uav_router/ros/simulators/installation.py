"""Finds and checks the PX4 build and the simulators that are installed on this machine."""

import json
import os
import re
import shutil
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from uav_router.errors import InputError
from uav_router.ros.px4.installed import message_types
from uav_router.ros.px4.reasons import mismatch
from uav_router.ros.px4.topics import AGENT

OLDEST_GZ = 8  # Harmonic


@dataclass(frozen=True)
class Px4Tree:
    """A PX4 source tree with a SITL build in it."""

    root: Path

    @property
    def build(self) -> Path:
        return self.root / "build" / "px4_sitl_default"

    def program(self, name: str) -> Path:
        return self.build / "bin" / name

    @property
    def gz_models(self) -> Path:
        return self.root / "Tools" / "simulation" / "gz" / "models"

    @property
    def classic_models(self) -> Path:
        return self.root / "Tools/simulation/gazebo-classic/sitl_gazebo-classic/models"

    @property
    def classic_plugins(self) -> Path:
        return self.build / "build_gazebo-classic"

    @cached_property
    def parameter_types(self) -> dict[str, str]:
        """The type of each parameter of this build, by name.

        Which parameters exist shows what a build can do, which its version number would not.
        """
        path = self.build / "parameters.json"
        try:
            listed = json.loads(path.read_text(encoding="utf-8"))["parameters"]
            return {parameter["name"]: parameter["type"] for parameter in listed}
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise InputError(f"{path} cannot be read; run `make px4_sitl` in PX4_DIR") from error

    def those_it_has(self, parameters: Mapping[str, float]) -> dict[str, float]:
        return {name: value for name, value in parameters.items() if name in self.parameter_types}

    @property
    def sih_has_wind(self) -> bool:
        return "SIH_WIND_N" in self.parameter_types


def px4_tree() -> Px4Tree:
    named = os.environ.get("PX4_DIR")
    if not named:
        raise InputError("PX4_DIR is not set; point it at a PX4 tree built with `make px4_sitl`")
    tree = Px4Tree(Path(named).expanduser().resolve())
    if not tree.program("px4").is_file():
        raise InputError(f"{tree.program('px4')} is missing; run `make px4_sitl` in PX4_DIR")
    return tree


def find_program(name: str, remedy: str) -> str:
    path = shutil.which(name)
    if path is None:
        raise InputError(f"{name} is not on PATH; {remedy}")
    return path


def find_agent() -> str:
    return find_program(AGENT, "install the Micro XRCE-DDS Agent as PX4's ROS 2 guide describes")


def check_same_release(tree: Px4Tree) -> None:
    """Raises InputError if the installed px4_msgs does not match the messages of this PX4 tree.

    The pilot's link would find a mismatch too, but only once everything has been started.
    """
    differing = []
    for topic, message_type in message_types().items():
        paths = [tree.root / "msg" / part / f"{topic.message}.msg" for part in ("", "versioned")]
        for path in filter(Path.is_file, paths if topic.needed else ()):
            text = path.read_text(encoding="utf-8", errors="replace")
            fields = re.findall(r"^[\w\[\]]+[ \t]+(\w+)[ \t]*(?:#.*)?$", text, re.MULTILINE)
            version = re.search(r"^uint32 MESSAGE_VERSION\s*=\s*(\d+)", text, re.MULTILINE)
            ours = list(message_type.get_fields_and_field_types())
            our_version = getattr(message_type, "MESSAGE_VERSION", 0)
            if fields != ours or int(version[1] if version else 0) != our_version:
                differing.append(topic)
    if differing:
        raise InputError(mismatch(differing))


def check_sih(tree: Px4Tree) -> None:
    if not tree.program("px4-simulator_sih").exists():
        raise InputError("this PX4 was built without SIH; run `make px4_sitl` in PX4_DIR")


def check_classic(tree: Px4Tree) -> None:
    find_program("gzserver", "install Gazebo Classic 11")
    for plugin in ("mavlink_interface", "wind_plugin"):
        if not (tree.classic_plugins / f"libgazebo_{plugin}.so").is_file():
            raise InputError(
                "PX4's plugins for Gazebo Classic are not built; "
                "run `make px4_sitl sitl_gazebo-classic` in PX4_DIR"
            )


def check_gz(tree: Px4Tree) -> None:
    remedy = "install Gazebo Harmonic"
    try:
        # Gazebo Classic has a `gz` too, which knows no `sim`.
        answer = subprocess.run(
            (find_program("gz", remedy), "sim", "--versions"),
            capture_output=True,
            text=True,
            timeout=20,
        ).stdout
    except (OSError, subprocess.TimeoutExpired):
        answer = ""
    major = answer.strip().partition(".")[0]
    if not major.isdecimal() or int(major) < OLDEST_GZ:
        raise InputError(f"`gz sim` {OLDEST_GZ} or later is not installed; {remedy}")
    if not tree.program("px4-gz_bridge").exists():
        raise InputError(
            "this PX4 was built before Gazebo was installed; "
            "run `make clean` and `make px4_sitl` in PX4_DIR"
        )
    if not (tree.gz_models / "x500" / "model.sdf").is_file():
        raise InputError(
            f"{tree.gz_models} has no x500; run `git submodule update --init` in PX4_DIR"
        )


CHECKS = {"gz": check_gz, "gazebo-classic": check_classic, "sih": check_sih}


def check_px4() -> Px4Tree:
    """Checks what all three simulators need. Raises InputError for the first thing missing."""
    tree = px4_tree()
    find_agent()
    check_same_release(tree)
    return tree

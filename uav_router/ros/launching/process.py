"""Describes one process of a run.

The launch files import this under the system's Python, so it uses only the standard library.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from enum import Enum, auto
from pathlib import Path
from typing import Any

Setting = str | int | float | bool

LEFT_IN_AIR = 3  # the exit status of a pilot that is stopped while its vehicle is armed

NODE_ENVIRONMENT = {
    # One thread each: the nodes' arrays are small, and idle worker threads would use CPU.
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "PYTHONUNBUFFERED": "1",
}


class Role(Enum):
    """What happens to the run when the process ends.

    Until the fleet is ready, the failure of any process that is not OPTIONAL stops the run.
    """

    ESSENTIAL = auto()  # the run stops
    TASK = auto()  # it is meant to end; the run stops if it fails
    RESPAWNED = auto()  # it is started again
    EXPENDABLE = auto()  # the run goes on without it, as the team does without one vehicle
    OPTIONAL = auto()  # a display: the run goes on without it, even before the fleet is ready
    STARTER = auto()  # a task that ends when the fleet is ready
    RECORDER = auto()  # it ends with the mission, and its exit status is the run's


@dataclass(frozen=True)
class RosNode:
    namespace: str = "/"
    parameters: Mapping[str, Setting] = field(default_factory=dict)


@dataclass(frozen=True)
class Process:
    name: str  # unique in the run; its output goes to logs/<name>.log
    argv: tuple[str, ...]
    env: Mapping[str, str] = field(default_factory=dict)  # on top of the run's environment
    cwd: Path | None = None
    role: Role = Role.ESSENTIAL
    after: tuple[str, ...] = ()  # names of tasks that must have ended first
    node: RosNode | None = None  # set for a ROS node; the supervisor adds its --ros-args

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"cwd": self.cwd and str(self.cwd), "role": self.role.name}

    @staticmethod
    def from_json(stored: Mapping[str, Any]) -> "Process":
        return Process(
            stored["name"],
            tuple(stored["argv"]),
            stored["env"],
            stored["cwd"] and Path(stored["cwd"]),
            Role[stored["role"]],
            tuple(stored["after"]),
            stored["node"] and RosNode(**stored["node"]),
        )

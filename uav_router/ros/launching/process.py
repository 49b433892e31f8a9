"""One process of a run. `uav-router fly` and the launch files start the same list of these."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path

Setting = str | int | float | bool


class Role(Enum):
    """What it means when the process ends. Until the fleet is ready, any death stops the run."""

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

"""The processes of a run. `uav-router fly` and the launch files all start what is listed here."""

import os
import sys
import uuid
from dataclasses import replace
from pathlib import Path

from uav_router.mission.model import Mission
from uav_router.mission.names import ros_name
from uav_router.ros.launching.process import NODE_ENVIRONMENT, Process, Role, RosNode, Setting
from uav_router.ros.launching.sweeper import MARK, WRITES_RECORD


def node(executable: str, role: Role, namespace: str = "", **parameters: Setting) -> Process:
    # A vehicle's other three nodes run at a lower priority, so as not to delay its pilot's
    # setpoints.
    niceness = ("nice", "-n", "3") if role is Role.RESPAWNED else ()
    return Process(
        name=f"{namespace}.{executable}" if namespace else executable,
        argv=(*niceness, sys.executable, "-m", f"uav_router.ros.nodes.{executable}"),
        env=NODE_ENVIRONMENT | ({WRITES_RECORD: "1"} if role is Role.RECORDER else {}),
        role=role,
        node=RosNode(f"/{namespace}", parameters),
    )


def vehicle_processes(
    mission: Mission,
    vehicle: int,
    state_file: Path,
    shared: dict[str, Setting],
    link: dict[str, Setting],
) -> list[Process]:
    """One vehicle's four nodes. All get the parameters in `shared`; the pilot also `link`."""
    name = ros_name(mission, vehicle)
    air_file = state_file.with_name(f"{name}.air.json")  # kept from one launch to the next
    files = {"air_file": str(air_file), "flight_file": str(flight_file(state_file.parent, name))}
    return [
        node("pilot", Role.EXPENDABLE, name, **shared, **link, **files),
        node("energy_predictor", Role.RESPAWNED, name, **shared),
        node("planner", Role.RESPAWNED, name, **shared),
        node("goal_dispatcher", Role.RESPAWNED, name, **shared, state_file=str(state_file)),
    ]


def flight_file(folder: Path, name: str) -> Path:
    return folder / f"{name}.flight.json"


def warmed_up(processes: list[Process]) -> list[Process]:
    """Adds a `warm_up` task that fills numba's cache, and makes numba's users wait for it."""

    def compiles(process: Process) -> bool:
        builtin = process.node and process.node.parameters.get("link") == "builtin"
        return bool(builtin) or process.name.endswith((".energy_predictor", ".goal_dispatcher"))

    argv = (sys.executable, "-m", "uav_router.ros.launching.warm_up")
    return [
        Process("warm_up", argv, NODE_ENVIRONMENT, role=Role.TASK),
        *(replace(p, after=("warm_up",)) if compiles(p) else p for p in processes),
    ]


def swept(processes: list[Process], supervisor: int | None = None) -> tuple[str, list[Process]]:
    """Returns a new run token, and the processes marked with it, preceded by a sweeper.

    The sweeper ends all marked processes when the run is over. `supervisor` is the id of the
    process that will start them, if that is not this one.
    """
    token = uuid.uuid4().hex
    argv = (
        sys.executable,
        "-m",
        "uav_router.ros.launching.sweeper",
        token,
        str(supervisor or os.getpid()),
    )
    return token, [
        Process("sweeper", argv, role=Role.OPTIONAL),
        *(replace(p, env={**p.env, MARK: token}) for p in processes),
    ]

"""All that a PX4 simulation runs beside our nodes."""

import sys
from pathlib import Path

from uav_router.files.atomic import write_atomically
from uav_router.mission.load import mission_json
from uav_router.mission.model import Mission
from uav_router.ros.launching.process import Process, RosNode, Setting
from uav_router.ros.simulators import classic, harmonic, sih, sitl
from uav_router.ros.simulators.installation import px4_tree
from uav_router.ros.simulators.weather import is_steady

SIMULATORS = {"gz": harmonic.processes, "gazebo-classic": classic.processes, "sih": sih.processes}


def processes(sim: str, mission: Mission, folder: Path, window: bool = False) -> list[Process]:
    """Writes the world and PX4's folders into `folder`. Raises InputError if a port is taken."""
    folder = folder.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    listed = [
        sitl.agent(),
        *SIMULATORS[sim](px4_tree(), mission, folder, window),
        _node("clock", {"vehicles": len(mission.vehicles)}, {}),
    ]
    if not is_steady(mission):
        path = folder / "mission.json"
        write_atomically(path, mission_json(mission))
        parameters: dict[str, Setting] = {"mission": str(path), "sim": sim, "use_sim_time": True}
        env = harmonic.transport_env() if sim == "gz" else {}
        listed.append(_node("wind_source", parameters, env))
    return listed


def _node(name: str, parameters: dict[str, Setting], env: dict[str, str]) -> Process:
    argv = (sys.executable, "-m", f"uav_router.ros.simulators.{name}")
    return Process(name, argv, env, node=RosNode(parameters=parameters))

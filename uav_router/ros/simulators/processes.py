"""Lists the processes of a PX4 simulation: the agent, the simulator, each PX4, clock and wind."""

import sys
from dataclasses import replace
from pathlib import Path

from uav_router.files.atomic import write_atomically
from uav_router.mission.load import mission_json
from uav_router.mission.model import Mission
from uav_router.ros.launching.process import NODE_ENVIRONMENT, Process, RosNode, Setting
from uav_router.ros.simulators import classic, sih, sitl
from uav_router.ros.simulators.harmonic import processes as harmonic
from uav_router.ros.simulators.installation import px4_tree
from uav_router.ros.simulators.weather import is_steady


def processes(
    sim: str, mission: Mission, folder: Path, window: bool = False, speedup: float = 1.0
) -> list[Process]:
    """Writes the world and PX4's folders into `folder`. Raises InputError if a port is taken."""
    folder, tree, count = folder.resolve(), px4_tree(), len(mission.vehicles)
    folder.mkdir(parents=True, exist_ok=True)
    listed, env = [sitl.agent()], {}
    if sim == "gz":
        env = harmonic.transport_env()
        listed += harmonic.processes(tree, mission, folder, window)
        clock = _node("harmonic.clock", env, vehicles=count, speedup=float(speedup))
        listed.append(replace(clock, after=listed[-1].after))
    elif sim == "sih":
        listed += [*sih.processes(tree, mission, folder), _node("clock", env, vehicles=count)]
    else:
        listed += classic.processes(tree, mission, folder, window)
        listed.append(_node("clock", env, vehicles=count))
    if not is_steady(mission):
        path = folder / "mission.json"
        write_atomically(path, mission_json(mission))
        listed.append(_node("wind_source", env, mission=str(path), sim=sim, use_sim_time=True))
    return listed


def _node(module: str, env: dict[str, str], **parameters: Setting) -> Process:
    argv = (sys.executable, "-m", f"uav_router.ros.simulators.{module}")
    name = module.rpartition(".")[2]
    return Process(name, argv, NODE_ENVIRONMENT | env, node=RosNode(parameters=parameters))

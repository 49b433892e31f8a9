"""All that a PX4 simulation runs beside our nodes."""

import sys
from pathlib import Path

from uav_router.files.atomic import write_atomically
from uav_router.mission.load import mission_json
from uav_router.mission.model import Mission
from uav_router.ros.process import Process, RosNode
from uav_router.ros.simulators import classic, harmonic, sih, sitl
from uav_router.ros.simulators.installation import px4_tree
from uav_router.ros.simulators.weather import is_steady

SIMULATORS = {"gz": harmonic.processes, "gazebo-classic": classic.processes, "sih": sih.processes}


def processes(sim: str, mission: Mission, folder: Path, window: bool = False) -> list[Process]:
    """Writes the world and PX4's folders into `folder`. Raises InputError if a port is taken."""
    folder = folder.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    listed = [sitl.agent(), *SIMULATORS[sim](px4_tree(), mission, folder, window)]
    if not is_steady(mission):
        path = folder / "mission.json"
        write_atomically(path, mission_json(mission))
        listed.append(
            Process(
                "wind_source",
                (sys.executable, "-m", "uav_router.ros.simulators.wind_source"),
                harmonic.transport_env() if sim == "gz" else {},
                node=RosNode(parameters={"mission": str(path), "sim": sim}),
            )
        )
    return listed

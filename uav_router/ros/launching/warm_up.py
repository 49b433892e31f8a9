"""Fills numba's cache, so that the nodes of a first flight do not all compile at the same time."""

from uav_router.files.bundled import demo_mission
from uav_router.mission.load import load_mission
from uav_router.planning.energy_prediction import EnergyPrediction
from uav_router.sim.body import Body
from uav_router.team.routes.annealing import compile_now

if __name__ == "__main__":
    mission = load_mission(demo_mission())
    Body(mission, 0)
    EnergyPrediction(mission.airframe(0), mission.max_wind)
    compile_now()

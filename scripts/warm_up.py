"""Builds each object that compiles with numba, so that later processes find it in the cache."""

from uav_router.files.bundled import config_folder
from uav_router.mission.load import load_mission
from uav_router.onboard.predictor import Predictor
from uav_router.sim.body import Body

mission = load_mission(config_folder() / "missions" / "demo.yaml")
Body(mission, 0)
Predictor(mission, 0)

"""What kind of wind a mission asks its simulator for."""

from uav_router.mission.model import Mission
from uav_router.mission.simulation import Wind


def is_steady(mission: Mission) -> bool:
    """Whether the wind is constant, so that it is set once and needs no `wind_source` node."""
    wind = mission.simulation.wind
    varies = wind.samples or wind.file or (wind.pattern and wind.speed)
    return not varies and not mission.simulation.gusts


def is_calm(mission: Mission) -> bool:
    return is_steady(mission) and not mission.simulation.wind.speed


def in_still_air(mission: Mission) -> Mission:
    world = mission.simulation.model_copy(update={"wind": Wind(), "gusts": 0.0})
    return mission.model_copy(update={"simulation": world})

"""Where on Earth a mission is flown."""

from uav_router.errors import InputError
from uav_router.mission.model import Mission, Origin

SITL_HOME = Origin(lat=47.397742, lon=8.545594)  # PX4's own default


def origin_of(mission: Mission, simulated: bool) -> Origin:
    if mission.origin is None and not simulated:
        raise InputError(
            "the mission has no origin, which a real vehicle needs to find its place; "
            "add `origin: {lat: ..., lon: ...}`"
        )
    return mission.origin or SITL_HOME

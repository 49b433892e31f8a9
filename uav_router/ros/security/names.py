"""The names by which a secured vehicle is known to be the sender of a message.

DDS grants rights by topic, and does not tell a reader who wrote. So in a secured fleet each vehicle
has its own copy of every name that the team otherwise shares.
"""

import os

from uav_router.mission.model import Mission
from uav_router.mission.names import ros_name

HEARTBEAT, STATEMENT, CONSENT = TEAM_TOPICS = "/team/heartbeat", "/team/statement", "/team/consent"
DIVIDE = "divide"


def is_secured() -> bool:
    """As rcl decides it."""
    return os.environ.get("ROS_SECURITY_ENABLE") == "true"


def reserved_for(name: str, sender: str) -> str:
    """`sender` is the ROS name of the vehicle that alone may write to it."""
    return f"{name}/{sender}"


def name_in_use(name: str, sender: str) -> str:
    return reserved_for(name, sender) if is_secured() else name


def names_by_sender(name: str, mission: Mission, own: int | None) -> dict[int | None, str]:
    """Where to hear the other vehicles. Under None is the name that anyone may write to."""
    if not is_secured():
        return {None: name}
    peers = (vehicle for vehicle in range(len(mission.vehicles)) if vehicle != own)
    return {peer: reserved_for(name, ros_name(mission, peer)) for peer in peers}

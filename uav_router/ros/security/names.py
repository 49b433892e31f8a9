"""Topic and service names that show which vehicle sent a message, in a secured fleet.

DDS grants rights by topic, and does not tell a reader who wrote. So in a secured fleet each vehicle
has its own copy of every name that the team otherwise shares, such as /team/heartbeat/uav1.
"""

import os

from uav_router.mission.model import Mission
from uav_router.mission.names import ros_name

HEARTBEAT, STATEMENT, CONSENT = TEAM_TOPICS = "/team/heartbeat", "/team/statement", "/team/consent"
DIVIDE = "divide"


def is_secured() -> bool:
    """Whether DDS security is on, by the same test that ROS's rcl library uses."""
    return os.environ.get("ROS_SECURITY_ENABLE") == "true"


def reserved_for(name: str, sender: str) -> str:
    """The copy of `name` that only the vehicle with the ROS name `sender` may write to."""
    return f"{name}/{sender}"


def name_in_use(name: str, sender: str) -> str:
    return reserved_for(name, sender) if is_secured() else name


def names_by_sender(name: str, mission: Mission, own: int | None) -> dict[int | None, str]:
    """Maps each vehicle but `own` to its copy of `name`.

    Without security it returns {None: name}, since any vehicle may write to the shared name.
    """
    if not is_secured():
        return {None: name}
    peers = (vehicle for vehicle in range(len(mission.vehicles)) if vehicle != own)
    return {peer: reserved_for(name, ros_name(mission, peer)) for peer in peers}

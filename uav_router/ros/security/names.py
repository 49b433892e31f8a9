"""The names by which a secured vehicle is known to be the sender of a message.

DDS grants rights by topic, and does not tell a reader who wrote. So in a secured fleet each vehicle
has its own copy of every name that the team otherwise shares.
"""

import os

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

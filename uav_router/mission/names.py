"""ROS namespaces for vehicles, whose ids may be any text."""

import re
import unicodedata
from functools import lru_cache

from uav_router.errors import InputError
from uav_router.files.wording import did_you_mean, listed, quoted
from uav_router.mission.model import Mission

_LONGEST = 60  # leaves room for node and topic names within DDS's 255 characters


def ros_name(mission: Mission, vehicle: int) -> str:
    """A valid namespace that no other vehicle has: the id itself where that is valid."""
    return _names(tuple(v.id for v in mission.vehicles))[vehicle]


@lru_cache(maxsize=4)
def _names(ids: tuple[str, ...]) -> list[str]:
    taken = {name for name in ids if _plain(name) == name}
    names = []
    for vehicle_id in ids:
        name = stem = _plain(vehicle_id)
        number = 1
        while name != vehicle_id and name in taken:
            number += 1
            name = f"{stem}_{number}"
        taken.add(name)
        names.append(name)
    return names


def _plain(text: str) -> str:
    unaccented = "".join(
        c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
    )
    # A leading underscore would hide the topics, and a doubled one is not allowed.
    name = re.sub(r"[^A-Za-z0-9]+", "_", unaccented).strip("_")
    if not name[:1].isalpha():
        name = f"uav_{name}"
    return name[:_LONGEST].rstrip("_")


def vehicle_number(mission: Mission, vehicle_id: str) -> int:
    ids = [vehicle.id for vehicle in mission.vehicles]
    if vehicle_id not in ids:
        raise InputError(
            f"the mission has no vehicle {quoted(vehicle_id)}, only {listed(ids)}."
            + did_you_mean(vehicle_id, ids)
        )
    return ids.index(vehicle_id)

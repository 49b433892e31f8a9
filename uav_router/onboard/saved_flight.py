"""What a pilot keeps on disk while it flies, so that after a restart it can continue the flight."""

from pathlib import Path
from typing import Literal

from pydantic import BaseModel, FiniteFloat, ValidationError

from uav_router.files.atomic import write_atomically
from uav_router.mission.model import Mission
from uav_router.planning.performance import Performance

RECENT_S = 900.0  # an older record is taken to be of another flight


class SavedFlight(BaseModel):
    format: Literal[1] = 1
    mission: int  # Mission.fingerprint()
    vehicle: int
    utc: FiniteFloat
    in_flight: bool
    battery: FiniteFloat  # share left
    datum: tuple[FiniteFloat, FiniteFloat, int]  # how the link maps the autopilot's heights


def store(path: Path, flight: SavedFlight) -> None:
    write_atomically(path, flight.model_dump_json())


def restore(path: Path, mission: Mission, vehicle: int, utc: float) -> SavedFlight | None:
    """The saved flight; None unless this vehicle was in flight within the last `RECENT_S`.

    The battery's charge is reduced as if the vehicle had hovered since then.
    """
    try:
        saved = SavedFlight.model_validate_json(path.read_bytes())
    except (OSError, ValidationError):  # nothing on disk may keep a pilot from landing it
        return None
    is_ours = (saved.mission, saved.vehicle) == (mission.fingerprint(), vehicle)
    if not (is_ours and saved.in_flight and abs(utc - saved.utc) < RECENT_S):
        return None
    hovered_j = Performance(mission, vehicle).hover_w * max(utc - saved.utc, 0.0)
    battery = saved.battery - hovered_j / mission.battery_j(vehicle)
    return saved.model_copy(update={"battery": max(battery, 0.0)})

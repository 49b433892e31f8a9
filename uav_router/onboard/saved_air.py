"""What a pilot keeps on disk about the air: its claims, and what it has consented to."""

from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

from uav_router.airspace.protocol import Record
from uav_router.airspace.screening import is_sound, is_sound_claim
from uav_router.errors import InputError
from uav_router.files.atomic import write_atomically
from uav_router.mission.model import Mission


class SavedAir(BaseModel):
    format: Literal[1] = 1
    mission: int  # Mission.fingerprint()
    vehicle: int
    record: Record


def store(path: Path, fingerprint: int, vehicle: int, record: Record) -> None:
    write_atomically(
        path, SavedAir(mission=fingerprint, vehicle=vehicle, record=record).model_dump_json()
    )


def restore(path: Path, mission: Mission, vehicle: int) -> Record | None:
    """The saved record; None if it is missing, damaged, or of another mission or vehicle.

    The pilot then learns from its peers which air is held.
    """
    try:
        saved = SavedAir.model_validate_json(path.read_bytes())
    except OSError:
        return None
    except ValidationError as error:
        if any(problem["loc"] == ("format",) for problem in error.errors()):
            raise InputError(f"{path}: format: a newer uav_router saved it. Upgrade.") from None
        return None
    record, fleet = saved.record, len(mission.vehicles)
    whole = len(record.peers) == fleet and all(map(is_sound_claim, record.claims))
    whole &= all(
        p is None or (p.sender == v and is_sound(p, fleet)) for v, p in enumerate(record.peers)
    )
    return (
        record
        if whole and (saved.mission, saved.vehicle) == (mission.fingerprint(), vehicle)
        else None
    )

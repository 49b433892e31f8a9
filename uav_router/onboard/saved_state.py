"""What a goal dispatcher keeps on disk, so that it rejoins its team after a restart."""

from pathlib import Path
from typing import Literal

from pydantic import NonNegativeInt, ValidationError

from uav_router.errors import InputError
from uav_router.files.atomic import write_atomically
from uav_router.files.schema import Strict
from uav_router.mission.edit import Edit, flaw_in, goals_after
from uav_router.mission.model import Mission


class SavedState(Strict):
    format: Literal[1] = 1
    mission: int  # Mission.fingerprint()
    vehicle: str
    boot: NonNegativeInt
    done: tuple[NonNegativeInt, ...]
    edits: tuple[Edit, ...]
    awaits_battery: bool = False  # if true, the next launch of the nodes continues this mission


def store(path: Path, state: SavedState) -> None:
    write_atomically(path, state.model_dump_json())


def restore(path: Path, mission: Mission, vehicle: int) -> SavedState | None:
    """The saved state; None if there is no file, or it is of another mission or vehicle."""
    remedy = "Move the file away to start afresh; peers will tell this vehicle what is done."
    try:
        state = SavedState.model_validate_json(path.read_bytes())
    except FileNotFoundError:
        return None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). {remedy}") from None
    except ValidationError as error:
        if any(problem["loc"] == ("format",) for problem in error.errors()):
            raise InputError(f"{path}: format: a newer uav_router saved it. Upgrade.") from None
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"])) or "the text"
        raise InputError(f"{path}: {place}: {first['msg']}. {remedy}") from None
    if (state.mission, state.vehicle) != (mission.fingerprint(), mission.vehicles[vehicle].id):
        return None
    if (
        any(map(flaw_in, state.edits))
        or set(state.done) - goals_after(mission, state.edits)[0].keys()
    ):
        raise InputError(f"{path}: done, edits: they do not fit the mission. {remedy}")
    return state

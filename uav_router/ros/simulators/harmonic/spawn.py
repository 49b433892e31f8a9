"""Puts the vehicles' models into Gazebo, and sees that they are there before any PX4 starts.

    python -m uav_router.ros.simulators.harmonic.spawn MODEL_FILE GAZEBO_LOG X,Y,Z ...

PX4 can spawn its own model, but it does not check, and then waits for sensor data for ever.
"""

import re
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from uav_router.errors import InputError
from uav_router.files.wording import listed
from uav_router.mission.places import Point3
from uav_router.ros.simulators.harmonic.client import Gazebo

SPAWN_HEIGHT_M = 0.25  # above the pad, to leave room for the x500's legs
LOAD_S, APPEAR_S, TRIES = 90.0, 8.0, 3


def model_name(vehicle: int) -> str:
    return f"x500_{vehicle}"


def spawn(gazebo: Gazebo, file: str, pads: Sequence[Point3], log: Path) -> None:
    """Puts a model on each pad. On failure, raises InputError with the errors in Gazebo's log."""
    if not _comes_true(lambda: gazebo.models() is not None, LOAD_S):
        raise InputError(f"Gazebo has not loaded the world in {LOAD_S:.0f} s. {_errors_in(log)}")
    wanted = {model_name(n): (x, y, z + SPAWN_HEIGHT_M) for n, (x, y, z) in enumerate(pads)}

    def missing() -> list[str]:
        present = gazebo.models() or set()
        return [name for name in wanted if name not in present]

    for attempt in range(TRIES):
        names = missing()
        if attempt:
            print(f"{listed(names)} did not appear; asking again")
        taken = [gazebo.create(name, file, wanted[name]) for name in names]
        if _comes_true(lambda: not missing(), APPEAR_S):
            return
    cause = f"did not load {file}" if all(taken) else "did not answer the request"
    raise InputError(
        f"{listed(missing())} did not appear in {TRIES} tries: Gazebo {cause}. {_errors_in(log)}"
    )


def _comes_true(condition: Callable[[], bool], within_s: float) -> bool:
    deadline = time.monotonic() + within_s
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.2)
    return True


def _errors_in(log: Path) -> str:
    text = log.read_text(errors="replace") if log.exists() else ""
    lines = re.sub(r"\x1b\[[\d;]*m", "", text).splitlines()
    errors = list(dict.fromkeys(line for line in lines if "[Err]" in line or "Error" in line))
    return f"{log} says:\n" + "\n".join(errors[:4]) if errors else f"{log} names no error."


if __name__ == "__main__":
    places = [
        (float(x), float(y), float(z)) for x, y, z in (place.split(",") for place in sys.argv[3:])
    ]
    try:
        spawn(Gazebo(), sys.argv[1], places, Path(sys.argv[2]))
    except InputError as error:
        sys.exit(str(error))

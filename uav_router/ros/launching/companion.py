"""One real vehicle's processes, for its companion computer.

As a program it serves uav.launch.py, with JSON on its standard input and output.
"""

import json
import sys
from pathlib import Path
from typing import Any

from uav_router.errors import InputError
from uav_router.files.atomic import write_atomically
from uav_router.files.wording import counted, printable
from uav_router.mission.load import load_mission, mission_json
from uav_router.mission.model import Mission
from uav_router.mission.names import ros_name, vehicle_number
from uav_router.mission.work import part_word
from uav_router.onboard.saved_state import restore
from uav_router.ros.launching.process import Process, Setting
from uav_router.ros.launching.process_list import swept, vehicle_processes


def prepare(
    mission: Mission, vehicle_id: str, folder: Path, resume: bool, link: dict[str, Setting]
) -> tuple[list[Process], list[str]]:
    """The vehicle's processes, and notes for the operator. `folder` keeps what outlives a node."""
    vehicle = vehicle_number(mission, vehicle_id)
    name = ros_name(mission, vehicle)
    folder = folder.expanduser().resolve()
    folder.mkdir(parents=True, exist_ok=True)
    state_file = folder / f"{name}.state.json"
    if _awaits_battery(state_file, mission, vehicle):
        note = f"{_take_up(state_file, mission, vehicle)} It was switched off for a fresh battery; "
        note += f"to fly from the beginning instead, delete {state_file} and launch again."
    else:
        note = _take_up(state_file, mission, vehicle) if resume else _set_aside(state_file)
    # A node that restarts must find the same mission, whatever has become of the user's file.
    mission_file = folder / f"{name}.mission.json"
    write_atomically(mission_file, mission_json(mission))
    processes = vehicle_processes(
        mission, vehicle, state_file, {"mission": str(mission_file)}, link
    )
    return processes, [note, f"/{name} waits for `uav-router start`."]


def _awaits_battery(state_file: Path, mission: Mission, vehicle: int) -> bool:
    """A change of battery cuts the power, and a launch at boot cannot be told to `resume`."""
    try:
        saved = restore(state_file, mission, vehicle)
    except InputError:
        return False
    return saved is not None and saved.awaits_battery


def _take_up(state_file: Path, mission: Mission, vehicle: int) -> str:
    saved = restore(state_file, mission, vehicle)
    if saved is None:
        raise InputError(
            f"resume: {state_file} holds no record of this mission; leave `resume` out to fly "
            "it from the beginning"
        )
    return f"Resuming: the record counts {counted(len(saved.done), part_word(mission))} as visited."


def _set_aside(state_file: Path) -> str:
    """Each launch is a new flight. Yesterday's visits must not make it skip goals."""
    if not state_file.exists():
        return "Flying from the beginning."
    earlier = state_file.replace(state_file.with_suffix(".previous.json"))
    return f"Flying from the beginning. The last flight's record of visits is now {earlier}."


def _answer(request: dict[str, Any]) -> dict[str, Any]:
    notes: list[str] = []
    mission = load_mission(request["mission"], **request["changes"], notes=notes)
    processes, news = prepare(
        mission, request["vehicle"], Path(request["state_dir"]), request["resume"], request["link"]
    )
    return {
        "notes": [printable(line) for line in (*(f"note: {note}" for note in notes), *news)],
        "processes": [process.to_json() for process in swept(processes, request["supervisor"])[1]],
    }


if __name__ == "__main__":
    try:
        print(json.dumps(_answer(json.load(sys.stdin))))
    except (InputError, OSError) as error:
        sys.exit(str(error))

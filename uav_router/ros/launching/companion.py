"""Lists the processes that one real vehicle runs on its companion computer.

uav.launch.py runs this module as a program: it reads a JSON request from standard input, and writes
the processes and notes as JSON to standard output.
"""

import json
import os
import sys
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from uav_router.errors import InputError
from uav_router.files.atomic import write_atomically
from uav_router.files.wording import counted, printable
from uav_router.mission.load import load_mission, mission_json
from uav_router.mission.model import Mission
from uav_router.mission.names import ros_name, vehicle_number
from uav_router.mission.work import part_word
from uav_router.onboard import saved_flight
from uav_router.onboard.saved_state import SavedState, restore
from uav_router.ros.launching.process import Process, Setting
from uav_router.ros.launching.process_list import flight_file, swept, vehicle_processes
from uav_router.ros.nodes.wiring.discovery import stated_domain
from uav_router.ros.security.host_keys import UNSECURED, open_keys
from uav_router.ros.security.names import is_secured


def prepare(
    mission: Mission,
    vehicle_id: str,
    folder: Path,
    resume: bool,
    link: dict[str, Setting],
    keys: str = "",
) -> tuple[list[Process], list[str]]:
    """Returns the vehicle's processes, and notes for the operator.

    `folder` holds the files that must survive a node's restart, such as the record of visits.
    """
    vehicle = vehicle_number(mission, vehicle_id)
    name = ros_name(mission, vehicle)
    secured, link = _secure(keys, name, link) if keys else ({}, link)
    folder = Path(os.path.expanduser(folder)).resolve()
    folder.mkdir(parents=True, exist_ok=True)
    state_file = folder / f"{name}.state.json"
    saved = _earlier(state_file, mission, vehicle, resume)
    # Resume even without `resume` after a battery change: that cuts the power, and a launch that
    # runs at boot cannot be given the argument.
    if saved and saved.awaits_battery:
        note = f"{_resuming(saved, mission)} It was switched off for a fresh battery; "
        note += f"to fly from the beginning instead, delete {state_file} and launch again."
    elif saved and _was_left_in_flight(flight_file(folder, name), mission, vehicle):
        note = f"{_resuming(saved, mission)} Its last pilot stopped in flight. If it "
        note += "is still in the air, give `resume`, `return` or `land`. For a new flight, launch "
        note += "once more when it has been seen on the ground."
    else:
        note = _resuming(saved, mission) if saved and resume else _set_aside(state_file)
    # A node that restarts must find the same mission, whatever has become of the user's file.
    mission_file = folder / f"{name}.mission.json"
    write_atomically(mission_file, mission_json(mission))
    processes = vehicle_processes(
        mission, vehicle, state_file, {"mission": str(mission_file)}, link
    )
    warnings = [] if keys or is_secured() else [UNSECURED]
    processes = [replace(process, env={**process.env, **secured}) for process in processes]
    return processes, [note, f"/{name} waits for `uav-router start`.", *warnings]


def _secure(
    folder: str, name: str, link: dict[str, Setting]
) -> tuple[dict[str, str], dict[str, Setting]]:
    """Returns the environment for the keys in `folder`, and the pilot's `link` parameters.

    If the keys allow only one PX4 namespace, `px4_namespace` is set to it.
    """
    keys = open_keys(Path(folder), name, stated_domain() or 0)
    if keys.px4_namespace is None:
        return keys.environment, link
    allowed, stated = keys.px4_namespace.strip("/"), str(link.get("px4_namespace", "")).strip("/")
    if stated not in ("", allowed):
        raise InputError(
            f"px4_namespace:={stated}: the keys in {folder} allow only /{allowed}; give PX4 that "
            "namespace, or make keys with --px4-namespace"
        )
    return keys.environment, link | {"px4_namespace": allowed}


def _was_left_in_flight(file: Path, mission: Mission, vehicle: int) -> bool:
    """Whether the last pilot stopped in flight a short time ago.

    If so, the saved state must be resumed, or the vehicle would forget added keep-out zones.
    """
    return saved_flight.restore(file, mission.on_board(), vehicle, time.time()) is not None


def _earlier(state_file: Path, mission: Mission, vehicle: int, resume: bool) -> SavedState | None:
    """The state saved by the last launch, or None.

    A missing or unreadable file is an error only with `resume`.
    """
    try:
        saved = restore(state_file, mission, vehicle)
    except InputError:
        if resume:
            raise
        return None
    if resume and saved is None:
        raise InputError(
            f"resume: {state_file} holds no record of this mission; leave `resume` out to fly "
            "it from the beginning"
        )
    return saved


def _resuming(saved: SavedState, mission: Mission) -> str:
    return f"Resuming: the record counts {counted(len(saved.done), part_word(mission))} as visited."


def _set_aside(state_file: Path) -> str:
    """Renames the last flight's record of visits, so that the new flight skips no goals.

    Returns a note for the operator.
    """
    if not state_file.exists():
        return "Flying from the beginning."
    earlier = state_file.replace(state_file.with_suffix(".previous.json"))
    return f"Flying from the beginning. The last flight's record of visits is now {earlier}."


def _answer(request: dict[str, Any]) -> dict[str, Any]:
    notes: list[str] = []
    mission = load_mission(request["mission"], **request["changes"], notes=notes)
    processes, news = prepare(
        mission,
        request["vehicle"],
        Path(request["state_dir"]),
        request["resume"],
        request["link"],
        request["keys"],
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

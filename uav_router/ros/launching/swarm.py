"""Prepares a simulated flight on ROS 2 nodes: checks it, and lists the processes to start."""

import fcntl
import os
import socket
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from uav_router.errors import InputError
from uav_router.files.atomic import write_atomically
from uav_router.files.wording import counted
from uav_router.mission.load import mission_json
from uav_router.mission.model import Mission
from uav_router.mission.names import ros_name
from uav_router.mission.simulation import Deviation
from uav_router.report.folder import claim_folder
from uav_router.ros.launching.process import Process, Role, Setting
from uav_router.ros.launching.process_list import node, swept, vehicle_processes, warmed_up
from uav_router.ros.launching.supervision import Supervision
from uav_router.ros.nodes.wiring.discovery import claim_domain, loopback_environment
from uav_router.ros.simulators import choice
from uav_router.ros.simulators.processes import processes as simulator_processes
from uav_router.ros.simulators.sitl import px4_namespace
from uav_router.ros.simulators.weather import in_still_air

MAX_VEHICLES = 25  # a DDS domain has ports for 120 processes on one host
SPEEDUPS = (0.1, 10.0)
READY_S = 180.0  # the run stops if the fleet is not ready within this time


@dataclass(frozen=True)
class Options:
    out: Path
    sim: str = "auto"
    speedup: float = 1.0
    use_sim_time: bool = False
    auto_start: bool = True
    window: bool = False
    is_demo: bool = False  # the mission is the bundled demo, and no --wind was given


@dataclass(frozen=True)
class Swarm:
    mission: Mission
    notes: list[str]
    last_word: str  # printed after the flight to say what flew it; empty for Gazebo Harmonic
    token: str
    supervision: Supervision
    # Locks on the DDS domain and the run's folder, held for as long as this object exists.
    claims: tuple[socket.socket, IO[str]]


def prepare(load: Callable[[str | None], Mission], options: Options) -> Swarm:
    """Chooses the simulator, claims a DDS domain and the run's folder, and lists the processes.

    `load` reads the mission, given the default airframe for vehicles that name none. This process's
    environment is changed, so that it and its children use that domain, on loopback only.
    """
    mission = load(None)
    if options.is_demo:
        sim, why, calmed = choice.choose_for_demo(options.sim, mission)
    else:
        (sim, why), calmed = choice.choose(options.sim, mission), False
    if airframe := choice.default_airframe(sim):
        mission = load(airframe)
    if calmed:
        mission = in_still_air(mission)
    _check(mission, sim, options)
    domain, domain_claim = claim_domain()
    os.environ.update(loopback_environment(domain))
    logs, folder_claim = _claim_logs(options.out)
    title = choice.TITLES.get(sim, "the built-in vehicle")
    token, processes = swept(list_processes(mission, sim, title, options, logs))
    where = title + choice.CONTRASTS.get(sim, "")
    if calmed:
        where += ", and in still air, because SIH has no wind before PX4 1.18"
    notes = [
        f"Flying {counted(len(mission.vehicles), 'vehicle')} on {where}.",
        *(f"  {line}" for line in why.splitlines() if options.sim == "auto" and sim != "gz"),
        *(f"note: {text}" for text in (*choice.cautions(sim, mission), *_unplayed(mission, sim))),
        f"ROS_DOMAIN_ID={domain}, on this host only. Logs: {logs}",
    ]
    last_word = "" if sim == "gz" else f"This flight ran on {where}."
    claims = domain_claim, folder_claim
    return Swarm(mission, notes, last_word, token, Supervision(processes, logs), claims)


def list_processes(
    mission: Mission, sim: str, title: str, options: Options, logs: Path
) -> list[Process]:
    mission_file = logs / "mission.json"
    write_atomically(mission_file, mission_json(mission))
    processes = []
    if sim != "builtin":
        processes += simulator_processes(
            sim, mission, logs / "sim", options.window, options.speedup
        )
    has_clock = any(process.name == "clock" for process in processes)
    sim_time = has_clock or options.use_sim_time or options.speedup != 1
    if sim_time and not has_clock:
        processes.append(node("clock", Role.ESSENTIAL, speedup=float(options.speedup)))
    shared: dict[str, Setting] = {"mission": str(mission_file), "use_sim_time": sim_time}
    for vehicle in range(len(mission.vehicles)):
        name = ros_name(mission, vehicle)
        state_file = logs / f"{name}.state.json"
        for saved in logs.glob(f"{name}.*.json"):  # by an earlier attempt that wrote no record
            saved.unlink()
        link: dict[str, Setting] = {"link": "builtin"}
        if sim != "builtin":
            link = {"link": "sitl", "px4_namespace": px4_namespace(vehicle)}
        processes += vehicle_processes(mission, vehicle, state_file, shared, link)
    record: dict[str, Setting] = {"out": str(logs.parent), "source": f"ROS 2 nodes on {title}"}
    players = [node("order_player", Role.ESSENTIAL, "", **shared)] * bool(mission.simulation.orders)
    record["orders_are_played"] = bool(players)
    timeout_s = READY_S / min(options.speedup, 1.0)
    return [
        *warmed_up(processes),
        node("recorder", Role.RECORDER, "", **shared, **record, wind_is_played=sim != "builtin"),
        *players,
        node("monitor", Role.OPTIONAL, "", **shared),
        node(
            "starter", Role.STARTER, "", **shared, auto_start=options.auto_start, timeout=timeout_s
        ),
    ]


def _check(mission: Mission, sim: str, options: Options) -> None:
    if len(mission.vehicles) > MAX_VEHICLES:
        raise InputError(
            f"one host runs the nodes of at most {MAX_VEHICLES} vehicles, and the mission has "
            f"{len(mission.vehicles)}; use `uav-router simulate`"
        )
    if not SPEEDUPS[0] <= options.speedup <= SPEEDUPS[1]:
        raise InputError(f"speedup: choose from {SPEEDUPS[0]:g} to {SPEEDUPS[1]:g}")
    if options.speedup != 1 and sim not in ("builtin", "gz"):
        raise InputError(f"speedup: {sim} flies in real time; only `gz` and `builtin` take one")


def _claim_logs(out: Path) -> tuple[Path, IO[str]]:
    logs = claim_folder(out).resolve() / "logs"
    logs.mkdir(exist_ok=True)
    claim = (logs / "lock").open("a")
    try:
        fcntl.flock(claim, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        claim.close()
        raise InputError(f"another run is using {out}; name another folder") from None
    return logs, claim


def _unplayed(mission: Mission, sim: str) -> list[str]:
    world, builtin = mission.simulation, sim == "builtin"
    deviations = world.vehicles.values()
    unplayed = {
        f"faults ({len(world.faults)})": world.faults,
        "radio_range": world.radio_range,
        "vehicles.clock": any(deviation.clock for deviation in deviations),
        "position_noise": world.position_noise and not builtin,
        "height_noise": world.height_noise and not builtin,
        "vehicles": not builtin and any(d != Deviation(clock=d.clock) for d in deviations),
    }
    keys = ", ".join(f"simulation.{key}" for key, stated in unplayed.items() if stated)
    return [f"this flight does not play {keys}; `uav-router simulate` does"] if keys else []

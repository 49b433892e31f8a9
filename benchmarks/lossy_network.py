"""Flies real nodes on several hosts over a bad network, and measures their traffic on the wire.

    sudo .venv/bin/python benchmarks/lossy_network.py --out runs/lossy

Each vehicle gets a network namespace on one bridge, and the recorder listens from the bridge's.
By default every host loses 30% of the packets that reach it from the first moment, the team is
split for 20 s, and then one host is killed. The machine's own network is never touched.
The guarantees are checked on the record of a witness, a second recorder that loses nothing.
Exit status 1 if a goal is left or a guarantee is broken.
"""

import argparse
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from hosts import DOMAIN, WITNESS, Host, isolate, network

from uav_router.cli.outcome import print_outcome
from uav_router.errors import InputError
from uav_router.mission.load import mission_json
from uav_router.mission.model import Mission
from uav_router.mission.random_map import random_mission
from uav_router.report.folder import claim_folder, read_run
from uav_router.ros.launching import companion
from uav_router.ros.launching.process import Process, Role
from uav_router.ros.launching.process_list import node, swept
from uav_router.ros.launching.runner import Runner
from uav_router.ros.launching.supervision import Supervision
from uav_router.ros.security.host_keys import environment
from uav_router.ros.security.keystore import px4_namespaces, write_keys
from uav_router.sim.guarantees import breaches

SPLIT_AT_S = 15.0
LONGEST_S = 900.0
LAST_WORD_S = 45.0  # how long the witness may take to see the end too


def split(first: list[Host], second: list[Host], apart: bool) -> None:
    for group, others in ((first, second), (second, first)):
        for host in group:
            host.hear_none_of(others if apart else [])


def mission_of(args: argparse.Namespace) -> Mission:
    """The faults are stated for the checker and the report. The network is what plays them."""
    ids = [f"uav{number + 1}" for number in range(args.vehicles)]
    faults: list[dict] = [{"loss": args.loss}] if args.loss else []
    if args.split:
        until = SPLIT_AT_S + args.split
        faults.append({"at": SPLIT_AT_S, "until": until, "split": [ids[len(ids) // 2 :]]})
    if args.kill:
        faults.append({"at": args.kill, "lose": ids[-1]})
    world = {"wind": {"speed": 4}, "faults": faults}
    fields = {"strategy": args.strategy, "objective": "time", "altitude": 10, "simulation": world}
    return random_mission(args.seed, 400, 300, args.goals, args.vehicles, **fields)


def on(host: Host, process: Process) -> Process:
    return replace(process, argv=(*host.prefix, *process.argv), role=Role.EXPENDABLE)


def processes_of(
    mission: Mission, hosts: list[Host], witness: Host, logs: Path, secured: bool
) -> list[Process]:
    mission_file = logs / "mission.json"
    mission_file.write_text(mission_json(mission))
    ground = {"mission": str(mission_file)}
    source = "ROS 2 nodes on separate hosts, on the built-in vehicle"
    second = node("recorder", Role.RECORDER, **ground, out=str(logs / witness.name), source=source)
    processes = [
        node("recorder", Role.RECORDER, **ground, out=str(logs.parent), source=source),
        replace(on(witness, second), name=witness.name),
        node("starter", Role.STARTER, **ground),
    ]
    keys = str(logs / "keys") * secured
    if keys:
        write_keys(mission, px4_namespaces(mission, {}), DOMAIN, Path(keys))
        env = environment(f"{keys}/ground", "ground")
        processes = [replace(p, env={**p.env, **env}) for p in processes]
    for vehicle, host in zip(mission.vehicles, hosts, strict=True):
        on_board, _ = companion.prepare(mission, vehicle.id, logs, False, {"link": "builtin"}, keys)
        processes += [on(host, process) for process in on_board]
    return processes


def schedule(
    mission: Mission, ground: Host, hosts: list[Host]
) -> list[tuple[float, str, Callable[[], None]]]:
    plan: list[tuple[float, str, Callable[[], None]]] = []
    for fault in mission.simulation.faults:
        if fault.split and fault.until:
            far = [host for host in hosts if host.name in fault.split[0]]
            near = [ground, *(host for host in hosts if host not in far)]
            names = " and ".join(fault.split[0])
            plan.append((fault.at, f"{names} are cut off", partial(split, near, far, True)))
            plan.append((fault.until, "the split heals", partial(split, near, far, False)))
        elif fault.lose:
            plan.append((fault.at, f"{fault.lose}'s host is killed", hosts[-1].kill))
    return sorted(plan, key=lambda entry: entry[0])


def fly(args: argparse.Namespace) -> int:
    mission, logs = mission_of(args), claim_folder(args.out).resolve() / "logs"
    logs.mkdir(exist_ok=True)
    ground, hosts = network([vehicle.id for vehicle in mission.vehicles], args.loss)
    witness = Host("witness", WITNESS)
    token, processes = swept(processes_of(mission, hosts, witness, logs, args.keys))
    supervision, plan = Supervision(processes, logs), schedule(mission, ground, hosts)
    began, started, before = time.monotonic(), None, []
    with Runner(supervision, token) as runner:
        while supervision.status is None and time.monotonic() < began + LONGEST_S:
            for news in runner.poll():
                print(news if supervision.status else news.partition(". ")[0], flush=True)
            if started is None and supervision.ready:
                started, before = time.monotonic(), [host.counters() for host in hosts]
                print(f"All were started after {started - began:.0f} s.", flush=True)
            if started and plan and time.monotonic() - started >= plan[0][0]:
                at_s, text, act = plan.pop(0)
                print(f"{at_s:.0f} s: {text}.", flush=True)
                act()
            time.sleep(0.1)
        ended, after = time.monotonic(), [host.counters() for host in hosts]
        while started and time.monotonic() < ended + LAST_WORD_S:
            if (logs / witness.name / "report.html").exists():
                break
            time.sleep(0.1)
    if started is None or not (args.out / "summary.json").exists():
        return 2

    print("\nSent from the start to the end, in kB/s of IP packets:")
    print(f"{'host':8}{'to peers':>10}{'discovery':>11}{'to ground':>11}{'lost on arrival':>17}")
    for host, first, last in zip(hosts, before, after, strict=True):
        killed = args.kill and host is hosts[-1]
        span_s = min(args.kill, ended - started) if killed else ended - started
        team, discovery, to_ground = (
            (last[name]["bytes"] - first[name]["bytes"]) / span_s / 1000
            for name in ("team", "discovery", "ground")
        )
        lost = last["lost"]["packets"] / last["arrived"]["packets"]
        print(f"{host.name:8}{team:10.1f}{discovery:11.1f}{to_ground:11.1f}{lost:17.1%}")
    print()
    run, witnessed = read_run(args.out), read_run(logs / witness.name)
    print_outcome(run, args.out)
    found = [f"{breach.guarantee}: {breach.text}" for breach in breaches(witnessed)]
    found += [
        f"{told.id}: the ground names {told.visited_by} as visitor, the witness {seen.visited_by}"
        for told, seen in zip(run.goals, witnessed.goals, strict=True)
        if told.visited_by != seen.visited_by
    ]
    found += [f"the flight ended before this: {text}" for _, text, _ in plan]
    print("\n".join(found) or "The tracks show no breach of a guarantee.")
    # A killed host is not seen to land, so the run itself is no success.
    return int(bool(found or run.goals_left or run.crashed or run.interrupted))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--vehicles", type=int, default=4, choices=range(2, 26), metavar="N")
    parser.add_argument("--goals", type=int, default=40)
    parser.add_argument("--strategy", default="tour", choices=("tour", "paper", "greedy"))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--loss", type=float, default=0.3, help="share of packets")
    parser.add_argument("--split", type=float, default=20.0, help="for how long, s; 0: never")
    parser.add_argument("--kill", type=float, default=45.0, help="when, s; 0: never")
    parser.add_argument("--keys", action="store_true", help="needs a DDS with security")
    args = parser.parse_args()
    isolate()
    try:
        return fly(args)
    except InputError as error:
        parser.error(str(error))


if __name__ == "__main__":
    sys.exit(main())

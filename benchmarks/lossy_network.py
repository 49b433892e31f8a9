"""Flies real nodes on several hosts over a bad network, and measures their traffic on the wire.

    sudo .venv/bin/python benchmarks/lossy_network.py --out runs/lossy

Each vehicle gets a network namespace on one bridge, and the recorder listens from the bridge's.
By default every host loses 30% of the packets that reach it from the first moment, the team is
split for 20 s, and then one host is killed. The namespaces lie inside one that this command makes,
so the machine's own network is never touched and nothing is left. It needs iproute2 and nftables.
Exit status 1 if a goal is left or a guarantee is broken.
"""

import argparse
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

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
from uav_router.sim import air_check
from uav_router.sim.guarantees import breaches

ISOLATE = ("unshare", "--net", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc")
NETWORK = "192.0.2"  # reserved for documentation
GROUND = f"{NETWORK}.254"
SPLIT_AT_S = 15.0
LONGEST_S = 900.0
DISCOVERY = {
    "ROS_DOMAIN_ID": "0",
    "ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET",
}

# A host hears its own multicast through eth0 too, and that copy never crosses the radio.
# DDS sends discovery to even ports, and messages to odd ones.
RULES = """
table ip radio {{
  set cut_off {{ type ipv4_addr; }}
  counter team {{}}
  counter discovery {{}}
  counter ground {{}}
  counter arrived {{}}
  counter lost {{}}
  chain receive {{
    type filter hook prerouting priority -450;
    ip saddr {own} accept
    iifname != "eth0" accept
    ip saddr @cut_off drop
    counter name arrived
    {loss}
  }}
  chain send {{
    type filter hook output priority 0;
    oifname != "eth0" accept
    ip daddr {ground} counter name ground accept
    udp dport & 1 == 0 counter name discovery accept
    counter name team
  }}
}}
"""


class Host:
    """A vehicle's computer, or without a name the ground station, which holds the bridge."""

    def __init__(self, name: str, address: str, loss: float) -> None:
        self.name, self.address = name, address
        self.prefix = ("ip", "netns", "exec", name) if name else ()
        if name:
            shell("ip", "netns", "add", name)
            shell("ip", "link", "add", name, "type", "veth", "peer", "eth0", "netns", name)
            shell("ip", "link", "set", name, "master", "eth0", "up")
        else:
            shell("ip", "link", "add", "eth0", "type", "bridge", "mcast_snooping", "0")
        self.run("ip", "address", "add", f"{address}/24", "dev", "eth0")
        for device in ("lo", "eth0"):
            self.run("ip", "link", "set", device, "up")
        self.run("ip", "route", "add", "224.0.0.0/4", "dev", "eth0")
        drop = f"numgen random mod 1000 < {round(loss * 1000)} counter name lost drop"
        self.run("nft", RULES.format(own=address, ground=GROUND, loss=drop if loss else ""))

    def run(self, *argv: str) -> str:
        return shell(*self.prefix, *argv)

    def hear_none_of(self, others: list["Host"]) -> None:
        self.run("nft", "flush set ip radio cut_off")
        for other in others:
            self.run("nft", f"add element ip radio cut_off {{ {other.address} }}")

    def counters(self) -> dict[str, dict[str, int]]:
        entries = json.loads(self.run("nft", "--json", "list counters"))["nftables"]
        return {e["counter"]["name"]: e["counter"] for e in entries if "counter" in e}

    def kill(self) -> None:
        self.run("ip", "link", "set", "eth0", "down")
        for pid in shell("ip", "netns", "pids", self.name).split():
            os.kill(int(pid), signal.SIGKILL)


def shell(*argv: str) -> str:
    return subprocess.run(argv, check=True, stdout=subprocess.PIPE, text=True).stdout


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


def processes_of(mission: Mission, hosts: list[Host], logs: Path) -> list[Process]:
    mission_file = logs / "mission.json"
    mission_file.write_text(mission_json(mission))
    ground = {"mission": str(mission_file)}
    source = "ROS 2 nodes on separate hosts, on the built-in vehicle"
    processes = [
        node("recorder", Role.RECORDER, **ground, out=str(logs.parent), source=source),
        node("starter", Role.STARTER, **ground),
    ]
    for vehicle, host in zip(mission.vehicles, hosts, strict=True):
        on_board, _ = companion.prepare(mission, vehicle.id, logs, False, {"link": "builtin"})
        processes += [
            replace(p, argv=(*host.prefix, *p.argv), role=Role.EXPENDABLE) for p in on_board
        ]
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
    shell("mount", "-t", "tmpfs", "tmpfs", "/run")
    ground = Host("", GROUND, args.loss)
    hosts = [Host(v.id, f"{NETWORK}.{i + 1}", args.loss) for i, v in enumerate(mission.vehicles)]
    token, processes = swept(processes_of(mission, hosts, logs))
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
    run = read_run(args.out)
    print_outcome(run, args.out)
    air_check.TOLD_WITHIN_S = 2.0  # the record has each claim from when the ground first heard it
    found = [f"{breach.guarantee}: {breach.text}" for breach in breaches(run)]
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
    args = parser.parse_args()
    if os.geteuid() or not all(map(shutil.which, ("ip", "nft", "unshare"))):
        parser.error("run it as root, after `apt install iproute2 nftables`")
    # Always anew: being PID 1 of a container does not make its network ours to change.
    if os.environ.get("UAV_ROUTER_ISOLATED") != "1":
        foreign = ("ROS_", "FASTRTPS_", "FASTDDS_", "RMW_")
        kept = {name: value for name, value in os.environ.items() if not name.startswith(foreign)}
        environment = kept | DISCOVERY | {"UAV_ROUTER_ISOLATED": "1"}
        os.execvpe("unshare", [*ISOLATE, sys.executable, *sys.argv], environment)
    try:
        return fly(args)
    except InputError as error:
        parser.error(str(error))


if __name__ == "__main__":
    sys.exit(main())

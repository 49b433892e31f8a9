"""Flies a mission on real PX4, measures our nodes, and checks the flight against the truth.

    python benchmarks/px4_flight.py --sim gazebo-classic --out runs/classic [--launch]
        [--wind 4@270] [--hold uav1] [--kill uav3]

Exit status 1 if a check fails.
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from px4_truth import Check, check_run, report

from uav_router.files.bundled import config_folder
from uav_router.mission.load import load_mission
from uav_router.mission.names import ros_name
from uav_router.ros.simulators.installation import px4_tree

NODES = ("pilot", "planner", "energy_predictor", "goal_dispatcher")
DISTURB_AFTER_S = 10.0  # from that vehicle's take-off
MOST_CPU, MOST_MB = 0.25, 600


def descendants(pid: int) -> dict[int, list[str]]:
    """Their command lines."""
    found = {}
    for children in Path(f"/proc/{pid}/task").glob("*/children"):
        try:
            for child in map(int, children.read_text().split()):
                found[child] = Path(f"/proc/{child}/cmdline").read_text().split("\0")
                found |= descendants(child)
        except OSError:  # it has just ended
            continue
    return found


class Meter:
    """The CPU and resident memory of each vehicle's four nodes, from the first take-off on."""

    def __init__(self, processes: dict[int, list[str]], namespaces: list[str]) -> None:
        self._pids = [
            pid
            for namespace in namespaces
            for node in NODES
            for pid, argv in processes.items()
            if {f"uav_router.ros.nodes.{node}", f"__ns:=/{namespace}"} <= {*argv}
        ]
        self._complete = len(self._pids) == len(NODES) * len(namespaces)
        self._samples: list[tuple[float, np.ndarray]] = []

    def sample(self) -> None:
        try:
            stats = [Path(f"/proc/{pid}/stat").read_text() for pid in self._pids]
        except OSError:  # the run is ending
            return
        fields = [stat.rpartition(")")[2].split() for stat in stats]
        counts = np.array([(int(f[11]) + int(f[12]), int(f[21])) for f in fields])
        units = (1 / os.sysconf("SC_CLK_TCK"), os.sysconf("SC_PAGE_SIZE") / 1e6)
        if self._complete:
            self._samples.append((time.monotonic(), (counts * units).reshape(-1, len(NODES), 2)))

    def check(self) -> Check:
        if len(self._samples) < 2:
            return Check(False, "four nodes", "they were not all seen running")
        (start, before), (end, after) = self._samples[0], self._samples[-1]
        cpu = max((after - before)[..., 0] / (end - start), key=sum)
        memory_mb = max(used[..., 1].sum(axis=1).max() for _, used in self._samples)
        shares = ", ".join(f"{node} {share:.1%}" for node, share in zip(NODES, cpu, strict=True))
        text = f"at most {memory_mb:.0f} MB and {cpu.sum():.1%} of a core ({shares})"
        return Check(bool(cpu.sum() < MOST_CPU and memory_mb < MOST_MB), "four nodes", text)


def command_line(args: argparse.Namespace) -> list[str]:
    stated = {name: getattr(args, name) for name in ("sim", "out", "wind", "strategy", "vehicles")}
    options = {name: value for name, value in stated.items() if value is not None}
    if args.launch:
        settings = (f"{name}:={value}" for name, value in options.items())
        return [
            "ros2",
            "launch",
            "uav_router",
            "swarm.launch.py",
            f"mission:={args.mission}",
            *settings,
        ]
    flags = (f"--{name}={value}" for name, value in options.items())
    return [sys.executable, "-m", "uav_router", "fly", str(args.mission), *flags]


def has_taken_off(out: Path, instance: int) -> bool:
    log = out / "logs" / f"px4_{instance}.log"
    return log.exists() and b"Takeoff detected" in log.read_bytes()


def disturb(action: str, instance: int, processes: dict[int, list[str]]) -> None:
    tree = px4_tree()
    if action == "hold":
        client = (tree.program("px4-commander"), "--instance", str(instance))
        subprocess.run([*client, "mode", "auto:loiter"], check=True)
    else:
        wanted = [str(tree.program("px4")), "-i", str(instance)]
        os.kill(next(pid for pid, argv in processes.items() if argv[:3] == wanted), 9)


def fly(args: argparse.Namespace) -> list[Check]:
    mission = load_mission(args.mission, vehicles=args.vehicles)
    ids = [vehicle.id for vehicle in mission.vehicles]
    planned = {ids.index(vars(args)[act]): act for act in ("hold", "kill") if vars(args)[act]}
    disturbed = tuple(ids[instance] for instance in planned)
    took_off: dict[int, float] = {}
    meter, seen = None, {}
    flight = subprocess.Popen(command_line(args))
    try:
        while flight.poll() is None:
            time.sleep(1.0)
            for instance in range(len(ids)):
                if instance not in took_off and has_taken_off(args.out, instance):
                    took_off[instance] = time.monotonic()
            if took_off and meter is None:
                seen = descendants(flight.pid)
                meter = Meter(seen, [ros_name(mission, index) for index in range(len(ids))])
            if meter:
                meter.sample()
            for instance in planned.keys() & took_off.keys():
                if time.monotonic() - took_off[instance] > DISTURB_AFTER_S:
                    disturb(planned.pop(instance), instance, seen)
    finally:
        flight.terminate()
        flight.wait()
    if meter is None or not (args.out / "summary.json").exists():
        return [Check(False, "run", f"no flight was recorded; exit status {flight.returncode}")]
    left = [argv[0] for pid, argv in seen.items() if _is_running(pid)]
    ended = f"exit status {flight.returncode}, {len(left)} processes left"
    return [
        Check(not (flight.returncode or left or planned), "run", ended),
        *check_run(args.out, disturbed),
        meter.check(),
    ]


def _is_running(pid: int) -> bool:
    try:
        return bool(Path(f"/proc/{pid}/cmdline").read_bytes())
    except OSError:
        return False


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("mission", nargs="?", default=config_folder() / "missions" / "demo.yaml")
    parser.add_argument("--sim", required=True, choices=("gz", "gazebo-classic", "sih"))
    parser.add_argument("--out", required=True, type=Path)
    parser.add_argument("--launch", action="store_true", help="by ros2 launch, not uav-router fly")
    parser.add_argument("--wind", metavar="SPEED@FROM")
    parser.add_argument("--strategy")
    parser.add_argument("--vehicles", type=int)
    parser.add_argument("--hold", metavar="ID", help="switch this vehicle to Hold in flight")
    parser.add_argument("--kill", metavar="ID", help="kill this vehicle's PX4 in flight")
    sys.exit(report(fly(parser.parse_args())))

"""Flies a mission on real PX4, measures our nodes, and checks the flight against the truth.

    python benchmarks/px4_flight.py [MISSION] --sim gz --out runs/a [--launch] [--busy]
        [--wind 4@270] [--hold uav1] [--kill uav3] [--power-cut uav2]

With --launch and neither a mission nor --sim, the command is the bare `ros2 launch`, and `--out`.

Exit status 1 if a check fails.
"""

import argparse
import os
import re
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from checks import Check, report
from power_cut import PowerCut
from px4_truth import check_run

from uav_router.files.bundled import demo_mission
from uav_router.mission.load import load_mission
from uav_router.mission.names import ros_name
from uav_router.ros.simulators.installation import px4_tree

NODES = ("pilot", "planner", "energy_predictor", "goal_dispatcher")
DISTURB_AFTER_S = 10.0  # from that vehicle's take-off
ERROR = re.compile(r"ERROR|\[Err\]|[Ee]rror:|Traceback|no PX4 is seen")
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
    names = ("sim", "out", "wind", "strategy", "vehicles", "speedup")
    options = {name: vars(args)[name] for name in names if vars(args)[name] is not None}
    if args.launch:
        options |= {"mission": args.mission} if args.mission else {}
        settings = (f"{name}:={value}" for name, value in options.items())
        return ["ros2", "launch", "uav_router", "swarm.launch.py", *settings]
    flags = (f"--{name}={value}" for name, value in options.items())
    return [sys.executable, "-m", "uav_router", "fly", str(args.mission or demo_mission()), *flags]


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
    mission = load_mission(args.mission or demo_mission(), vehicles=args.vehicles)
    ids = [vehicle.id for vehicle in mission.vehicles]
    planned = {ids.index(vars(args)[act]): act for act in ("hold", "kill") if vars(args)[act]}
    disturbed = tuple(ids[instance] for instance in planned)
    took_off: dict[int, float] = {}
    meter, seen = None, {}
    cut = (
        PowerCut(args.power_cut, ros_name(mission, ids.index(args.power_cut)), args.out)
        if args.power_cut
        else None
    )
    args.out.mkdir(parents=True, exist_ok=True)
    output, began = args.out / "output.log", time.monotonic()
    # Each in a session of its own, as another program of the user's would be.
    spin = (
        sys.executable,
        "-c",
        f"import os\nwhile os.getppid() == {os.getpid()}: sum(range(9999))",
    )
    cores = len(os.sched_getaffinity(0)) * args.busy
    loads = [subprocess.Popen(spin, start_new_session=True) for _ in range(cores)]
    with output.open("w") as file:
        flight = subprocess.Popen(command_line(args), stdout=file, stderr=file)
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
            if cut:
                cut.step(seen)
            for instance in planned.keys() & took_off.keys():
                if time.monotonic() - took_off[instance] > DISTURB_AFTER_S:
                    disturb(planned.pop(instance), instance, seen)
    finally:
        for process in (flight, *loads):
            process.terminate()
            process.wait()
    if meter is None or not (args.out / "summary.json").exists():
        return [Check(False, "run", f"no flight was recorded; see {output}")]
    restarted = [cut.finish()] if cut else []
    left = [argv[0] for pid, argv in seen.items() if _is_running(pid)]
    ended = f"exit status {flight.returncode}, {len(left)} processes left"
    ended += f", {time.monotonic() - began:.0f} s of real time"
    return [
        # A vehicle that was held or killed is not seen to land, which is no success.
        Check(flight.returncode == bool(disturbed) and not (left or planned), "run", ended),
        *restarted,
        *([] if disturbed else [_errors(output, *args.out.glob("logs/*.log"))]),
        *check_run(args.out, disturbed),
        meter.check(),
    ]


def _errors(*logs: Path) -> Check:
    lines = [
        f"{log.name}: {line}"
        for log in logs
        for line in log.read_text(errors="replace").splitlines()
        if ERROR.search(line)
    ]
    return Check(
        not lines, "errors in logs", f"{len(lines)}, such as {lines[0]}" if lines else "none"
    )


def _is_running(pid: int) -> bool:
    try:
        return bool(Path(f"/proc/{pid}/cmdline").read_bytes())
    except OSError:
        return False


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("mission", nargs="?", help="default: the demo")
    parser.add_argument("--sim", choices=("gz", "gazebo-classic", "sih"))
    parser.add_argument("--out", required=True, type=Path)
    parser.add_argument("--launch", action="store_true", help="by ros2 launch, not uav-router fly")
    parser.add_argument("--busy", action="store_true", help="keep every core busy meanwhile")
    parser.add_argument("--speedup", type=float)
    parser.add_argument("--wind", metavar="SPEED@FROM")
    parser.add_argument("--strategy")
    parser.add_argument("--vehicles", type=int)
    parser.add_argument("--hold", metavar="ID", help="switch this vehicle to Hold in flight")
    parser.add_argument("--kill", metavar="ID", help="kill this vehicle's PX4 in flight")
    parser.add_argument("--power-cut", metavar="ID", help="kill its nodes for a battery change")
    sys.exit(report(fly(parser.parse_args())))

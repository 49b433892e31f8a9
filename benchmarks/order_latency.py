"""How long the operator's orders take on this host: from a cold command, and from the console.

Three vehicles run as real ones do, with the radio's DDS profile and the built-in vehicle. That
profile multicasts, so this runs in a network namespace of its own, and needs `unshare` and `ip`.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from uav_router import load_mission
from uav_router.ros.launching.companion import prepare
from uav_router.ros.launching.runner import command_of

MISSION = {
    "max_speed": 2,
    "objective": "time",
    "vehicles": [{"id": f"uav{n}", "x": 20 * n, "y": 0} for n in range(3)],
    "goals": [{"x": 180 * n - 160, "y": 200} for n in range(3)],
}
COMMAND = (sys.executable, "-m", "uav_router")
TIMES = 6


def cold(*words: str) -> float:
    began = time.monotonic()
    subprocess.run([*COMMAND, *words], check=True, stdout=subprocess.DEVNULL)
    return time.monotonic() - began


def by_key(keys: dict[str, str]) -> list[float]:
    """From each key until all three have given the answer that goes with it."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    with subprocess.Popen([*COMMAND, "console"], **pipes) as console:
        time.sleep(5)
        seconds = []
        for key, answer in keys.items():
            began, answers = time.monotonic(), 0
            print(key, file=console.stdin)
            while answers < 3:
                answers += next(console.stdout).rstrip().endswith(f": {answer}")
            seconds.append(time.monotonic() - began)
        console.communicate()
    return seconds


def measure(folder: Path) -> None:
    (file := folder / "mission.json").write_text(json.dumps(MISSION))
    mission, nodes = load_mission(file), []
    try:
        for vehicle in mission.vehicles:
            for node in prepare(mission, vehicle.id, folder, False, {"link": "builtin"})[0]:
                env, quiet = os.environ | node.env, subprocess.DEVNULL
                nodes.append(
                    subprocess.Popen(command_of(node), env=env, stdout=quiet, stderr=quiet)
                )
        time.sleep(15)
        print(f"start: {cold('start'):.1f} s")
        orders = {
            "pause": lambda n: cold("pause"),
            "resume": lambda n: cold("resume"),
            "add-goal": lambda n: cold("add-goal", f"more{n}", f"{n},150"),
            "status --once": lambda n: cold("status", "--once"),
        }
        rounds = [[order(n) for order in orders.values()] for n in range(TIMES)]
        for name, seconds in zip(orders, zip(*rounds, strict=True), strict=True):
            print(f"{name}: {min(seconds):.1f} to {max(seconds):.1f} s")
        seconds = by_key({"p": "holding", "r": "returning", "l": "landing"})
        print(f"a key in the console: {min(seconds):.2f} to {max(seconds):.2f} s")
    finally:
        for node in nodes:
            node.terminate()
        for node in nodes:
            node.wait()


if __name__ == "__main__":
    if sys.argv[1:] != ["--inside"]:
        script = 'ip link set lo up && exec "$@"'
        inside = (sys.executable, __file__, "--inside")
        sys.exit(subprocess.call(["unshare", "-rn", "sh", "-c", script, "sh", *inside]))
    with tempfile.TemporaryDirectory() as name:
        measure(Path(name))

"""A fleet as it is deployed: on each host a PX4, an agent and uav.launch.py, and an operator."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np
from hosts import Host, shell

from uav_router.mission.frame import Frame
from uav_router.mission.load import load_mission
from uav_router.ros.security.host_keys import environment
from uav_router.ros.simulators.installation import find_agent, px4_tree

FIRST_INSTANCE = 5  # clear of a simulation that may be running
GROUND_M = 488.0
# These make the simulator serve. Every parameter of flight is stock, until `prepare` sets it.
SIMULATOR = {"SIM_BAT_DRAIN": 1200, "SYS_FAILURE_EN": 1, "IMU_GYRO_CAL_EN": 0}
# In place of SITL's five links, which take much of a core: one for the pilot, one for the truth.
LINKS = """
mavlink start -x -u $((14580+px4_instance)) -o $((14540+px4_instance)) -r 400000 -m minimal
mavlink start -x -u $((19450+px4_instance)) -o $((19410+px4_instance)) -r 40000 -m custom
mavlink stream -r 25 -s HIL_STATE_QUATERNION -u $((19450+px4_instance))
"""
T, X, Y, Z, ARMED = range(5)


class Failed(Exception):
    pass


def wait_until(condition: Callable[[], object], what: str, seconds: float = 90.0) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise Failed(f"waited {seconds:.0f} s for {what}")
        time.sleep(0.3)


def start(log: Path, *argv: object, **options) -> subprocess.Popen:
    with log.open("a") as file:
        streams = {"stdin": subprocess.DEVNULL, "stdout": file, "stderr": file}
        return subprocess.Popen(list(map(str, argv)), start_new_session=True, **streams, **options)


def stop(process: subprocess.Popen, how: int = signal.SIGKILL) -> None:
    """With all that it has started."""
    with suppress(ProcessLookupError):
        os.killpg(process.pid, how)
    process.wait()


class Aircraft:
    def __init__(self, host: Host, mission_file: Path, number: int, out: Path, keys: Path | None):
        self._host, self._file, self._instance = host, mission_file, FIRST_INSTANCE + number
        self._mission, self.id, self._number = load_mission(mission_file), host.name, number
        self.folder, self._keys = out / self.id, keys and keys / self.id
        self.running: dict[str, subprocess.Popen] = {}
        self._link = f"udpin:127.0.0.1:{14540 + self._instance}"
        (self.folder / "px4").mkdir(parents=True, exist_ok=True)

    def _start(self, name: str, *argv: object, **options) -> None:
        self.running[name] = start(
            self.folder / f"{name}.log", *self._host.prefix, *argv, **options
        )

    def boot(self) -> None:
        tree, pad = px4_tree(), self._mission.vehicles[self._number]
        lat, lon = Frame(self._mission.origin).to_lat_lon(pad.x, pad.y)
        settings = {"SIM_MODEL": "sihsim_quadx", "SYS_AUTOSTART": 10040, "UXRCE_DDS_NS": ""}
        settings |= {"HOME_LAT": f"{lat:.8f}", "HOME_LON": f"{lon:.8f}", "HOME_ALT": GROUND_M}
        settings |= {f"PARAM_{name}": value for name, value in SIMULATOR.items()}
        env = os.environ | {f"PX4_{name}": str(value) for name, value in settings.items()}
        env["PATH"] = f"{self.folder / 'px4'}{os.pathsep}{env['PATH']}"
        (self.folder / "px4" / "px4-rc.mavlink").write_text(LINKS)
        command = tree.program("px4"), "-i", self._instance, "-d", tree.build / "etc"
        self._start("px4", *command, env=env, cwd=self.folder / "px4")

    def prepare(self, *options: str) -> int:
        options += ("--keys", str(self._keys)) if self._keys else ()
        command = sys.executable, "-m", "uav_router", "prepare", self._file, "--vehicle", self.id
        self._start("prepare", *command, "--mavlink", self._link, "--out", self.folder, *options)
        return self.running.pop("prepare").wait()

    def start_agent(self) -> None:
        profile = ("-r", "agent.xml") if self._keys else ()
        self._start("agent", find_agent(), "udp4", "-p", 8888, *profile, cwd=self._keys)

    def launch(self) -> None:
        settings = {"mission": self._file, "vehicle": self.id, "state_dir": self.folder / "state"}
        settings |= {"mavlink": self._link} | ({"keys": self._keys} if self._keys else {})
        arguments = (f"{name}:={value}" for name, value in settings.items())
        self._start("launch", "ros2", "launch", "uav_router", "uav.launch.py", *arguments)

    def watch_truth(self) -> None:
        self._start(
            "truth", sys.executable, Path(__file__).with_name("sih_truth.py"), self._instance
        )

    def kill(self, name: str) -> None:
        stop(self.running.pop(name))

    def kill_node(self, node: str) -> None:
        for pid in shell("ip", "netns", "pids", self.id).split():
            if f"uav_router.ros.nodes.{node}\0" in Path(f"/proc/{pid}/cmdline").read_text():
                return os.kill(int(pid), signal.SIGKILL)
        raise Failed(f"{self.id} has no {node} to kill")

    def px4(self, program: str, *words: object) -> None:
        """As if typed at its console."""
        client = str(px4_tree().program(f"px4-{program}")), "--instance", str(self._instance)
        shell(*client, *map(str, words))

    def truth(self, last: int = 0) -> np.ndarray:
        """Rows of UTC, x, y, z and whether it is armed; all, or the last few."""
        frame, lines = Frame(self._mission.origin), (self.folder / "truth.log").read_text()
        rows = [tuple(map(float, line.split())) for line in lines.split("\n")[:-1][-last:]]
        return np.array([(t, *frame.to_xy(a, o), z - GROUND_M, on) for t, a, o, z, on in rows])

    def power_off(self) -> None:
        while self.running:
            name, process = self.running.popitem()
            stop(process, signal.SIGINT if name == "px4" else signal.SIGKILL)


class Operator:
    """At the ground station, with our commands and nothing else."""

    def __init__(self, out: Path, keys: Path | None) -> None:
        self._out, self._log = out, out / "recorder.log"
        self._env = os.environ | {"COLUMNS": "400"}
        self._env |= environment(str(keys / "ground"), "ground") if keys else {}
        self.told: list[str] = []

    def record(self, mission_file: Path) -> None:
        settings = {"mission": mission_file, "out": self._out / "run", "auto_end": "false"}
        options = (word for item in settings.items() for word in ("-p", "{}:={}".format(*item)))
        command = sys.executable, "-m", "uav_router.ros.nodes.recorder", "--ros-args", *options
        self.recorder = start(self._log, *command, env=self._env)

    def ask(self, *words: str) -> tuple[int, str]:
        command = [sys.executable, "-m", "uav_router", *words]
        result = subprocess.run(command, env=self._env, capture_output=True, text=True)
        text = result.stdout + result.stderr
        with (self._out / "operator.log").open("a") as log:
            print(
                f"{time.time():.1f} $ {' '.join(words)}\n{text}exit {result.returncode}", file=log
            )
        return result.returncode, text

    def order(self, *words: str, refused_with: str = "") -> None:
        status, text = self.ask(*words)
        if bool(status) != bool(refused_with) or refused_with not in text:
            raise Failed(f"`{' '.join(words)}` gave exit status {status}: {text.strip()}")
        self.told.append(f"`{' '.join(words)}`" + " refused" * bool(status))

    def wait_for_status(self, words: str, times: int = 1) -> None:
        wait_until(lambda: self.ask("status", "--once")[1].count(words) >= times, repr(words))

    def wait_for_event(self, words: str, seconds: float = 60.0) -> None:
        wait_until(lambda: words in self._log.read_text(), repr(words), seconds)

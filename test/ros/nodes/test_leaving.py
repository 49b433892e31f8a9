"""A command is out of the DDS domain once its console is closed."""

import os
import signal
import subprocess
import sys

from ros.flights import PATIENCE_S, needs_ros

from uav_router.ros.nodes.wiring.discovery import claim_domain, loopback_environment

pytestmark = needs_ros

OPENS_A_CONSOLE = """
import sys, time
from pathlib import Path
from uav_router.files.bundled import demo_mission
from uav_router.mission.load import load_mission
from uav_router.ros.ground import console

def has_dds_threads():
    names = Path("/proc/self/task").glob("*/comm")
    return any(name.read_text().startswith("dds") for name in names)

with console.console(load_mission(demo_mission()), simulated=True) as ground:
    relay = ground.relay("land", [0])
    ground.spin(0.0)
    print(has_dds_threads())
    if "hangs" in sys.argv:
        console.FAREWELL_S = 1
        console.Node.destroy_node = lambda node: time.sleep(3600)
print(has_dds_threads())
"""


def run(*arguments):
    domain, claim = claim_domain()
    with claim:
        done = subprocess.run(
            [sys.executable, "-c", OPENS_A_CONSOLE, *arguments],
            env=os.environ | loopback_environment(domain),
            stdout=subprocess.PIPE,
            text=True,
            timeout=PATIENCE_S,
        )
    return done.returncode, done.stdout.split()


def test_nothing_listens_after_the_block():
    assert run() == (0, ["True", "False"])


def test_a_hang_on_leaving_ends_the_process_and_keeps_its_output():
    assert run("hangs") == (-signal.SIGALRM, ["True"])

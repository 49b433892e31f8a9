"""Our own client, against a real Gazebo."""

import os
import shutil
import socket
import subprocess

import pytest
from ros.flights import running, wait_for
from ros.simulators.yard import windy

from uav_router.ros.simulators import world
from uav_router.ros.simulators.harmonic import processes, transport
from uav_router.ros.simulators.harmonic.client import Gazebo
from uav_router.ros.simulators.harmonic.spawn import spawn

BRICK = "<sdf version='1.9'><model name='brick'><link name='link'/></model></sdf>"


@pytest.fixture
def wire():
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        try:
            probe.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, bytes(4))
        except OSError:
            pytest.skip("needs multicast sockets, which qemu-user lacks")
    wire = transport.Transport(f"test_{os.getpid()}")
    yield wire
    wire.close()


def test_a_gazebo_that_is_not_there_gives_no_answer(wire):
    assert wire.call("/world/none/scene/info", b"", 0.3) is None
    assert not wire.send("/world/none/control", b"", 0.3)


def test_it_spawns_a_model_runs_the_world_to_a_time_and_sets_the_wind(wire, tmp_path):
    if not shutil.which("gz") or not subprocess.getoutput("gz sim --versions").startswith("8."):
        pytest.skip("needs Gazebo Harmonic")
    path = world.write(processes.build_world(windy(speed=3), tmp_path), "1.9", tmp_path)
    (tmp_path / "brick.sdf").write_text(BRICK)
    env, gazebo = transport.environment(f"test_{os.getpid()}"), Gazebo(wire)

    def asked(*words):
        command = ["gz", *words]
        return subprocess.check_output(command, env=os.environ | env, text=True, timeout=60)

    with running(tmp_path, ["gz", "sim", "-s", path], **env):
        spawn(gazebo, str(tmp_path / "brick.sdf"), [(2000.0, -5.0, 0.0)], tmp_path / "output.txt")
        assert "[2000.000000 -5.000000 0.250000]" in asked("model", "-m", "x500_0", "-p")
        assert gazebo.run_until(400_000_000)
        stats = ("topic", "-e", "-n", "1", "-t", "/world/uav_router/stats")
        wait_for(lambda: "iterations: 100\n" in asked(*stats), "100 steps of 4 ms")
        assert "paused: true" in asked(*stats)
        assert gazebo.run_until(10**12)
        for wind in ((4.0, -1.5), (0.0, 0.0)):
            wait_for(lambda wind=wind: gazebo.blow(wind) == wind, "the wind")

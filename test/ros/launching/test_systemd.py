import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from uav_router.files.bundled import config_folder

FOLDER = config_folder() / "systemd"
SETTINGS = dict(re.findall(r"^(\w+)=(.*)$", (FOLDER / "environment").read_text(), re.M))
PATH = f"{os.defpath}:/usr/sbin:/sbin"


def command(unit, key, settings):
    """As systemd reads it: `$$` is a dollar sign, and `${NAME}` is a setting."""
    text = (FOLDER / unit).read_text().replace("\\\n", " ")
    words = shlex.split(re.search(rf"^{key}=\+?(.*)$", text, re.M)[1])
    expand = lambda found: settings[found[1]] if found[1] else "$"  # noqa: E731
    return [re.sub(r"\$\$|\$\{(\w+)\}", expand, word) for word in words]


def started_by(unit, tmp_path, **changes):
    (tmp_path / "my ws" / "install").mkdir(parents=True)
    (tmp_path / "my ws" / "install" / "setup.bash").write_text(f'PATH="{tmp_path}:$PATH"')
    for program in ("ros2", "MicroXRCEAgent"):
        (tmp_path / program).write_text('#!/bin/sh\nprintf "%s\\n" "$@"\n')
        (tmp_path / program).chmod(0o755)
    env = SETTINGS | {"WORKSPACE": str(tmp_path / "my ws"), "PATH": PATH} | changes
    return subprocess.check_output(command(unit, "ExecStart", env), env=env, text=True).splitlines()


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="no systemd-analyze on PATH")
def test_systemd_finds_no_fault_in_the_units():
    units = sorted(FOLDER.glob("*.service"))
    result = subprocess.run(["systemd-analyze", "verify", *units], capture_output=True, text=True)
    assert len(units) == 3 and result.returncode == 0, result.stderr
    assert not any(unit.name in result.stderr for unit in units)


def test_empty_settings_are_left_out_of_the_launch(tmp_path):
    assert started_by("uav-router.service", tmp_path)[2:] == [
        "uav.launch.py",
        "mission:=/etc/uav_router/mission.yaml",
        "vehicle:=uav1",
    ]


def test_settings_stay_text(tmp_path):
    changes = {"VEHICLE": "Möwe 2; $(id)", "PX4_NAMESPACE": "uav_2", "MAVLINK": "/dev/a b"}
    assert started_by("uav-router.service", tmp_path, **changes)[4:] == [
        "vehicle:=Möwe 2; $(id)",
        "px4_namespace:=uav_2",
        "mavlink:=/dev/a b",
    ]


@pytest.mark.parametrize(
    ("link", "arguments"),
    [("serial", "serial --dev /dev/ttyAMA0 -b 921600"), ("ethernet", "udp4 -p 8888")],
)
def test_the_agent_gets_its_link(tmp_path, link, arguments):
    assert started_by(f"px4-agent-{link}.service", tmp_path) == arguments.split()


HEARD_FROM = """
import socket
agent = socket.socket(type=socket.SOCK_DGRAM)
agent.bind(("", 8888))
agent.settimeout(10)
for name, to in (("wlan0", "10.0.2.255"), ("eth0", "10.0.1.255"), ("lo", "127.0.0.1")):
    sender = socket.socket(type=socket.SOCK_DGRAM)
    sender.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
    sender.sendto(name.encode(), (to, 8888))  # a broadcast comes back in by its own interface
heard = {agent.recv(9).decode() for _ in range(2)}
print(*sorted(heard))
"""


def test_only_the_wire_reaches_an_agent_on_ethernet():
    """In a network namespace of its own."""
    wiring = "ip link set lo up"
    for number, name in enumerate(("eth0", "wlan0"), 1):
        wiring += f"; ip link add {name} type veth peer far{number}; ip link set far{number} up"
        wiring += f"; ip address add 10.0.{number}.1/24 dev {name}; ip link set {name} up"

    def run(script):
        words = ["/usr/bin/env", "unshare", "-rn", "sh", "-ec", f"{wiring}; {script}"]
        return subprocess.run(words, env={"PATH": PATH}, capture_output=True, text=True)

    if run("nft list ruleset").returncode:
        pytest.skip("needs iproute2, nftables and a network namespace")
    load = command("px4-agent-ethernet.service", "ExecStartPre", SETTINGS)
    load = shlex.join([*load[:-1], str(FOLDER / "agent.nft")])
    listen = shlex.join([sys.executable, "-c", HEARD_FROM])
    result = run(f"{listen}; {load}; {load}; {listen}")
    assert result.stdout.splitlines() == ["eth0 wlan0", "eth0 lo"], result.stderr


def test_keys_reach_the_nodes_and_the_agent(tmp_path):
    for folder in "ab":
        (tmp_path / folder).mkdir()
    keys = {"KEYS": str(tmp_path)}
    assert started_by("uav-router.service", tmp_path / "a", **keys)[-1] == f"keys:={tmp_path}"
    assert started_by("px4-agent-serial.service", tmp_path / "b", **keys)[-2:] == [
        "-r",
        "agent.xml",
    ]

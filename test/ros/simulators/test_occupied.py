import socket
import subprocess
import sys

import pytest

from uav_router.errors import InputError
from uav_router.ros.simulators import occupied


@pytest.mark.parametrize(
    ("protocol", "kind"), [("TCP", socket.SOCK_STREAM), ("UDP", socket.SOCK_DGRAM)]
)
def test_a_taken_port_is_named_with_what_needs_it(protocol, kind):
    with socket.socket(socket.AF_INET, kind) as other:
        other.bind(("127.0.0.1", 0))
        port = other.getsockname()[1]
        with pytest.raises(InputError, match=f"{protocol} port {port}, which the agent needs"):
            occupied.check_port(protocol, port, "the agent")
    occupied.check_port(protocol, port, "the agent")


def test_a_running_px4_is_told_from_the_lock_file_of_a_dead_one(tmp_path, monkeypatch):
    monkeypatch.setattr(occupied, "LOCK_FOLDER", tmp_path)
    hold = "import fcntl; f = open('px4_lock-2', 'w'); fcntl.lockf(f, fcntl.LOCK_EX); input('held')"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", hold], cwd=tmp_path, **pipes) as px4:
        px4.stdout.read(4)
        with pytest.raises(InputError, match="instance 2 is already running"):
            occupied.check_instance(2)
        px4.communicate(b"\n")
    occupied.check_instance(2)

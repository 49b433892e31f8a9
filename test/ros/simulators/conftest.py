"""A made-up installation: a PX4 tree and programs that only note how they were called."""

import json
import sys

import pytest
from ros.px4.definitions import STAND_IN, package

from uav_router.ros.simulators import classic, occupied, sitl

IRIS = """<sdf version='1.6'><model name='iris'><link name='base_link'/>
<plugin name='mavlink_interface' filename='libgazebo_mavlink_interface.so'>
<mavlink_tcp_port>{{ mavlink_tcp_port }}</mavlink_tcp_port></plugin></model></sdf>"""


class Installation:
    def __init__(self, folder):
        self.px4, self.bin, self.calls = folder / "PX4 tree", folder / "bin", folder / "calls"
        self.build = self.px4 / "build" / "px4_sitl_default"
        self.program(self.bin / "MicroXRCEAgent")
        for name in ("px4", "px4-simulator_sih", "px4-param"):
            self.program(self.build / "bin" / name)
        self.file(self.build / "etc" / "init.d-posix" / "px4-rc.simulator", "echo simulator\n")
        self.parameters(SIH_LOC_LAT0="Float")

    def file(self, path, text=""):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)

    def program(self, path, answer=""):
        self.file(path, f'#!/bin/sh\necho "$*" >> "{self.calls}"\necho "{answer}"\n')
        path.chmod(0o755)

    def parameters(self, **types):
        listed = [{"name": name, "type": kind} for name, kind in types.items()]
        self.file(self.build / "parameters.json", json.dumps({"parameters": listed}))

    def with_classic(self):
        self.program(self.bin / "gzserver")
        self.program(self.bin / "gz", "Invalid arguments")
        for plugin in ("mavlink_interface", "wind_plugin"):
            self.file(self.build / "build_gazebo-classic" / f"libgazebo_{plugin}.so")
        models = self.px4 / "Tools/simulation/gazebo-classic/sitl_gazebo-classic/models"
        self.file(models / "iris" / "iris.sdf.jinja", IRIS)
        return self

    def with_harmonic(self):
        self.program(self.bin / "gz", "8.9.0")
        self.program(self.build / "bin" / "px4-gz_bridge")
        self.file(self.px4 / "Tools/simulation/gz/models/x500/model.sdf")
        return self


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """With SIH alone. The real ports and locks are left alone: a simulation may be running."""
    installation = Installation(tmp_path)
    monkeypatch.setenv("PX4_DIR", str(installation.px4))
    monkeypatch.setenv("PATH", str(installation.bin))
    monkeypatch.setitem(sys.modules, "px4_msgs.msg", package(STAND_IN))
    monkeypatch.setattr(occupied, "LOCK_FOLDER", tmp_path)
    installation.ports = []
    for module in (sitl, classic):
        monkeypatch.setattr(module, "check_port", lambda *port: installation.ports.append(port[:2]))
    return installation

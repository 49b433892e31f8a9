"""A program written against a release keeps working in every later one."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from ros.flights import fly, needs_ros, write_mission

from uav_router.cli.main import build_parser

RELEASE = Path(__file__).with_name("e14b363")
ROOT = Path(__file__).parents[2]
COMMANDS = json.loads((RELEASE / "commands.json").read_text())
NODES = json.loads((RELEASE / "nodes.json").read_text())


def test_a_program_that_uses_the_whole_api(tmp_path):
    command = [sys.executable, RELEASE / "program.py", RELEASE / "mission.yaml", tmp_path]
    assert subprocess.check_output(command, text=True).splitlines() == [
        "0.0 60.0 3.0",
        "False False False False 0",
        "[('walled-in', 23.0, 18.0)]",
        "['uav2', 'uav2', 'uav2']",
        "uav1 0 False None True 0.0 0.0",
        "uav2 3 True None True 40.0 -5.0",
        "True",
    ]


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_takes_the_same_arguments_and_requires_no_more(command):
    (commands,) = build_parser()._subparsers._group_actions
    actions = commands.choices[command]._actions
    now = {flag: action for action in actions for flag in action.option_strings}
    now |= {f"#{n}": a for n, a in enumerate(a for a in actions if not a.option_strings)}
    for name, then in COMMANDS[command].items():
        assert now[name].nargs == then["nargs"]
        assert now[name].choices is None or set(then["choices"]) <= set(now[name].choices)
    required = {name for name, then in COMMANDS[command].items() if then["required"]}
    assert {name for name, action in now.items() if action.required} <= required


@pytest.mark.parametrize("old", sorted(RELEASE.glob("interfaces/*")), ids=lambda path: path.name)
def test_a_public_interface_is_unchanged(old):
    """With any change to a field, a user's built node would no longer match ours."""
    lines = (ROOT / old.suffix[1:] / old.name).read_text().splitlines()
    definitions = [" ".join(line.partition("#")[0].split()) for line in lines]
    assert list(filter(None, definitions)) == old.read_text().splitlines()


@needs_ros
def test_the_nodes_offer_the_same_topics_services_and_parameters(tmp_path):
    mission = write_mission(tmp_path, {"uav1": (0, 0)}, {"g": (0, 5)})
    with fly(tmp_path, mission, "--wait") as flight:
        env = {"ROS_DOMAIN_ID": flight.domain, "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"}
        flight.wait_until(lambda: flight.command("status", "--once").returncode == 0, "readiness")
        probe = [sys.executable, ROOT / "test" / "ros" / "probe.py", "graph", *NODES["parameters"]]
        found = json.loads(subprocess.check_output(probe, env=os.environ | env))
    for kind in ("topics", "services"):
        assert {name: found[kind].get(name) for name in NODES[kind]} == NODES[kind]
    for node, names in NODES["parameters"].items():
        assert set(names) <= set(found["parameters"][node])

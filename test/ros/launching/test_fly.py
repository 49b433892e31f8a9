"""`uav-router fly`, with real nodes over DDS on loopback."""

import csv
import json
import math
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest
from ros.flights import fly, needs_ros, running, wait_for, write_mission

from uav_router.report.folder import read_run
from uav_router.ros.ground.ending import SETTLING_S
from uav_router.ros.nodes.wiring.discovery import loopback_environment
from uav_router.sim.guarantees import breaches

pytestmark = needs_ros


def udp_addresses(pids):
    """The local addresses of these processes' UDP sockets, as /proc writes them."""
    inodes = set()
    for pid in pids:
        for descriptor in Path(f"/proc/{pid}/fd").iterdir():
            with suppress(OSError):
                inodes.add(os.readlink(descriptor).removeprefix("socket:[").rstrip("]"))
    rows = [row.split() for row in Path("/proc/net/udp").read_text().splitlines()[1:]]
    return {row[1].partition(":")[0] for row in rows if row[9] in inodes}


def probe(flight, *argv):
    env = {
        **os.environ,
        "ROS_DOMAIN_ID": flight.domain,
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST",
    }
    script = Path(__file__).parents[1] / "probe.py"
    return json.loads(subprocess.check_output([sys.executable, script, *argv], env=env))


def test_three_vehicles_fly_the_published_method(tmp_path):
    pads = {"Möwe [red]": (0, 0), "2": (40, 0), "team": (80, 0)}
    goals = {"a": (0, 15), "b": (10, 25), "c": (40, 25), "d": (80, 15), "e": (70, 20)}
    goals["<inside>"] = (40, 12)
    mission = write_mission(
        tmp_path,
        pads,
        goals,
        obstacles=[{"circle": {"x": 40, "y": 12, "radius": 4}}],
        simulation={"wind": {"speed": 3, "from": 270}, "faults": [{"at": 1, "loss": 0.9}]},
    )
    shell = {"ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET"}
    with fly(tmp_path, mission, "--strategy", "paper", "--speedup", "2", **shell) as flight:
        flight.wait_for_log("recorder", "takes off")
        assert udp_addresses(flight.processes()) == {"0100007F"}
        assert flight.finish() == 1, flight.output
        assert not flight.processes()

    assert "does not play simulation.faults" in flight.output
    visitors = {goal["id"]: goal.get("visited_by") for goal in flight.summary["goals"]}
    assert visitors.pop("<inside>") is None
    assert set(visitors.values()) == set(pads)
    assert "obstacle" in flight.summary["goals"][-1]["reason"]
    assert flight.summary["repeat_visits"] == 0
    assert breaches(read_run(flight.out)) == []
    assert (flight.out / "report.html").stat().st_size > 10_000
    with (flight.out / "tracks.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    for id, pad in pads.items():
        track = [[float(row[key]) for key in "txyz"] for row in rows if row["vehicle"] == id]
        assert len(track) >= 10 * (track[-1][0] - track[0][0])
        assert math.dist(track[-1][1:], (*pad, 0)) < 1


def test_a_recorder_that_is_stopped_by_hand_after_the_flight_calls_it_complete(tmp_path):
    mission, by_hand = write_mission(tmp_path, {"a": (0, 0)}, {"g": (0, 8)}), tmp_path / "by_hand"
    by_hand.mkdir()
    argv = [sys.executable, "-m", "uav_router.ros.nodes.recorder", "--ros-args"]
    argv += ["-p", "auto_end:=false", "-p", f"out:={by_hand / 'run'}"]
    with (
        fly(tmp_path, mission, "--wait") as flight,
        running(by_hand, argv, **loopback_environment(int(flight.domain))) as recorder,
    ):
        flight.wait_until(lambda: flight.command("start").returncode == 0, "the start")
        assert flight.finish() == 0, flight.output
        recorder.wait_until(lambda: "has landed" in recorder.output, "the landing")
        time.sleep(2 * SETTLING_S)
        recorder.parent.send_signal(signal.SIGINT)
        assert recorder.finish() == 0, recorder.output
    assert recorder.summary["complete"] and not recorder.summary["interrupted"]


def test_an_operator_runs_the_flight_and_killed_nodes_rejoin(tmp_path):
    goals = {"near": (0, 8), "far": (0, 35), "other": (80, 55), "dropped": (40, 55)}
    mission = write_mission(
        tmp_path, {"a": (0, 0), "b": (80, 0)}, goals, objective="time", max_speed=5
    )
    with fly(tmp_path, mission, "--wait") as flight:
        flight.wait_until(lambda: flight.command("status", "--once").returncode == 0, "readiness")
        assert "takes off" not in flight.log("recorder")
        refused = flight.command("pause", "b")
        assert (refused.returncode, refused.stderr.splitlines()[-1]) == (
            1,
            "b: the mission has not started",
        )
        assert flight.command("land", "c").returncode == 2
        assert flight.command("cancel-goal", "dropped", "--through", "b").returncode == 0
        assert flight.command("add-goal", "extra", "-10,20").returncode == 0
        assert flight.command("add-keep-out", "80,25", "--radius", "6").returncode == 0
        assert flight.command("start").stdout == "a: started\nb: started\n"

        flight.wait_for_log("recorder", "1 of 4 goals")
        assert flight.command("pause").returncode == 0
        seen = probe(flight, "listen")
        visited, *place = seen["visit"]
        assert math.dist(place, {**goals, "extra": (-10, 20)}[visited]) <= 1
        assert math.dist(seen["path"][0], (0, 0)) < 1
        assert (seen["markers"]["goals"], seen["markers"]["area"]) == (5, 5)
        assert seen["markers"]["obstacles"] > 0
        assert set(seen["diagnostics"]) == {"a", "b"}
        assert "replanning interval" in seen["parameters"]["alpha"]

        os.kill(flight.pid_of("a", "planner"), signal.SIGKILL)
        os.kill(flight.pid_of("a", "goal_dispatcher"), signal.SIGKILL)
        flight.wait_for_log("a.goal_dispatcher", "on record as visited")
        assert "with 0 goals" not in flight.log("a.goal_dispatcher")
        assert probe(flight, "order", "resume") == [True, "a: resuming; b: resuming"]
        assert flight.finish() == 0, flight.output
        assert not flight.processes()

    assert "a.planner was ended by signal 9" in flight.output
    run = read_run(flight.out)
    assert {g.id for g in run.goals if g.visited_by} == {"near", "far", "other", "extra"}
    assert run.repeat_visits == 0
    assert min(math.dist(row[1:3], (80, 25)) for track in run.tracks for row in track) > 6


LOSES_THE_FIRST_ANSWER = """
import sys
from rclpy.client import Client
from rclpy.task import Future
from uav_router.cli.main import main

call, calls = Client.call_async, []

def call_async(client, request):
    answer = call(client, request)
    if hasattr(request, "id") and not calls:
        calls.append(answer)
        return Future()
    return answer

Client.call_async = call_async
sys.exit(main(sys.argv[1:]))
"""


def test_an_edit_whose_answer_is_lost_is_accepted_and_a_true_duplicate_is_not(tmp_path):
    mission = write_mission(tmp_path, {"a": (0, 0)}, {"g": (0, 8)})
    with fly(tmp_path, mission, "--wait") as flight:
        flight.wait_until(lambda: flight.command("status", "--once").returncode == 0, "readiness")
        for edit in (["add-goal", "new", "5,5"], ["cancel-goal", "g"]):
            done = subprocess.run(
                [sys.executable, "-c", LOSES_THE_FIRST_ANSWER, *edit],
                env={**os.environ, "ROS_DOMAIN_ID": flight.domain},
                capture_output=True,
                text=True,
            )
            assert (done.returncode, done.stdout) == (0, "a: accepted\n"), done.stderr
        again = flight.command("add-goal", "new", "5,5")
        assert again.returncode == 1 and "already" in again.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_run_leaves_its_record_and_no_process(tmp_path, number):
    mission = write_mission(tmp_path, {"a": (0, 0)}, {"near": (0, 5), "far": (90, 50)}, max_speed=3)
    with fly(tmp_path, mission, "--strategy", "greedy", "--speedup", "2") as flight:
        flight.wait_for_log("recorder", "1 of 2 goals")
        os.killpg(flight.parent.pid, number)
        assert flight.finish() == (-9 if number == signal.SIGKILL else 1)
        if number == signal.SIGKILL:
            wait_for(lambda: not flight.processes(), "the sweeper")
        assert not flight.processes()

    assert (flight.summary["interrupted"], flight.summary["complete"]) == (True, False)
    near, far = flight.summary["goals"]
    assert near["visited_by"] == "a"
    assert "interrupted" in far["reason"]
    assert len(read_run(flight.out).tracks[0]) > 20
    assert "armed" in flight.summary["vehicles"][0]["in_air"]
    assert "MAY BE IN THE AIR" in flight.log("a.pilot")


def test_a_death_before_the_start_stops_the_run_and_names_the_log(tmp_path):
    mission = write_mission(tmp_path, {"a": (0, 0)}, {"g": (0, 5)})
    with fly(tmp_path, mission) as flight:
        os.kill(flight.wait_until(lambda: flight.pid_of("a", "planner"), "a planner"), 9)
        assert flight.finish() == 2
        assert not flight.processes()
    assert "a.planner was ended by signal 9" in flight.output
    assert str(flight.out / "logs" / "a.planner.log") in flight.output
    assert not (flight.out / "summary.json").exists()


def test_an_earlier_run_is_refused_before_anything_starts(tmp_path):
    mission = write_mission(tmp_path, {"a": (0, 0)}, {"g": (0, 5)})
    (tmp_path / "run").mkdir()
    (tmp_path / "run" / "summary.json").write_text("mine")
    with fly(tmp_path, mission) as flight:
        assert flight.finish() == 2
    assert "already holds an earlier run" in flight.output
    assert [path.name for path in flight.out.iterdir()] == ["summary.json"]


@pytest.mark.parametrize(
    "starts_b",
    [
        lambda flight: flight.command("start").stdout == "b: started\n",
        lambda flight: probe(flight, "order", "start") == [True, "b: started"],
    ],
    ids=["command", "service"],
)
def test_orders_heights_and_a_vehicle_that_is_declared_down(tmp_path, starts_b):
    """`a` is declared down on its pad, and `b` then needs nobody's consent."""
    added = {"id": "played", "x": 20, "y": 12, "height": 6, "heading": 270}
    orders = [{"at": 1, "add_goal": added}, {"at": 2, "cancel_goal": "none"}]
    mission = write_mission(
        tmp_path, {"a": (0, 0), "b": (2, 0)}, {"g": (20, 0, 4)}, simulation={"orders": orders}
    )
    with fly(tmp_path, mission, "--wait", "--speedup", "2") as flight:
        flight.wait_until(lambda: flight.command("status", "--once").returncode == 0, "readiness")
        assert flight.command("add-goal", "typed", "10,20", "--height", "8").returncode == 0
        assert flight.command("down", "a").stdout == "a: accepted\n"
        flight.wait_until(lambda: starts_b(flight), "the start")
        flight.wait_for_log("b.pilot", "takes off")
        refused = flight.command("down", "b")
        assert refused.returncode == 1 and "land it first" in refused.stderr
        assert flight.finish() == 0, flight.output
    run = read_run(flight.out)
    assert {goal.id: goal.visited_by for goal in run.goals} == dict.fromkeys(
        ("g", "typed", "played"), "b"
    )
    assert any("`cancel_goal` was not carried out" in event.text for event in run.events)
    track = run.tracks[1]
    rows = {goal.id: track[track[:, 0].searchsorted(goal.at_s)] for goal in run.goals}
    assert [rows[name][3] for name in ("g", "typed", "played")] == pytest.approx([4, 8, 6], abs=0.8)
    assert rows["played"][-1] == pytest.approx(270, abs=6) and run.air
    assert json.loads((flight.out / "logs" / "b.air.json").read_text())["format"] == 1


def test_one_key_in_the_console_lands_the_fleet(tmp_path):
    mission = write_mission(tmp_path, {"a": (0, 0)}, {"far": (90, 50)}, max_speed=1)
    with fly(tmp_path, mission, "--speedup", "2") as flight:
        flight.wait_for_log("a.pilot", "takes off")
        pasted = flight.command("console", typed="please")
        assert pasted.returncode == 0 and "Sending" not in pasted.stdout
        landed = flight.command("console", typed="l\n")
        assert landed.returncode == 0 and "a: landing" in landed.stdout
        assert flight.finish() == 1
    assert "ordered to land" in flight.summary["goals"][0]["reason"]
    assert "in_air" not in flight.summary["vehicles"][0]

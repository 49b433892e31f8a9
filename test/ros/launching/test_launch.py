"""The launch files, under a real `ros2 launch` where there is one."""

import os
import shutil
import signal
from importlib.util import find_spec

import pytest
from ros.flights import needs_ros, running, wait_for, write_mission

pytestmark = [
    needs_ros,
    pytest.mark.skipif(
        not (shutil.which("ros2") and find_spec("launch_ros")),
        reason="needs `ros2 launch`, which PyPI does not have",
    ),
]


def swarm(folder, mission, *arguments):
    argv = ["ros2", "launch", "uav_router", "swarm.launch.py", f"mission:={mission}"]
    return running(folder, [*argv, "sim:=builtin", f"out:={folder / 'run'}", *arguments])


def test_a_goal_that_is_left_gives_status_1_and_a_killed_planner_comes_back(tmp_path):
    mission = write_mission(tmp_path, {"a": (0, 0)}, {"g": (0, 40), "outside": (0, 500)})
    with swarm(tmp_path, mission) as flight:
        flight.wait_for_log("recorder", "takes off")
        os.kill(flight.pid_of("a", "planner"), signal.SIGKILL)
        assert flight.finish() == 1, flight.output
        assert not flight.processes()
    assert "it is started again" in flight.output
    assert [goal.get("visited_by") for goal in flight.summary["goals"]] == ["a", None]


def test_bad_input_gives_status_2(tmp_path):
    mission = write_mission(tmp_path, {"a": (0, 0)}, {"g": (0, 5)})
    with swarm(tmp_path, mission, "vehicles:=many") as flight:
        assert flight.finish() == 2
    assert "vehicles:=many should be a whole number" in flight.output
    assert "Traceback" not in flight.output


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_stopped_launch_leaves_its_record_and_no_process(tmp_path, number):
    mission = write_mission(tmp_path, {"a": (0, 0)}, {"far": (90, 50)}, max_speed=3)
    with swarm(tmp_path, mission) as flight:
        flight.wait_for_log("recorder", "takes off")
        flight.parent.send_signal(number)
        flight.finish()
        wait_for(lambda: not flight.processes(), "the sweeper")
    assert flight.summary["interrupted"]


def test_one_vehicle_waits_for_its_start_and_its_dispatcher_respawns(tmp_path):
    from uav_router.ros.nodes.wiring.discovery import claim_domain, loopback_environment

    mission = write_mission(tmp_path, {"a": (0, 0)}, {"g": (0, 5)})
    domain, claim = claim_domain()
    argv = ["ros2", "launch", "uav_router", "uav.launch.py", f"mission:={mission}", "vehicle:=a"]
    argv += ["link:=builtin", f"state_dir:={tmp_path}"]
    with claim, running(tmp_path, argv, **loopback_environment(domain)) as flight:
        flight.domain = str(domain)
        flight.wait_until(lambda: flight.command("status", "--once").returncode == 0, "readiness")
        assert "takes off" not in flight.output
        assert flight.command("start").returncode == 0
        flight.wait_until(lambda: "has landed" in flight.output, "its landing")
        os.kill(flight.pid_of("a", "goal_dispatcher"), signal.SIGKILL)
        flight.wait_until(lambda: "rejoins with 1 goal " in flight.output, "the restart")
        os.kill(flight.pid_of("a", "pilot"), signal.SIGKILL)
        assert flight.finish() == 1
        assert not flight.processes()


def test_a_launch_that_is_stopped_in_flight_says_so_and_fails(tmp_path):
    from uav_router.ros.nodes.wiring.discovery import claim_domain, loopback_environment

    mission = write_mission(tmp_path, {"a": (0, 0)}, {"g": (90, 50)}, max_speed=1)
    domain, claim = claim_domain()
    argv = ["ros2", "launch", "uav_router", "uav.launch.py", f"mission:={mission}", "vehicle:=a"]
    argv += ["link:=builtin", f"state_dir:={tmp_path}"]
    with claim, running(tmp_path, argv, **loopback_environment(domain)) as flight:
        flight.domain = str(domain)
        flight.wait_until(lambda: flight.command("start").returncode == 0, "its start")
        flight.wait_until(lambda: "cruise" in flight.command("status", "--once").stdout, "flight")
        os.killpg(flight.parent.pid, signal.SIGINT)
        assert flight.finish() == 1 and "MAY BE IN THE AIR" in flight.output

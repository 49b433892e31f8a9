"""Each way in which PX4 can fall silent is given its own cause."""

import shutil
import subprocess
import sys

import pytest
from ros.flights import needs_ros, wait_for
from ros.px4.bench import Bench, MemoryWire
from ros.px4.definitions import STAND_IN, package

ESTIMATE = {"vehicle_local_position", "vehicle_attitude"}


@pytest.fixture
def in_memory(monkeypatch):
    monkeypatch.setitem(sys.modules, "px4_msgs.msg", package(STAND_IN))
    return lambda **settings: Bench(package(STAND_IN), MemoryWire(), **settings)


@pytest.mark.parametrize(
    ("before", "after", "cause"),
    [
        ({1}, set(), "the agent has stopped"),
        ({1}, {1}, "the agent runs, so PX4 has stopped"),
        ({1}, {2}, "has stopped, and a new one runs"),
        ({1, 2}, {2}, "if it is this PX4's, start it again"),
        (set(), set(), "PX4, its link or the agent has stopped"),  # it runs on another host
    ],
)
def test_when_all_falls_silent_the_agents_process_tells_why(in_memory, before, after, cause):
    b = in_memory()
    b.wire.agents = before
    b.ready()
    b.px4.connected, b.wire.agents = False, after
    b.run(8)
    assert cause in b.link.problem
    assert b.notices == [b.link.problem]
    assert "px4_msgs" not in b.link.problem


def test_an_agent_that_was_replaced_earlier_is_not_blamed_for_the_next_silence(in_memory):
    b = in_memory()
    b.ready()
    b.wire.agents = {200}
    for connected in (False, True, False):
        b.px4.connected = connected
        b.run(8)
    assert "the agent runs, so PX4 has stopped" in b.link.problem


def test_a_reboot_is_named_and_the_link_recovers(bench):
    b = bench().ready()
    b.px4.reboot(b.now)
    b.px4.muted = ESTIMATE
    b.run(6)
    assert b.notices[0] == "PX4 has rebooted"
    assert "has rebooted, and its estimator has not started" in b.link.problem
    b.px4.muted = set()
    assert b.hover().state.engaged


def test_a_fall_is_told_by_the_accelerometer(bench):
    b = bench()
    b.px4.muted, b.px4.specific_force = ESTIMATE, [0.0, 0.3, -0.4]
    b.run(20)
    assert "is falling: its accelerometer reads 0.5 m/s²" in b.link.problem


def test_a_simulated_px4_without_sensor_data_may_lack_its_model(bench):
    b = bench(simulated=True)
    b.px4.muted = {*ESTIMATE, "sensor_combined"}
    b.run(25)
    assert b.notices == [b.link.problem]
    assert "sends no sensor data; is its model in the world?" in b.link.problem


def test_a_simulated_px4_gets_time_to_start_without_a_word(in_memory):
    b = in_memory(simulated=True, namespace="/px4_1")
    b.run(55)
    assert (b.link.problem, b.notices) == ("waiting for PX4 to start", [])
    b.run(10)
    assert "only seen under /px4_6" in b.notices[0]


@pytest.mark.parametrize(
    ("offered", "cause"),
    [
        (None, "no PX4 is seen"),
        ("vehicle_status_v1", "PX4 publishes /x/fmu/out/vehicle_status_v1 instead; build px4_msgs"),
        ("wind", "dds_topics.yaml"),
    ],
)
def test_only_another_version_of_the_topic_points_to_px4_msgs(in_memory, offered, cause):
    b = in_memory(namespace="/x")
    b.wire.publishers.clear()
    if offered:
        b.wire.publisher(f"/x/fmu/out/{offered}", None)
    b.run(1)
    assert cause in b.link.problem


@needs_ros
def test_the_agent_is_found_by_its_process(tmp_path):
    from uav_router.ros.px4.link import RosBus

    bus = RosBus(None, "", {})
    if bus.agents():
        pytest.skip("a real agent runs on this host")
    with subprocess.Popen([shutil.copy("/bin/sleep", tmp_path / "MicroXRCEAgent"), "60"]) as agent:
        try:
            assert bus.agents() == {agent.pid}
        finally:
            agent.kill()
        wait_for(lambda: not bus.agents(), "its end, which we have yet to collect")

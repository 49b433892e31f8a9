import contextlib
import json
import os
import socket
import sys
import threading
import tty

import pytest
from ros.flights import needs_ros, running
from ros.px4.setup.mavlink_px4 import MavlinkPx4

from uav_router import load_mission
from uav_router.cli.main import main
from uav_router.ros.px4.setup import connection

SITE = {
    "origin": {"lat": 47.0, "lon": 8.0},
    "area": [[-100, -100], [100, -100], [100, 100], [-100, 100]],
    "obstacles": [
        {"circle": {"x": 50, "y": 0, "radius": 5}},
        {"polygon": [[-60, 40], [-40, 40], [-40, 60]]},
    ],
    "goals": [{"id": "g", "x": 0, "y": 80}],
    "vehicles": [{"id": "a", "x": 0, "y": 0}, {"id": "b", "x": 12, "y": 0}],
}
OPEN_FIELD = {"obstacles": []}


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("ROS_DOMAIN_ID", raising=False)
    monkeypatch.setenv("COLUMNS", "300")


@pytest.fixture
def prepare(tmp_path, monkeypatch, capsys):
    """The stand-in answers at once, so short waits lose nothing."""

    def run(px4, *options, vehicle="a", link="udpin:127.0.0.1:1", **changes):
        (tmp_path / "site.json").write_text(json.dumps(SITE | changes))
        if px4:
            monkeypatch.setattr(connection, "_open", lambda address: px4)
            monkeypatch.setattr(connection, "ANSWER_S", 0.02)
            monkeypatch.setattr(connection, "ROLL_CALL_S", 0.05)
        options += ("--mavlink", link) if link else ()
        status = main(["prepare", "site.json", "--vehicle", vehicle, *options])
        return status, "".join(capsys.readouterr())

    return run


def unsafe_in(text):
    return {line.split()[1] for line in text.splitlines() if line.startswith("  UNSAFE")}


def rows(path):
    """As QGroundControl reads them: five columns with tabs between, after any comments."""
    lines = [line.split("\t") for line in path.read_text().splitlines() if line[0] != "#"]
    return {name: {"6": int, "9": float}[kind](value) for _, _, name, value, kind in lines}


@pytest.mark.parametrize(
    ("minor", "also"),
    [
        (15, {"COM_RC_OVERRIDE", "COM_FLTT_LOW_ACT"}),
        (16, {"COM_RC_OVERRIDE", "COM_FLTT_LOW_ACT"}),
        (17, {"COM_RC_OVERRIDE"}),
        (18, set()),
    ],
)
def test_stock_parameters_are_listed_and_left_alone_and_then_mended(prepare, minor, also):
    px4 = MavlinkPx4(minor)
    status, text = prepare(px4, vehicle="b")
    assert (status, px4.writes) == (1, 0)
    assert f"PX4 1.{minor}.0" in text and "PX4 holds no geofence" in text
    assert unsafe_in(text) - {"PX4"} == also | {
        *("COM_OBL_RC_ACT", "NAV_RCL_ACT", "GF_MAX_VER_DIST", "COM_LOW_BAT_ACT", "RTL_RETURN_ALT"),
        *("RTL_CONE_ANG", "MPC_XY_VEL_MAX", "MPC_Z_VEL_MAX_DN", "UXRCE_DDS_PTCFG"),
    }
    assert prepare(px4, "--apply")[0] == 0
    writes = px4.writes
    assert prepare(px4, "--apply")[0] == 0 and px4.writes == writes


def test_apply_saves_the_old_values_and_uploads_the_fence(prepare, tmp_path, monkeypatch):
    monkeypatch.setenv("ROS_DOMAIN_ID", "7")
    px4 = MavlinkPx4(COM_FLT_TIME_MAX=600)
    before = dict(px4.values)
    status, text = prepare(px4, "--apply", vehicle="b")
    assert status == 0 and "Restart PX4" in text and "warning: BAT1_CAPACITY" in text
    changed = {name: value for name, value in before.items() if px4.stored[name] != value}
    assert rows(tmp_path / "b.before-1.params") == changed
    wanted = {"COM_OBL_RC_ACT": 5, "UXRCE_DDS_DOM_ID": 7, "COM_FLT_TIME_MAX": -1}
    assert px4.stored.items() >= wanted.items()
    assert px4.stored["RTL_RETURN_ALT"] == 34  # one gap above the first vehicle, which keeps 30 m
    kinds = [(5001, 4)] * 4 + [(5002, 3)] * 3 + [(5004, 5)]
    assert [item[:2] for item in px4.fence] == kinds
    assert px4.fence[-1][2:] == pytest.approx((47e7, 8e7 + 50e7 / 76_056), abs=2)


def test_a_return_is_allowed_only_where_it_is_safe(prepare):
    returning = {"NAV_RCL_ACT": 2, "GF_ACTION": 3, "COM_LOW_BAT_ACT": 3, "COM_POS_LOW_EPH": 4.0}
    text = prepare(MavlinkPx4(**returning), **OPEN_FIELD)[1]
    assert not unsafe_in(text) & returning.keys() and "do not use" not in text
    text = prepare(MavlinkPx4(**returning))[1]
    assert unsafe_in(text) >= returning.keys() and "an obstacle that cannot be flown over" in text


def test_an_armed_vehicle_is_not_changed(prepare):
    px4 = MavlinkPx4()
    px4.armed = True
    status, text = prepare(px4, "--apply")
    assert (status, px4.writes) == (2, 0) and "is armed" in text
    px4.armed, px4.after_write = False, lambda: setattr(px4, "armed", True)
    status, text = prepare(px4, "--apply")
    assert (status, px4.writes) == (2, 1) and "is armed" in text and "partly prepared" in text


@pytest.mark.parametrize("writes", [1, 6, 12])
def test_a_second_run_finishes_after_the_link_dropped(prepare, tmp_path, writes):
    px4 = MavlinkPx4()
    before = dict(px4.values)
    px4.after_write = lambda: setattr(px4, "loss", float(px4.writes == writes))
    status, text = prepare(px4, "--apply")
    assert status == 2 and "stopped answering" in text and "Run this command again" in text
    px4.loss = 0.0
    assert prepare(px4, "--apply")[0] == 0 and len(px4.fence) == 8
    saved = [rows(file) for file in sorted(tmp_path.glob("a.before-*.params"))]
    assert all(before.items() >= each.items() for each in saved)
    assert px4.values | saved[0] == before


def test_a_lossy_link_gets_there(prepare):
    px4 = MavlinkPx4(loss=0.15)
    assert prepare(px4, "--apply")[0] == 0 and len(px4.fence) == 8


def test_a_value_that_does_not_stick_is_not_called_safe(prepare):
    px4 = MavlinkPx4()
    px4.locked = {"COM_OBL_RC_ACT"}
    del px4.values["RTL_TYPE"]
    status, text = prepare(px4, "--apply")
    assert (status, unsafe_in(text)) == (1, {"COM_OBL_RC_ACT", "RTL_TYPE"})


def test_another_geofence_is_saved_before_it_is_replaced(prepare, tmp_path):
    px4 = MavlinkPx4()
    px4.fence = [(5003, 300.0, 470_000_000, 80_000_000)]
    assert "holds another geofence" in prepare(px4)[1]
    assert prepare(px4, "--apply")[0] == 0
    (circle,) = json.loads((tmp_path / "a.before-1.plan").read_text())["geoFence"]["circles"]
    assert circle["inclusion"] and circle["circle"] == {"center": [47, 8], "radius": 300}


def test_a_board_with_room_for_16_points_gets_a_smaller_fence(prepare):
    px4 = MavlinkPx4(15)
    px4.room = 16
    posts = [{"circle": {"x": 9 * n - 90, "y": -50, "radius": 1}} for n in range(20)]
    status, text = prepare(px4, "--apply", obstacles=posts)
    assert (status, len(px4.fence)) == (0, 16) and "leaves out 8 obstacles of 20" in text


def test_what_only_the_owner_can_mend_is_a_warning(prepare):
    px4 = MavlinkPx4(
        16, UXRCE_DDS_CFG=102, SER_TEL2_BAUD=921600, BAT1_N_CELLS=4, BAT1_CAPACITY=3000.0
    )
    px4.rally_points, px4.place = 2, (47.1, 8.0)
    status, text = prepare(px4, "--apply", goals=[{"id": "g", "x": 0, "y": 80, "photo": True}])
    assert status == 0
    for warning in (
        "near the limit",
        "make 44 Wh",
        "TRIG_MODE",
        "2 rally points",
        "stands outside",
    ):
        assert warning in text


def test_an_unknown_release_or_autopilot_is_not_changed(prepare):
    old, other = MavlinkPx4(14), MavlinkPx4()
    other.autopilot = 3
    assert "nothing was changed: PX4 is 1.14" in prepare(old, "--apply")[1]
    assert "not a PX4 multirotor" in prepare(other, "--apply")[1]
    assert old.writes == other.writes == 0


def test_two_autopilots_on_one_link_are_refused(prepare):
    px4, neighbour = MavlinkPx4(), MavlinkPx4(system=4)
    own = px4.recv
    px4.recv = lambda count: own(count) + neighbour.recv(count)
    status, text = prepare(px4, "--apply")
    assert (status, px4.writes) == (2, 0) and "more than one autopilot" in text


def test_without_a_link_it_writes_files_that_make_a_vehicle_safe(prepare, tmp_path):
    status, text = prepare(None, "--out", "files", link=None)
    assert status == 0 and "No vehicle was checked or changed" in text
    px4 = MavlinkPx4()
    values = rows(tmp_path / "files" / "a.params")
    assert all(type(values[name]) is type(px4.values[name]) for name in values.keys() & px4.values)
    px4.values |= {name: values[name] for name in values.keys() & px4.values}
    assert unsafe_in(prepare(px4)[1]) == {"PX4"}  # which holds no geofence
    again = load_mission(mission_in_fence(tmp_path))
    assert len(again.obstacles) == 2 and len(again.area) == 4
    assert "never overwritten" in prepare(None, "--out", "files", link=None)[1]


def mission_in_fence(folder):
    mission = {"goals": [{"lat": 47.0005, "lon": 8}], "area": "files/a.fence.plan"}
    (folder / "again.json").write_text(json.dumps(mission | {"obstacles": mission["area"]}))
    return folder / "again.json"


@pytest.mark.parametrize("link", ["site.json", "/dev/no-such-port", "udpin:127.0.0.1:99999", "x:y"])
def test_what_is_no_link_is_refused_by_name(prepare, link):
    status, text = prepare(None, link=link)
    assert status == 2 and f"{link!r} is no MAVLink link" in text
    assert ("Plug in the autopilot" in text) == link.startswith("/dev/")


@contextlib.contextmanager
def serving(px4, receive, send):
    stop = threading.Event()

    def serve():
        while not stop.wait(0.002):
            with contextlib.suppress(OSError):
                px4.write(receive())
            with contextlib.suppress(OSError):
                send(px4.recv(0))

    (thread := threading.Thread(target=serve)).start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


def test_over_a_serial_port(prepare):
    ours, theirs = os.openpty()
    tty.setraw(theirs)
    os.set_blocking(ours, False)
    with serving(MavlinkPx4(), lambda: os.read(ours, 4096), lambda data: os.write(ours, data)):
        status, text = prepare(None, link=f"{os.ttyname(theirs)},115200")
    assert status == 1 and "COM_OBL_RC_ACT" in unsafe_in(text)


@needs_ros
def test_over_udp_a_pilot_objects_until_the_set_up_is_safe(prepare, tmp_path):
    from uav_router.ros.nodes.wiring.discovery import claim_domain, loopback_environment

    domain, claim = claim_domain()
    px4, peers = MavlinkPx4(UXRCE_DDS_DOM_ID=domain), []
    assert prepare(px4, "--apply")[0] == 0
    px4.values["COM_OBL_RC_ACT"], writes = 0, px4.writes
    port = socket.socket(type=socket.SOCK_DGRAM)
    port.bind(("127.0.0.1", 0))
    port.setblocking(False)

    def receive():
        data, peer = port.recvfrom(4096)
        peers[:] = [peer]
        return data

    def status():
        return " ".join(flight.command("status", "--once").stdout.split())

    argv = [sys.executable, "-m", "uav_router.ros.nodes.pilot", "--ros-args", "-r", "__ns:=/a"]
    argv += ["-p", f"mission:={tmp_path / 'site.json'}", "-p", "link:=builtin"]
    argv += ["-p", f"mavlink:=udpout:127.0.0.1:{port.getsockname()[1]}"]
    with (
        claim,
        port,
        serving(px4, receive, lambda data: data and peers and port.sendto(data, peers[0])),
        running(tmp_path, argv, **loopback_environment(domain)) as flight,
    ):
        flight.domain = str(domain)
        flight.wait_until(lambda: "COM_OBL_RC_ACT" in status(), "its objection")
        px4.values["COM_OBL_RC_ACT"] = 5
        flight.wait_until(lambda: "its planner is silent" in status(), "the next objection")
    assert px4.writes == writes

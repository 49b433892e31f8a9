import os
import subprocess
from xml.etree import ElementTree

import pytest
from ros.simulators.yard import windy, yard
from team.states import ground_of

from uav_router.mission.load import load_mission
from uav_router.mission.tuning import Tuning
from uav_router.ros.launching.process import Role
from uav_router.ros.launching.swarm import Options, list_processes
from uav_router.ros.simulators.processes import processes


def by_name(sim, mission, folder, **options):
    return {process.name: process for process in processes(sim, mission, folder, **options)}


def boot(px4):
    """What PX4's start-up script does where it looks for the simulator's script."""
    script = 'PATH="$PATH:$(pwd)/etc/init.d-posix"; param() { echo "$@"; }; . px4-rc.simulator'
    result = subprocess.run(
        ["/bin/sh", "-c", script], cwd=px4.cwd, env=px4.env, capture_output=True, text=True
    )
    before, after = result.stdout.split("simulator\n")
    assert before == after
    return {line.split()[1]: float(line.split()[2]) for line in after.splitlines()}


def test_each_px4_stands_on_its_pad_and_holds_when_setpoints_stop(installed, tmp_path):
    listed = by_name("sih", yard(), tmp_path / "my run: 1")
    assert list(listed) == ["agent", "px4_0", "px4_1", "clock"]
    second = listed["px4_1"]
    assert float(second.env["PX4_HOME_LON"]) == pytest.approx(8.004, abs=1e-6)  # 76,056 m a degree
    assert second.role is Role.EXPENDABLE
    parameters = boot(second)
    assert (parameters["COM_OBL_RC_ACT"], parameters["NAV_DLL_ACT"]) == (5, 0)
    assert parameters["UXRCE_DDS_PTCFG"] == 2
    profile = ElementTree.parse(listed["agent"].argv[-1])
    assert {address.text for address in profile.findall(".//{*}address")} == {"127.0.0.1"}
    assert ("UDP", 8888) in installed.ports


def test_px4_1_15_takes_its_place_in_whole_numbers(installed, tmp_path):
    installed.parameters(SIH_LOC_LAT0="Int32")
    assert by_name("sih", yard(), tmp_path)["px4_0"].env["PX4_HOME_LAT"] == "470000000"


def test_sih_is_told_where_the_wind_comes_from(installed, tmp_path):
    installed.parameters(SIH_WIND_N="Float")
    parameters = boot(by_name("sih", windy(speed=3, **{"from": 90}), tmp_path)["px4_0"])
    assert (parameters["SIH_WIND_N"], parameters["SIH_WIND_E"]) == pytest.approx((0, 3), abs=1e-9)


def test_px4s_wind_estimate_gets_the_airframes_drag(installed, tmp_path):
    mission = yard(tuning=Tuning(wind_source="supplied"))
    parameters = boot(by_name("sih", mission, tmp_path)["px4_0"])
    assert (parameters["EKF2_DRAG_CTRL"], parameters["EKF2_BCOEF_X"]) == (1, 0)
    assert parameters["EKF2_MCOEF"] == pytest.approx(0.248 / 2.064, rel=1e-4)


def test_the_users_shell_cannot_move_the_world_or_change_its_pace(installed, tmp_path, monkeypatch):
    monkeypatch.setenv("PX4_HOME_LAT", "1")
    monkeypatch.setenv("PX4_SIM_SPEED_FACTOR", "4")
    installed.with_harmonic().file(installed.build / "bin" / "px4", "#!/bin/sh\nexport -p\n")
    px4 = by_name("gz", yard(), tmp_path)["px4_0"]
    env = {**os.environ, **px4.env, "PATH": os.defpath}
    seen = subprocess.run(px4.argv, env=env, capture_output=True, text=True).stdout
    assert "PX4_GZ_WORLD" in seen
    assert "PX4_HOME_LAT" not in seen
    assert "PX4_SIM_SPEED_FACTOR" not in seen


def test_gz_starts_first_with_a_world_named_like_its_file(installed, tmp_path):
    installed.with_harmonic()
    listed = by_name("gz", yard(), tmp_path, window=True)
    px4, path = listed["px4_1"], listed["gazebo"].argv[-1]
    name = ElementTree.parse(path).find("world").get("name")
    assert path == str(tmp_path / f"{name}.sdf")
    assert (px4.env["PX4_GZ_WORLD"], px4.env["PX4_GZ_STANDALONE"]) == (name, "1")
    assert px4.env["PX4_GZ_MODEL_NAME"] == "x500_1"
    assert px4.env["GZ_PARTITION"] == listed["gazebo"].env["GZ_PARTITION"]
    assert listed["gazebo_window"].role is Role.OPTIONAL

    (spawner,) = (listed[name] for name in px4.after)
    assert (spawner.role, spawner.argv[-2:]) == (
        Role.TASK,
        ("0.000,0.000,0.000", "304.224,0.000,0.000"),
    )
    assert "-r" not in listed["gazebo"].argv  # paused, until the clock's node runs it


def test_gz_gets_the_speedup_and_only_parameters_that_its_px4_has(installed, tmp_path):
    installed.with_harmonic().parameters(SENS_GPS0_DELAY="Int32", SENS_EN_MAGSIM="Int32")
    listed = by_name("gz", yard(), tmp_path, speedup=0.5)
    assert listed["clock"].node.parameters == {"vehicles": 2, "speedup": 0.5}
    parameters = boot(listed["px4_0"])
    assert (parameters["SENS_GPS0_DELAY"], parameters["SENS_EN_MAGSIM"]) == (0, 1)
    assert "EKF2_GPS_DELAY" not in parameters


def test_classic_and_sih_put_the_ground_at_the_missions_elevation(installed, tmp_path):
    installed.with_classic()
    mission = yard(ground=ground_of(lambda x, y: 0 * x).model_copy(update={"elevation": 1250.0}))
    for sim, name in (("gazebo-classic", "gazebo"), ("sih", "px4_0")):
        assert float(by_name(sim, mission, tmp_path / sim)[name].env["PX4_HOME_ALT"]) == 1250


def test_a_second_attempt_in_one_folder_starts_without_the_saved_state_of_the_first(tmp_path):
    saved = [tmp_path / f"a.{kind}.json" for kind in ("state", "air", "flight")]
    for path in saved:
        path.write_text("{}")
    list_processes(yard(), "builtin", "", Options(tmp_path), tmp_path)
    assert not any(path.exists() for path in saved)


def test_only_changing_wind_needs_the_wind_source(installed, tmp_path):
    installed.with_classic()
    assert "wind_source" not in by_name("gazebo-classic", windy(speed=4), tmp_path / "steady")
    source = by_name("gazebo-classic", windy(1.5, speed=4), tmp_path / "gusty")["wind_source"]
    assert load_mission(source.node.parameters["mission"]).simulation.gusts == 1.5
    assert {("TCP", 11345), ("TCP", 4560), ("TCP", 4561)} <= set(installed.ports)

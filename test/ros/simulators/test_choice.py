import shutil
import sys

import pytest
from ros.px4.definitions import STAND_IN
from ros.simulators.yard import windy, yard

from uav_router.errors import InputError
from uav_router.ros.simulators.choice import cautions, choose, choose_for_demo


def test_auto_takes_the_best_that_is_installed_and_says_why(installed):
    sim, why = choose("auto", yard())
    assert sim == "sih"
    assert "gzserver is not on PATH" in why
    installed.with_classic()
    assert choose("auto", yard())[0] == "gazebo-classic"  # whose `gz` is not Harmonic's
    installed.with_harmonic()
    assert choose("auto", yard())[0] == "gz"


@pytest.mark.parametrize("lacking", ["PX4_DIR", "MicroXRCEAgent", "px4_msgs"])
def test_without_a_part_of_px4_only_auto_goes_on(installed, monkeypatch, lacking):
    if lacking == "PX4_DIR":
        monkeypatch.delenv("PX4_DIR")
    elif lacking == "px4_msgs":
        monkeypatch.setitem(sys.modules, "px4_msgs.msg", None)
    else:
        (installed.bin / lacking).unlink()
    sim, why = choose("auto", yard())
    assert sim == "builtin"
    assert lacking in why
    with pytest.raises(InputError, match=lacking):
        choose("sih", yard())


@pytest.mark.parametrize("mission", [windy(speed=3), windy(pattern="paper", speed=2), windy(1)])
def test_sih_refuses_a_wind_that_it_cannot_play(installed, mission):
    with pytest.raises(InputError, match="wind:=0@0"):
        choose("sih", mission)
    assert choose("auto", mission)[0] == "builtin"
    installed.parameters(SIH_WIND_N="Float")
    assert choose("sih", mission)[0] == "sih"


def test_the_demo_gives_up_its_wind_only_if_px4_would_not_fly_otherwise(installed):
    demo = windy(pattern="paper", speed=2)
    assert choose_for_demo("auto", demo)[::2] == ("sih", True)
    installed.parameters(SIH_WIND_N="Float")
    assert choose_for_demo("auto", demo)[::2] == ("sih", False)
    installed.with_harmonic().parameters()
    assert choose_for_demo("auto", demo)[::2] == ("gz", False)
    assert choose_for_demo("builtin", demo)[::2] == ("builtin", False)


def test_px4_cannot_park_in_the_air(installed):
    with pytest.raises(InputError, match="finish: home"):
        choose("sih", yard(finish="stop"))
    assert choose("auto", yard(finish="stop"))[0] == "builtin"


@pytest.mark.parametrize(("old", "new"), [("= 3", "= 4"), ("bool failsafe", "bool other")])
def test_px4_msgs_of_another_release_is_refused_before_the_start(installed, old, new):
    messages = shutil.copytree(STAND_IN / "msg", installed.px4 / "msg" / "versioned")
    assert choose("sih", yard())[0] == "sih"
    status = messages / "VehicleStatus.msg"
    status.write_text(status.read_text().replace(old, new))
    with pytest.raises(InputError, match="does not match the firmware in VehicleStatus"):
        choose("sih", yard())


def test_an_unknown_simulator_is_refused():
    with pytest.raises(InputError, match="gazebo-classic"):
        choose("gazebo", yard())


def test_an_airframe_that_the_simulator_does_not_have_is_pointed_out():
    assert "--airframe iris" in cautions("gazebo-classic", yard())[0]
    assert cautions("gz", yard()) == cautions("builtin", yard()) == []

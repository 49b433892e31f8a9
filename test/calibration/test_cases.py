"""Logs on which it is hard to tell ground from flight, and files as loggers leave them."""

import json
from pathlib import Path

import pytest

from uav_router.calibration.log_files import read_log
from uav_router.cli.main import main

CASES = Path(__file__).with_name("cases")


@pytest.mark.parametrize(
    "name, flown_s, note",
    [
        ("ground_drift.csv", 100, ""),
        ("low_hover.csv", 187, ""),
        ("ned_low_hop.csv", 13, "point down"),
        ("nul_tail.csv", 60, "line 302: zero bytes"),
        ("airdata.csv", 60, ""),
    ],
)
def test_the_time_in_the_air(capsys, name, flown_s, note):
    assert main(["predict", str(CASES / name), "--airframe", "x500", "--json"]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)[0]["airborne_s"] == pytest.approx(flown_s, abs=1.5)
    assert note in err


def test_airdata_is_read_in_its_units():
    log = read_log(CASES / "airdata.csv", with_power=True, notes=[])
    assert (log.height_m[0], log.power_w[0]) == pytest.approx((18.288, 91.2))


def test_airdata_with_dji_s_states_and_only_its_cells_voltage(tmp_path):
    header = "time(millisecond),height_above_takeoff(meters),altitude(meters),voltage(v),"
    header += (
        " xSpeed(m/s), ySpeed(m/s), zSpeed(m/s),voltageCell1,voltageCell2,current(A),flycState"
    )
    states = [(0, "Motors_Started"), (0, "AutoTakeoff"), (0.4, "P-GPS"), (0, "AutoLanding")]
    lines = [f"{100 * n},{z},412,0,0,0,0,4,4.2,5,{state}" for n, (z, state) in enumerate(states)]
    (tmp_path / "a.csv").write_text("\n".join([header, *lines]))
    log = read_log(tmp_path / "a.csv", with_power=True, notes=[])
    assert log.airborne.tolist() == [0, 0, 1, 1] and log.power_w == pytest.approx([41] * 4)


def test_an_ardupilot_log_without_samples_is_refused_as_such(capsys):
    assert main(["predict", str(CASES / "ardupilot.bin"), "--airframe", "x500"]) == 2
    assert "ArduPilot log holds no samples" in capsys.readouterr().err

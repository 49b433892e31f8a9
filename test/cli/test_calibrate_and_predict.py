import json

import pytest
from calibration.made_up_logs import energy_j, out_and_back, without, write_csv, write_ulog

from uav_router.cli.main import main
from uav_router.vehicle.airframe_file import load_airframe


@pytest.fixture(scope="module")
def airframe(tmp_path_factory):
    folder = tmp_path_factory.mktemp("logs")
    write_csv(folder / "slow.csv", out_and_back(5, noise=0.03))
    write_ulog(folder / "fast.ulg", out_and_back(11, noise=0.03))
    out = folder / "new" / "höhe: #1.yaml"
    options = ["--mass", "2", "--battery-wh", "80", "--out", str(out)]
    assert main(["calibrate", str(folder), *options]) == 0
    return out


def test_calibrate_writes_an_airframe_and_a_plot(airframe):
    loaded = load_airframe(airframe)
    assert (loaded.name, loaded.mass_kg, loaded.battery_wh) == ("höhe: #1", 2, 80)
    assert airframe.with_suffix(".png").read_bytes().startswith(b"\x89PNG")


def test_predict_needs_motion_alone(airframe, tmp_path, capsys):
    flown = out_and_back(8, standing_s=45)
    logs = [
        write_csv(tmp_path / "bare.csv", without(flown, "voltage", "current", "z", "payload_kg")),
        write_csv(tmp_path / "whole.csv", flown),
        write_csv(tmp_path / "lying.csv", flown | {"current": 3 * flown["current"]}),
        write_ulog(tmp_path / "px4.ulg", flown),
    ]
    assert main(["predict", *logs, "--airframe", str(airframe), "--json"]) == 0
    results = json.loads(capsys.readouterr().out)
    assert [result["log"] for result in results] == logs
    assert [r["energy_j"] for r in results] == pytest.approx([energy_j(flown)] * 4, rel=0.03)
    assert results[1]["energy_j"] == results[2]["energy_j"]


def test_predict_says_when_it_extrapolates(airframe, tmp_path, capsys):
    log = write_csv(tmp_path / "quick.csv", out_and_back(16))
    assert main(["predict", log, "--airframe", str(airframe)]) == 0
    assert "extrapolated" in capsys.readouterr().err


def test_the_calibrated_vehicle_flies_a_mission(airframe, tmp_path):
    mission = tmp_path / "goals.csv"
    mission.write_text("x,y\n120,0\n120,90\n")
    options = ["--airframe", str(airframe), "--wind", "4@270", "--out", str(tmp_path / "run")]
    assert main(["simulate", str(mission), *options]) == 0
    summary = json.loads((tmp_path / "run" / "summary.json").read_text())
    assert 170 < summary["energy_j"] / summary["duration_s"] < 280  # it hovers on 242 W


@pytest.mark.parametrize("existing", ["mine.yaml", "mine.png"])
def test_nothing_is_overwritten(tmp_path, capsys, existing):
    log = write_csv(tmp_path / "log.csv", out_and_back(8))
    (tmp_path / existing).write_text("precious")
    assert main(["calibrate", log, "--mass", "2", "--out", str(tmp_path / "mine.yaml")]) == 2
    assert f"{existing} exists" in capsys.readouterr().err
    assert (tmp_path / existing).read_text() == "precious"


def test_a_refusal_leaves_no_file(tmp_path, capsys):
    log = write_csv(tmp_path / "log.csv", without(out_and_back(8), "current"))
    assert main(["calibrate", log, "--mass", "2", "--out", str(tmp_path / "mine.yaml")]) == 2
    assert "no current" in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["log.csv"]


@pytest.mark.parametrize("mass", ["0", "-1", "nan", "inf", "2kg"])
def test_a_mass_must_be_a_positive_number(mass, capsys):
    with pytest.raises(SystemExit) as stop:
        main(["calibrate", "log.csv", f"--mass={mass}", "--out", "mine.yaml"])
    assert stop.value.code == 2
    assert "--mass" in capsys.readouterr().err

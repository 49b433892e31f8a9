import numpy as np
import pytest
from calibration.made_up_logs import out_and_back, write_ulog

from uav_router.calibration.log_files import log_paths, read_log
from uav_router.errors import InputError


def read(tmp_path, text, encoding="utf-8", with_power=True):
    path = tmp_path / "log.csv"
    path.write_text(text, encoding=encoding)
    return read_log(path, with_power=with_power, notes=[])


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("t,vx,vy,vz,voltage,current\n5,1,2,0.5,16,10\n5.5,1,2,0.5,16,12.5\n", "utf-8-sig"),
        ("Flug über Köln\n\nT;VX;VY;VZ;Power\n5;1;2;0,5;160\n;;;;\n5,5;1;2;0,5;200\n", "cp1252"),
        (
            "Time (ms)\tvn\tve (km/h)\tvd\tBattery Voltage [V]\tCurrent (mA)\n"
            "5000\t2\t3.6\t-0.5\t16\t10000\n5500\t2\t3.6\t-0.5\t16\t12500\n",
            "utf-16",
        ),
    ],
)
def test_one_log_saved_in_different_ways(tmp_path, text, encoding):
    log = read(tmp_path, text, encoding)
    assert log.t == pytest.approx([0, 0.5])
    assert log.velocity == pytest.approx(np.array([[1, 2, 0.5]] * 2))
    assert log.power_w == pytest.approx([160, 200])


def test_times_of_day_are_read(tmp_path):
    log = read(tmp_path, "time,vx,vy,vz\n2025-06-30 23:59:59.5,0,0,0\n2025-07-01 00:00:01,0,0,0\n")
    assert log.t == pytest.approx([0, 1.5])


def test_without_power_the_electrical_columns_may_hold_anything(tmp_path):
    log = read(tmp_path, "t,vx,vy,vz,power_w\n0,1,0,0,broken\n1,1,0,0,?\n", with_power=False)
    assert log.power_w is None


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("t,vx,vy\n0,1,1\n1,1,1\n", "must name t, vx, vy and vz"),
        ("t,vx,vy,vz\n0,1,1,0\n", "fewer than two"),
        ("t,vx,vy,vz\n0,0,0,0\n2,0,0,0\n1,0,0,0\n", "line 4: time goes back"),
        ("t,vx,vy,vz\n0,0,0,0\n1,900,0,0\n", "line 3: vx is 900"),
        ("t,vx,vy,vz,payload\n0,0,0,0,250\n1,0,0,0,250\n", "line 2: payload_kg is 250"),
        ("t,vx,vy,vz\n01:05,0,0,0\n01:06,0,0,0\n", "minutes and seconds"),
        ("t,vx,vy,vz\n0,0,0,0\n1e12,0,0,0\n", "hours"),
        ("t,vx,vy,vz\n" + "".join(f"{100 * i},0,0,0\n" for i in range(50)), r"'t \(ms\)'"),
        ("t,vehicle,vx,vy,vz\n0,a,0,0,0\n0,b,0,0,0\n1,a,0,0,0\n", "several vehicles"),
    ],
)
def test_a_bad_csv_is_refused_with_its_cause(tmp_path, text, reason):
    with pytest.raises(InputError, match=reason):
        read(tmp_path, text)


def test_a_ulog_is_turned_from_ned_and_its_batteries_are_added(tmp_path):
    flown, notes = out_and_back(6), []
    path = write_ulog(tmp_path / "no_suffix", flown, batteries=2)
    log = read_log(path, with_power=True, notes=notes)
    assert log.velocity[150] == pytest.approx([0, 0, 2])
    assert log.velocity[400] == pytest.approx([6, 0, 0])
    assert log.height_m[400] == pytest.approx(20, abs=0.1)
    assert log.airborne[[50, 400, -1]].tolist() == [0, 1, 0]
    assert log.power_w == pytest.approx(16 * flown["current"], rel=1e-5)
    assert "2 batteries" in notes[0]


def test_a_current_of_minus_one_is_no_measurement(tmp_path):
    flown = out_and_back(6)
    path = write_ulog(tmp_path / "sitl.ulg", flown | {"current": -np.ones_like(flown["t"])})
    assert read_log(path, with_power=True, notes=[]).power_w is None


def test_a_damaged_ulog_is_read_or_refused_and_prints_nothing(tmp_path, capsys):
    path = tmp_path / "log.ulg"
    write_ulog(path, out_and_back(6, rate_hz=2))
    whole, random = path.read_bytes(), np.random.default_rng(0)
    path.write_bytes(whole[: len(whole) // 2])
    assert read_log(path, with_power=True, notes=[]).duration_s == pytest.approx(62, abs=3)
    for damaged in (b"", b"t,vx,vy,vz\n0,0,0,0\n", whole[:100], whole[:16] + random.bytes(500)):
        path.write_bytes(damaged)
        with pytest.raises(InputError, match=r"log\.ulg"):
            read_log(path, with_power=True, notes=[])
    assert capsys.readouterr().out == ""


def test_a_folder_stands_for_its_logs(tmp_path):
    with pytest.raises(InputError, match="holds no"):
        log_paths([str(tmp_path)])
    for name in ("b.ULG", "a.csv", "._a.csv", "notes.txt"):
        (tmp_path / name).touch()
    assert log_paths([str(tmp_path)]) == [str(tmp_path / "a.csv"), str(tmp_path / "b.ULG")]

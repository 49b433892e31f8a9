import numpy as np
import pytest
from calibration.made_up_logs import rows, write_dataflash

from uav_router.calibration.log_files import log_paths, read_log
from uav_router.calibration.motion import motion_of
from uav_router.errors import InputError

SORTIE = [(10, 0, 0, 2), (20, 3, 4, 0), (20, 0, 0, -1)]
TWO_FLIGHTS = rows((10, 0, 0, 0), *SORTIE, (200, 0, 0, 0), *SORTIE, (10, 0, 0, 0))


@pytest.mark.parametrize("layout", ["XKF1", "GPS", "EKF1"])
def test_motion_power_and_flags_of_each_generation(tmp_path, layout):
    file = write_dataflash(tmp_path / "00000012.BIN", TWO_FLIGHTS, layout)
    assert log_paths([str(tmp_path)]) == [file]
    notes = []
    found = motion_of(read_log(file, with_power=True, notes=notes), notes)
    assert found.air_velocity[110] == pytest.approx([3, 4, 0], abs=0.01)
    assert found.power_w[110] == pytest.approx(16 * TWO_FLIGHTS["current"][300], rel=0.001)
    # Nothing is logged while it stands between the two.
    assert found.seconds(found.airborne) == pytest.approx(105, abs=2)
    assert found.seconds(found.spinning_up) == pytest.approx(4, abs=1)
    assert not any("gaps" in note or "damaged" in note for note in notes)
    assert read_log(file, with_power=False, notes=[]).power_w is None


def test_the_text_that_mission_planner_makes_of_it(tmp_path):
    lines = ["FMT, 128, 89, FMT, BBnNZ, Type,Length,Name,Format,Columns"]
    lines += ["FMT, 129, 24, XKF1, QBfff, TimeUS,C,VN,VE,VD"]
    lines += [f"XKF1, {n * 100_000}, 0, 1, 2, -0.5" for n in range(1, 102)]
    (tmp_path / "a.log").write_text("\r\n".join(lines) + "\r\n")
    log = read_log(tmp_path / "a.log", with_power=True, notes=[])
    assert log.duration_s == pytest.approx(10) and (log.velocity == [2, 1, 0.5]).all()


def test_a_log_of_a_plane_is_refused(tmp_path):
    file = write_dataflash(tmp_path / "a.bin", TWO_FLIGHTS | {"firmware": "ArduPlane V4.5.7"})
    with pytest.raises(InputError, match=r"a\.bin: .*Plane.*multirotors"):
        read_log(file, with_power=True, notes=[])


@pytest.mark.parametrize("seed", range(8))
def test_a_damaged_log_is_read_in_part_or_refused_by_name(tmp_path, capfd, seed):
    random, file = np.random.default_rng(seed), tmp_path / "a.bin"
    write_dataflash(file, rows((10, 0, 0, 0), *SORTIE))
    data = bytearray(file.read_bytes())
    at = int(random.integers(len(data) if seed % 2 else 500))
    data[at : at + 700] = random.bytes(700) if seed % 4 < 2 else bytes(700)
    file.write_bytes(data[: int(random.integers(at + 1, len(data)))])
    try:
        log = read_log(file, with_power=True, notes=[])
        assert log.duration_s < 60
    except InputError as error:
        assert str(error).startswith(str(file))
    assert capfd.readouterr() == ("", "")

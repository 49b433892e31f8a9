"""Finding the logs that a user names, and the reader for each."""

from collections.abc import Iterable
from pathlib import Path

from uav_router.calibration.ardupilot_log import BINARY_START, TEXT_START, read_ardupilot_log
from uav_router.calibration.csv_log import read_csv_log
from uav_router.calibration.flight_log import FlightLog
from uav_router.calibration.px4_log import read_px4_log
from uav_router.errors import InputError

_ULOG_START = b"ULog\x01\x12\x35"
_SUFFIXES = (".ulg", ".bin", ".csv")


def log_paths(names: Iterable[str]) -> list[str]:
    """The paths of the logs.

    A folder is replaced by the .ulg, .bin and .csv files directly in it.
    """
    paths = []
    for name in names:
        if not Path(name).is_dir():
            paths.append(name)
            continue
        inside = [
            str(path)
            for path in sorted(Path(name).iterdir())
            if path.suffix.lower() in _SUFFIXES and not path.name.startswith(".")
        ]
        if not inside:
            raise InputError(f"{name}: this folder holds no .ulg, .bin or .csv file")
        paths += inside
    return paths


def read_log(path: str | Path, *, with_power: bool, notes: list[str]) -> FlightLog:
    """Reads a PX4, ArduPilot or CSV log. Without `with_power`, electrical data is not parsed."""
    start, suffix = _start_of(Path(path)), Path(path).suffix.lower()
    if start.startswith(_ULOG_START) or (start and suffix == ".ulg"):
        return read_px4_log(path, with_power, notes)
    if start.startswith((BINARY_START, TEXT_START)) or (suffix == ".bin" and b"\0" in start):
        return read_ardupilot_log(path, with_power, notes)
    return read_csv_log(path, with_power, notes)


def _start_of(path: Path) -> bytes:
    if not path.is_file():
        return b""  # a pipe can be read only once; the CSV reader reports any other problem
    with open(path, "rb") as file:
        return file.read(100)

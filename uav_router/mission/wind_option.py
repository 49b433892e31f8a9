"""The simulated wind, from the command line or from the file that a mission names."""

import re
from pathlib import Path

from uav_router.errors import InputError
from uav_router.files.place import Place
from uav_router.files.validation import validated
from uav_router.files.wording import quoted
from uav_router.mission.simulation import Wind
from uav_router.mission.wind_file import read_wind

_NUMBER = r"-?\d+(?:\.\d*)?|-?\.\d+"
_SPEED_FROM = re.compile(rf"({_NUMBER})\s*@\s*(?:({_NUMBER})|(paper))")


def parse_wind(text: str, notes: list[str]) -> Wind:
    """Parses the value of `--wind`: `8@270`, `4@paper`, `0`, or the path of a CSV file."""
    if text.strip() == "0":
        return Wind()
    if match := _SPEED_FROM.fullmatch(text.strip()):
        speed, from_deg, pattern = match.groups()
        how = {"pattern": pattern} if pattern else {"from": float(from_deg)}
        return validated(Wind, {"speed": float(speed), **how}, Place(f"--wind {text}"))
    if Path(text).suffix.lower() in (".csv", ".tsv", ".txt"):
        return recorded_wind(Path(text), notes)
    raise InputError(
        f"--wind {quoted(text)} is not SPEED@FROM. Write 8@270 for 8 m/s from the west, 4@paper "
        "for the paper's pattern, or the path of a CSV file"
    )


def recorded_wind(path: Path, notes: list[str]) -> Wind:
    return Wind.model_validate({"file": path.name, "samples": read_wind(path, notes)})

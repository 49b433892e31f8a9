"""An airframe by its name, or from a user's file."""

from pathlib import Path

from uav_router.errors import InputError
from uav_router.files.document import parse_document
from uav_router.files.place import Place
from uav_router.files.text import read_text
from uav_router.files.validation import refuse_newer, validated
from uav_router.files.wording import did_you_mean, quoted
from uav_router.vehicle.airframe import Airframe, bundled_airframes


def load_airframe(name_or_path: str | Path, folder: Path = Path()) -> Airframe:
    """Loads a bundled airframe by name, or an airframe file. A relative path starts at `folder`."""
    name, bundled = str(name_or_path), bundled_airframes()
    if name in bundled:
        return bundled[name]
    if "/" not in name and not name.lower().endswith((".yaml", ".yml", ".json")):
        raise InputError(
            f"unknown airframe {quoted(name)}.{did_you_mean(name, bundled)} "
            f"Use one of {', '.join(bundled)}, or the path of a .yaml airframe file"
        )
    path = folder / name
    text = read_text(path)
    document, place = parse_document(text, str(path)), Place(str(path), text)
    if isinstance(document, dict):
        refuse_newer(document, place)
        document = {"name": path.stem} | document
    return validated(Airframe, document, place)

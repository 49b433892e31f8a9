"""The unit of a raster's heights, from wherever its file states one."""

import re
from pathlib import Path
from typing import Any

import pyproj

from uav_router.errors import InputError
from uav_router.files.wording import quoted

FOOT_M, SURVEY_FOOT_M = 0.3048, 1200 / 3937
_UNITS = (
    (r"m|met(er|re)s?", 1.0),
    (r"cm|centimet(er|re)s?", 0.01),
    (r"dm|decimet(er|re)s?", 0.1),
    (r"(international)?(ft|f(oo|ee)t)", FOOT_M),
    (r"us(survey)?(ft|f(oo|ee)t)|(ft|f(oo|ee)t)us(survey)?", SURVEY_FOOT_M),
)


def metres_per_unit(
    file: Any, crs: pyproj.CRS, path: Path, stated: str | None, notes: list[str]
) -> float:
    """The factor from the raster's heights to metres.

    A unit `stated` by the mission comes first.
    """
    tags = {key.lower(): value for key, value in (file.tags() | file.tags(1)).items()}
    name = stated or file.units[0] or tags.get("units") or tags.get("unit") or _in_prj(path)
    if name:
        for pattern, metres in _UNITS:
            if re.fullmatch(pattern, re.sub(r"[^a-z]", "", name.lower())):
                return metres
        raise InputError(
            f"{path}: its heights are in {quoted(name)}, which is no known unit. State it, as in "
            f"`ground: {{file: {path.name}, unit: m}}`"
        )
    for axis in crs.axis_info:
        if axis.direction == "up":
            return axis.unit_conversion_factor
    if crs.is_projected and crs.axis_info[0].unit_conversion_factor != 1:
        notes.append(
            f"{path}: its map is in {crs.axis_info[0].unit_name}, but it states no unit for "
            f"heights, so they are taken as metres. If they are feet, write `ground: {{file: "
            f"{path.name}, unit: ft}}`"
        )
    return 1.0


def _in_prj(path: Path) -> str | None:
    """The height unit from an older ESRI .prj file, which has a line such as `Zunits FEET`."""
    try:
        with path.with_suffix(".prj").open(encoding="latin-1") as file:
            found = re.search(r"(?im)^Zunits\s+(?!NO\b)([a-z]+)", file.read(10_000))
    except OSError:
        return None
    return found[1] if found else None

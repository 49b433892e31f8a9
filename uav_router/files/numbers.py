"""Numbers and angles as people and spreadsheets write them."""

import math
import re
from collections.abc import Iterable

_PLAIN = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": "'", "\xa0": " ", "\u202f": " "})
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234: a decimal, or a thousand?
_SIMPLE = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?\d{1,3}([ ',.])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([NSEW-]?)\s*{_PART}\s*(?:[°º:\s]\s*(?:{_PART}\s*(?:['\u2032:\s]\s*"
    rf"(?:{_PART}\s*(?:\"|''|\u2033|\u201d)?)?)?)?)?\s*([NSEW]?)"
)


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """Which of "." and "," the cells use as a decimal mark. A cell like `1,234` is no evidence."""
    marks = set()
    for cell in cells:
        text = cell.translate(_PLAIN)
        if (_SIMPLE.fullmatch(text) or _GROUPED.fullmatch(text)) and not _EITHER.fullmatch(text):
            mark = max(".,", key=text.rfind)
            if text.count(mark) == 1:
                marks.add(mark)
    return marks


def parse_number(cell: str, marks: set[str]) -> float:
    """The number in a cell.

    Raises ValueError with the reason if it cannot be read. `marks` are the file's decimal marks,
    which decide how an ambiguous `1,234` is read.
    """
    text = cell.translate(_PLAIN).strip().removeprefix("'")
    if _EITHER.fullmatch(text) and text[-4] not in marks:
        raise ValueError(
            "is ambiguous: its mark could start the decimals or group thousands. Save the file "
            "with one decimal mark and no thousands separators"
        )
    if not _SIMPLE.fullmatch(text):
        grouped = _GROUPED.fullmatch(text)
        if not grouped:
            raise ValueError("is not a number; correct it, or delete the row")
        text = text.replace(grouped[1], "")
    number = float(text.replace(",", "."))
    if not math.isfinite(number):
        raise ValueError("is too large")
    return number


def parse_degrees(cell: str, hemispheres: str) -> float:
    """Parses decimal degrees, or degrees, minutes and seconds. `hemispheres` is "NS" or "EW"."""
    text = " ".join(cell.translate(_PLAIN).upper().split()).removeprefix("'")
    if _SIMPLE.fullmatch(text):
        return float(text.replace(",", "."))
    angle = _ANGLE.fullmatch(text.removeprefix("+"))
    if not angle or (angle[1] and angle[5]):
        raise ValueError("is not an angle; write it like 47.3977 or 47°23'52\"N")
    side = angle[1] or angle[5]
    if side not in ("", "-", *hemispheres):
        raise ValueError(f"is marked {side}: latitude and longitude look swapped; exchange them")
    degrees, minutes, seconds = (float((p or "0").replace(",", ".")) for p in angle.groups()[1:4])
    if minutes >= 60 or seconds >= 60:
        raise ValueError("has 60 or more minutes or seconds; correct it")
    return (degrees + minutes / 60 + seconds / 3600) * (-1 if side in ("-", "S", "W") else 1)

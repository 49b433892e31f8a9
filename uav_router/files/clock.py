"""Times of day, with or without a date, as loggers and spreadsheets write them."""

import re
from collections.abc import Callable
from datetime import date

_CLOCK = re.compile(
    r"(?:(?P<date>.*?\d),?[T ]+)?(?P<h>\d\d?):(?P<m>\d\d)(?::(?P<s>\d\d(?:[.,]\d+)?))?"
    r" ?(?P<half>[AP]M)? ?(?:Z|UTC|(?P<sign>[-+])(?P<zone_h>\d\d):?(?P<zone_m>\d\d)?)?",
    re.IGNORECASE,
)
_YEAR_FIRST = re.compile(r"(?P<y>\d{4})[-/.](?P<m>\d\d?)[-/.](?P<d>\d\d?)")
_DAY_FIRST = re.compile(r"(?P<d>\d\d?)\.(?P<m>\d\d?)\.(?P<y>\d{4})")


def seconds_since(first_cell: str) -> Callable[[str], float]:
    """A function that turns a time of day into the seconds since the time in `first_cell`.

    That function raises ValueError with the reason if it cannot read a cell.
    """

    def parse(cell: str) -> float:
        (first_day, first_s), (day, seconds) = _split(first_cell), _split(cell)
        # While the date stays the same, the order of its day and month does not matter.
        days = 0 if day == first_day else (_date(day) - _date(first_day)).days
        return 86_400 * days + seconds - first_s

    return parse


def _split(cell: str) -> tuple[str, float]:
    """The cell's date as written (empty if it has none), and its seconds since midnight."""
    clock = _CLOCK.fullmatch(" ".join(cell[:100].split()))
    if not clock:
        raise ValueError("is not a time; write seconds, 14:05:30 or 2025-06-30 14:05:30")
    if not (clock["s"] or clock["date"] or clock["half"]):
        raise ValueError("could be hours and minutes or minutes and seconds; write it as 00:05:30")
    hours, minutes = int(clock["h"]), int(clock["m"])
    if clock["half"]:
        hours = hours % 12 + (12 if clock["half"].upper() == "PM" else 0)
    if clock["sign"]:
        ahead = 60 * int(clock["zone_h"]) + int(clock["zone_m"] or 0)
        minutes -= ahead if clock["sign"] == "+" else -ahead
    seconds = float((clock["s"] or "0").replace(",", "."))
    return clock["date"] or "", 3600 * hours + 60 * minutes + seconds


def _date(text: str) -> date:
    day = _YEAR_FIRST.fullmatch(text) or _DAY_FIRST.fullmatch(text)
    if not day:
        raise ValueError("changes the date, whose day and month are ambiguous; write 2025-06-30")
    try:
        return date(int(day["y"]), int(day["m"]), int(day["d"]))
    except ValueError:
        raise ValueError("has a date that does not exist") from None

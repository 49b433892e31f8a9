"""Taking values of an expected type out of another program's JSON."""

import math
from typing import Any

from uav_router.errors import InputError
from uav_router.files.wording import quoted


def as_mapping(value: Any, where: object) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise _damaged("an object", value, where)
    return value


def as_list(value: Any, where: object, least: int = 0) -> list[Any]:
    """The value as a list of `least` or more items, or InputError. Null counts as an empty list."""
    value = [] if value is None else value
    if not isinstance(value, list) or len(value) < least:
        raise _damaged(f"a list of {least} or more" if least else "a list", value, where)
    return value


def as_number(value: Any, where: object, default: float | None = None) -> float:
    """The value as a finite number, or InputError.

    It may be written as text. Null and NaN give `default`, if there is one.
    """
    try:
        number = math.nan if value is None else float(str(value).replace(",", "."))
    except ValueError:
        raise _damaged("a number", value, where) from None
    if math.isnan(number) and default is not None:
        return default
    if not math.isfinite(number):
        raise _damaged("a number", value, where)
    return number


def _damaged(expected: str, value: Any, where: object) -> InputError:
    found = "nothing" if value is None else quoted(value)
    return InputError(
        f"{where}: expected {expected}, found {found}; correct it, or export the file again"
    )

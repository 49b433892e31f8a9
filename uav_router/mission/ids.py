"""An id for every goal and vehicle: the user's own where there is one."""

import unicodedata
from collections.abc import Sequence

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.files.wording import quoted


def unique_ids(entries: Sequence[tuple[str | None, str, object]], kind: str) -> list[str]:
    """A unique id for each entry of (stated id or None, fallback label, location in the file).

    A repeated stated id raises InputError. A repeated label is numbered: `mast`, `mast-2`.
    """
    taken: dict[str, object] = {}
    for stated, label, where in entries:
        _check_text(label if stated is None else stated, where)
        if stated in taken:
            raise InputError(
                f"{where}: the {kind} id {quoted(stated)} is repeated; it is first used at "
                f"{taken[stated]}. Give each {kind} its own"
            )
        if stated is not None:
            taken[stated] = where
    ids = []
    numbers: dict[str, int] = {}
    for stated, label, where in entries:
        name = label if stated is None else stated
        while stated is None and name in taken:
            numbers[label] = numbers.get(label, 1) + 1
            name = f"{label[: limits.NAME_CHARACTERS - 10]}-{numbers[label]}"
        taken.setdefault(name, where)
        ids.append(name)
    return ids


def _check_text(name: str, where: object) -> None:
    if not name.strip():
        raise InputError(f"{where}: the id is empty; fill it in or leave it out")
    if len(name) > limits.NAME_CHARACTERS:
        raise InputError(
            f"{where}: the id {quoted(name)} is past the limit of {limits.NAME_CHARACTERS} "
            "characters; shorten it"
        )
    if any(unicodedata.category(c) in ("Cc", "Cs") or c in "\ufffe\uffff" for c in name):
        raise InputError(f"{where}: the id {quoted(name)} holds a control character; remove it")

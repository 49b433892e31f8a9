"""Finding a table's header row, its separator, and which column is which."""

import csv
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from uav_router.errors import InputError
from uav_router.files.units import KNOWN_UNITS
from uav_router.files.wording import quoted

Columns = Mapping[str, Iterable[str]]  # a column's name, and its synonyms from best to worst

_SEPARATORS = ",;\t| "
_SEARCHED_LINES = 100
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


@dataclass(frozen=True)
class Header:
    line: int  # the header's line number, from 0
    separator: str
    titles: list[str]
    index: dict[str, int]  # for each column found, its position in `titles`
    units: dict[str, str]  # each column's unit, after `folded`; empty if its title names none


def folded(text: str) -> str:
    """The text without case, accents, spaces or punctuation: `Speed (km/h)` gives `speedkmh`."""
    return "".join(c for c in unicodedata.normalize("NFKD", text).casefold() if c.isalnum())


def find_header(text: str, name: str, columns: Columns) -> Header:
    """Finds the line near the top of the file, and the separator, that match the most `columns`.

    The earliest line wins a tie.
    """
    ranks = {
        column: {folded(word): rank for rank, word in reversed(list(enumerate((column, *words))))}
        for column, words in columns.items()
    }
    lines = [line[:50_000] for line in text.split("\n", _SEARCHED_LINES)[:_SEARCHED_LINES]]
    best = None
    best_matches: dict[str, list[tuple[int, int, str]]] = {}
    for number, line in enumerate(lines):
        for separator in _SEPARATORS:
            # Split at spaces, a title such as "Wind speed and direction" would pass for a header.
            if separator == " " and not _is_spaced_header(line, lines[number + 1 :]):
                continue
            titles = next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True))
            matches = _matches(titles, ranks)
            if len(matches) > len(best_matches):
                best, best_matches = (number, separator, titles), matches
    if best is None:
        first = next(line for line in lines if line.strip())
        raise InputError(
            f"{name}: no header row was found; the file starts with {quoted(first)}. "
            f"Add a row that names the columns, out of: {', '.join(columns)}"
        )
    number, separator, titles = best
    for column, found in best_matches.items():
        if len(found) > 1 and found[0][0] == found[1][0]:
            raise InputError(
                f"{name}, line {number + 1}: the columns {quoted(titles[found[0][1]])} and "
                f"{quoted(titles[found[1][1]])} both mean {column}; rename or delete one"
            )
    index = {column: found[0][1] for column, found in best_matches.items()}
    units = {column: found[0][2] for column, found in best_matches.items()}
    return Header(number, separator, [title.strip() for title in titles], index, units)


def _is_spaced_header(line: str, following: list[str]) -> bool:
    below = next((other for other in following if other.strip()), "")
    return not re.search("[,;\t|]", line + below) and len(line.split()) == len(below.split())


def _matches(
    titles: list[str], ranks: dict[str, dict[str, int]]
) -> dict[str, list[tuple[int, int, str]]]:
    """For each column, the titles that match it, best first, as (synonym's rank, index, unit)."""
    matches: dict[str, list[tuple[int, int, str]]] = {}
    for index, title in enumerate(titles[:2000]):
        for word, unit in _readings(title):
            column = next((column for column in ranks if word in ranks[column]), None)
            if column is not None:
                matches.setdefault(column, []).append((ranks[column][word], index, unit))
                break
    return {column: sorted(found) for column, found in matches.items()}


def _readings(title: str) -> list[tuple[str, str]]:
    """The ways to split a title such as `x (ft)` or `speed_km_h` into a name and a unit."""
    if len(title) > 100 or not any(map(str.isalpha, title)):
        return []
    bare = _BRACKETS.sub(" ", title)
    bracketed = _BRACKETS.search(title)
    readings = [(folded(title), ""), (folded(bare), folded(bracketed[1]) if bracketed else "")]
    for gap in re.finditer(r"[\W_]+(in\s+)?", bare):
        if (unit := folded(bare[gap.end() :])) in KNOWN_UNITS:
            readings.append((folded(bare[: gap.start()]), unit))
    return readings

"""CSV files as spreadsheets and loggers save them."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Callable
from functools import cached_property

import numpy as np

from uav_router.errors import InputError
from uav_router.files.clock import seconds_since
from uav_router.files.header import Columns, find_header, folded
from uav_router.files.numbers import decimal_marks, parse_number
from uav_router.files.units import KNOWN_UNITS, SECONDS, Units
from uav_router.files.wording import listed, quoted

_BLANKS = {"", "-", "nan", "na", "n/a", "#n/a", "null", "none"}
_TOTALS = {"total", "totals", "grandtotal", "sum", "summe", "gesamt"}


class Table:
    """The wanted columns of a CSV file. Titles match whatever their case, accents and spacing."""

    def __init__(self, text: str, name: str, columns: Columns, most_rows: int | None = None):
        self.name = name
        self._header = find_header(text, name, columns)
        self._units = dict(self._header.units)
        self._cells: dict[str, list[str]] = {column: [] for column in self._header.index}
        self._lines: list[int] = []
        self._read_rows(text, most_rows)
        if not self._lines:
            raise InputError(f"{name}: there are no rows under the header")
        self._refuse_totals()

    def __len__(self) -> int:
        return len(self._lines)

    def has(self, column: str) -> bool:
        return column in self._cells

    def title(self, column: str) -> str:
        """The column's header as the file spells it."""
        return self._header.titles[self._header.index[column]]

    def unused_titles(self) -> list[str]:
        used = set(self._header.index.values())
        return [title for i, title in enumerate(self._header.titles) if title and i not in used]

    def where(self, row: int) -> str:
        return f"{self.name}, line {self._lines[row]}"

    def missing(self, wanted: str) -> InputError:
        """The error for a table that lacks the `wanted` columns."""
        return InputError(
            f"{self.name}, line {self._header.line + 1}: the header must name {wanted}, but has "
            f"{listed(map(quoted, self._header.titles), 20)}; rename or add the columns"
        )

    def texts(self, column: str) -> list[str]:
        return [unicodedata.normalize("NFC", cell) for cell in self._column(column)]

    def numbers(
        self, column: str, units: Units | None = None, blank: float | None = None
    ) -> np.ndarray:
        """The column's numbers, converted to SI if the header names one of `units`.

        An empty cell gives `blank`, or is refused if `blank` is None.
        """
        cells = self._column(column)
        factor = self._factor(column, units)
        if self._marks == {"."}:
            try:
                values = np.array(cells, dtype=float)
                if np.isfinite(values).all():
                    return values * factor
            except ValueError:
                pass  # `parse_number` below accepts more formats, and its error names the line
        return self.parsed(column, lambda cell: parse_number(cell, self._marks) * factor, blank)

    def holds_clock_times(self, column: str) -> bool:
        return ":" in self._column(column)[0]

    def seconds(self, column: str) -> np.ndarray:
        """The column in seconds. Times of day count from the first row; numbers are not shifted."""
        if self.holds_clock_times(column):
            return self.parsed(column, seconds_since(self._cells[column][0]))
        return self.numbers(column, SECONDS)

    def parsed(
        self, column: str, parse: Callable[[str], float], blank: float | None = None
    ) -> np.ndarray:
        """Applies `parse` to each cell.

        An empty cell gives `blank`, or is refused if that is None. The text of a ValueError from
        `parse` follows the quoted cell in the error message, so it should read like "is not a
        number".
        """
        values = np.full(len(self), math.nan if blank is None else blank)
        for row, cell in enumerate(self._column(column)):
            try:
                if cell.casefold() not in _BLANKS:
                    values[row] = parse(cell)
                elif blank is None:
                    raise ValueError("gives no value; fill it in, or delete the row")
            except ValueError as error:
                raise InputError(
                    f"{self.where(row)}, column {quoted(self.title(column))}: "
                    f"{quoted(cell)} {error}"
                ) from None
        return values

    def _column(self, column: str) -> list[str]:
        if not self.has(column):
            raise self.missing(quoted(column))
        return self._cells[column]

    def _factor(self, column: str, units: Units | None) -> float:
        unit = self._units[column]
        if units is not None and unit in units:
            return units[unit]
        # `folded` turns "m/s" into "ms", which also means milliseconds.
        per_second = units is None and unit == "ms" and "/" in self.title(column)
        if KNOWN_UNITS.get(unit, 1.0) == 1.0 or per_second:
            return 1.0
        raise InputError(
            f"{self.name}: the unit of column {quoted(self.title(column))} is not one that is "
            "read there; convert it to SI"
        )

    @cached_property
    def _marks(self) -> set[str]:
        columns = self._cells.values()
        if not any("," in cell for cells in columns for cell in cells):
            return {"."}
        marks = decimal_marks(cell for cells in columns for cell in cells[:5000])
        # Spreadsheets separate with semicolons where the comma is the decimal mark.
        return marks or {"," if self._header.separator == ";" else "."}

    def _read_rows(self, text: str, most_rows: int | None) -> None:
        header, width = self._header, len(self._header.titles)
        body = "".join(text.split("\n", header.line + 1)[header.line + 1 :])
        if header.separator == " ":
            body = re.sub(r"(?m)^ +", "", body)
        # A quote that is never closed would swallow the rows after it, so reading is strict.
        body = re.sub(rf'" +(?=[{header.separator.strip(" ")}\n])', '"', body + "\n")
        reader = csv.reader(
            io.StringIO(body), delimiter=header.separator, skipinitialspace=True, strict=True
        )
        line = header.line + 2
        try:
            for row in reader:
                cells = [cell.strip() for cell in row] + [""] * (width - len(row))
                if self._is_data(cells):
                    if any(cells[width:]):
                        raise InputError(
                            f"{self.name}, line {line}: more cells than the header's {width}. "
                            "If decimals or names hold commas, save with semicolons or quotes"
                        )
                    if len(self._lines) == most_rows:
                        raise InputError(f"{self.name}: more than the limit of {most_rows:,} rows")
                    self._lines.append(line)
                    for column, index in header.index.items():
                        self._cells[column].append(cells[index])
                line = header.line + 2 + reader.line_num
        except csv.Error as error:
            raise InputError(
                f"{self.name}, line {line}: {error}; look for a quotation mark without its pair"
            ) from None

    def _refuse_totals(self) -> None:
        """Refuses a last row of totals.

        A place may be called Total, so a column must also add up.
        """
        if len(self) < 3 or not any(folded(c[-1]) in _TOTALS for c in self._cells.values()):
            return
        for cells in self._cells.values():
            try:
                *values, last = (parse_number(cell, {".", ","}) for cell in cells)
            except ValueError:
                continue
            if last and math.isclose(sum(values), last, rel_tol=1e-3):
                raise InputError(f"{self.where(-1)}: this row holds totals; delete it")

    def _is_data(self, cells: list[str]) -> bool:
        """False for an empty row, a comment, a repeated header, or a row of units below the header.

        The units in such a row are remembered for their columns.
        """
        titles = self._header.titles
        if not any(cells) or cells[: len(titles)] == titles:
            return False
        if cells[0].startswith("#") and not any(map(str.isdigit, "".join(cells[1:]))):
            return False
        if not self._lines:
            units = {column: folded(cells[i]) for column, i in self._header.index.items()}
            has_digits = any(map(str.isdigit, "".join(cells)))
            if not has_digits and all(u in KNOWN_UNITS or not u for u in units.values()):
                self._units.update({column: unit for column, unit in units.items() if unit})
                return False
        return True

"""tracks.csv: every vehicle's samples in one table, in order of time."""

import csv
import math
from array import array
from collections.abc import Iterable, Sequence

import numpy as np

from uav_router.report import tracks
from uav_router.report.run import Run

_LEADING = ("t", "x", "y", "z", "power_w")
_STORED = (*tracks.COLUMNS, *tracks.BELIEF_COLUMNS)
_OPTIONAL = ("heading",)  # last, so that the other columns keep their places
_NUMBERS = (
    *_LEADING,
    *(name for name in _STORED if name not in (*_LEADING, *_OPTIONAL)),
    *_OPTIONAL,
)
HEADER = ("t", "vehicle", *_NUMBERS[1:])
_DECIMALS = {"airborne": 0, "battery": 5, "heading": 1}


def as_text(name: str) -> str:
    """The name, with an apostrophe in front if a spreadsheet might run it as a formula."""
    risky = name.lstrip().startswith(("=", "+", "-", "@")) or name.startswith(("'", "\t", "\r"))
    return f"'{name}" if risky else name


def as_cell(name: str) -> str:
    """The name as a CSV cell.

    Semicolons and tabs are quoted too: some spreadsheets split at them.
    """
    text = as_text(name)
    plain = not any(mark in text for mark in ',;"\t\r\n')
    return text if plain else '"' + text.replace('"', '""') + '"'


def tracks_csv(run: Run) -> str:
    order = [_STORED.index(name) for name in _NUMBERS]
    table = np.vstack([np.hstack(pair) for pair in zip(run.tracks, run.beliefs, strict=True)])
    table = np.where(np.isfinite(table), table, np.nan)[:, order]
    owners = np.repeat(np.arange(len(run.tracks)), [len(track) for track in run.tracks])
    cells = [as_cell(vehicle.id) for vehicle in run.vehicles]
    rest = ",".join(f"%.{_DECIMALS.get(name, 3)}f" for name in _NUMBERS[1:])
    lines = [",".join(HEADER)]
    for row in np.argsort(table[:, 0].round(3), kind="stable"):
        t, *values = table[row].tolist()
        numbers = (rest % tuple(values)).replace("nan", "").replace("-0.000", "0.000")
        lines.append(f"{t:.3f},{cells[owners[row]]},{numbers}")
    return "\n".join(lines) + "\n"


def parse_tracks(
    lines: Iterable[str], vehicle_ids: Sequence[str]
) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """The tracks and the beliefs, by vehicle. Raises ValueError, naming the line."""
    rows = csv.reader(lines)
    header = next(rows, [])
    if missing := [name for name in HEADER if name not in (*header, *_OPTIONAL)]:
        raise ValueError(f"it has no column {missing[0]}")
    columns = [header.index(name) if name in header else None for name in _STORED]
    vehicle_column = header.index("vehicle")
    numbers = {as_text(name): array("d") for name in vehicle_ids}
    try:
        for row in filter(None, rows):
            cells = ("" if column is None else row[column] for column in columns)
            numbers[row[vehicle_column]].fromlist([float(cell or math.nan) for cell in cells])
    except (KeyError, IndexError, ValueError, csv.Error):
        raise ValueError(f"line {rows.line_num} is not a sample of one of the vehicles") from None
    tables = [np.array(values).reshape(-1, len(_STORED)) for values in numbers.values()]
    width = len(tracks.COLUMNS)
    return [table[:, :width] for table in tables], [table[:, width:] for table in tables]

"""A study's folder: study.json says what is studied, and runs.csv gains a line with each run."""

import csv
import fcntl
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import TextIO

from pydantic import TypeAdapter

from uav_router.errors import InputError
from uav_router.files.atomic import write_atomically
from uav_router.report.folder import writable_folder
from uav_router.sim.study.experiments import Cell
from uav_router.sim.study.setting import Setting

FORMAT = 1

Trial = tuple[Cell, int]  # one run: a cell and a seed


@dataclass(frozen=True)
class Outcome:
    energy_j: float
    distance_m: float
    duration_s: float
    goals_left: int
    repeat_visits: int
    cpu_s: float


_COLUMNS = [*(f.name for f in fields(Cell)), "seed", *(f.name for f in fields(Outcome))]
_CHANGES = {
    "mission": "another mission",
    "true_wind": "another choice of --true-wind",
    "first_seed": "another --seed",
}


class Journal:
    def __init__(self, file: TextIO, outcomes: dict[Trial, Outcome], read_only: bool) -> None:
        self._file = file
        self.outcomes = outcomes
        self.read_only = read_only  # its runs are from another version of the code, so add none

    def add(self, trial: Trial, outcome: Outcome) -> None:
        cell, seed = trial
        row = {**asdict(cell), "seed": seed, **asdict(outcome)}
        csv.DictWriter(self._file, _COLUMNS, lineterminator="\n").writerow(row)
        self._file.flush()
        self.outcomes[trial] = outcome


@contextmanager
def open_journal(path: str | Path, setting: Setting) -> Iterator[Journal]:
    """Starts a study in the folder, or resumes the one that is there if it has this setting."""
    folder = writable_folder(path)
    same_code = _claim(folder, setting)
    runs = folder / "runs.csv"
    with runs.open("a", encoding="utf-8", newline="") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                f"{folder}: a study is running there now; wait for it, or name another folder"
            ) from None
        stored = runs.read_bytes()
        whole = stored[: stored.rfind(b"\n") + 1]  # a crash may have cut the last line short
        outcomes = _parse(runs, whole.decode("utf-8-sig", errors="replace"))
        file.truncate(len(whole))
        if not whole:
            print(",".join(_COLUMNS), file=file, flush=True)
        yield Journal(file, outcomes, read_only=not same_code)


def _claim(folder: Path, setting: Setting) -> bool:
    """Writes study.json, or checks that the existing one has this setting.

    Returns whether the study in the folder was flown by this version of the code.
    """
    file, identity = folder / "study.json", setting.identity()
    if not file.exists():
        plots = [f"{experiment.name}.png" for experiment in setting.experiments()]
        for name in ("runs.csv", "results.csv", "results.md", *plots):
            if (folder / name).exists():
                raise InputError(f"{folder / name} would be overwritten; name another folder")
        write_atomically(file, json.dumps({"format": FORMAT, **identity}, indent=2) + "\n")
        return True
    try:
        stored = json.loads(file.read_bytes())
        newer = stored["format"] > FORMAT
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{file} is not a study's file; name another folder") from None
    if newer:
        raise InputError(
            f"{file} has format {stored['format']}, and this release reads up to {FORMAT}; "
            "upgrade uav_router"
        )
    if changes := [text for key, text in _CHANGES.items() if stored.get(key) != identity[key]]:
        raise InputError(
            f"{folder} holds a study with {' and '.join(changes)}, and runs are never mixed; "
            "repeat that study's command to resume it, or name another folder"
        )
    return stored.get("code") == identity["code"]


def _parse(path: Path, text: str) -> dict[Trial, Outcome]:
    cell, outcome = TypeAdapter(Cell), TypeAdapter(Outcome)
    rows = csv.DictReader(text.splitlines())
    outcomes = {}
    try:
        for row in rows:
            values = {name: row[name] or None for name in _COLUMNS}
            outcomes[cell.validate_python(values), int(row["seed"])] = outcome.validate_python(
                values
            )
    except (ValueError, KeyError, TypeError, csv.Error):
        raise InputError(
            f"{path}, line {rows.line_num}: this is not a run; delete the line to fly it again"
        ) from None
    return outcomes

"""Writes and reads a run's folder. Its files never replace those of an earlier run."""

import itertools
import json
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from uav_router.errors import InputError
from uav_router.files.atomic import write_atomically
from uav_router.mission.load import mission_json
from uav_router.mission.model import Mission
from uav_router.report.page import report_html
from uav_router.report.photos_csv import parse_photos, photos_csv
from uav_router.report.run import Run
from uav_router.report.summary import FORMAT, run_from_summary, summary_json
from uav_router.report.tracks_csv import parse_tracks, tracks_csv

FILES = ("summary.json", "tracks.csv", "mission.json", "report.html", "photos.csv")


def _taken_by(folder: Path) -> list[str]:
    return [name for name in FILES if os.path.lexists(folder / name)]


def free_folder(path: str | Path) -> Path:
    """`path`, or if that holds a run, the first of path-2, path-3, ... that does not."""
    if not _taken_by(Path(path)):
        return Path(path)
    others = (Path(f"{os.path.abspath(path)}-{n}") for n in itertools.count(2))
    return next(other for other in others if not other.is_file() and not _taken_by(other))


def writable_folder(path: str | Path) -> Path:
    """Creates the folder and tests writing to it, so that any failure comes before the work."""
    folder = Path(path)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"{folder}: cannot write there ({cause}); name another folder") from None
    return folder


def claim_folder(path: str | Path) -> Path:
    """Creates a run's folder.

    Raises InputError if it holds a run or cannot be written to. Call it before the flight.
    """
    if taken := _taken_by(Path(path)):
        raise InputError(
            f"{path} already holds an earlier run ({', '.join(taken)}), which is never "
            "overwritten; name another folder, or delete that run first"
        )
    return writable_folder(path)


def write_run(run: Run, path: str | Path) -> None:
    folder = claim_folder(path)
    try:
        # Of two runs that end together, only one can create this file.
        (folder / "mission.json").touch(exist_ok=False)
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}; name another folder") from None
    write_atomically(folder / "mission.json", mission_json(run.mission))
    write_atomically(folder / "tracks.csv", tracks_csv(run))
    if any(goal.photo or goal.photo_every for goal in run.mission.goals):
        write_atomically(folder / "photos.csv", photos_csv(run))
    write_atomically(folder / "summary.json", summary_json(run))
    write_atomically(folder / "report.html", report_html(run))


def read_run(path: str | Path) -> Run:
    """The run that `write_run` stored, with its tracks rounded as in tracks.csv."""
    folder = Path(path)
    if folder.name in FILES and folder.is_file():
        folder = folder.parent
    with _reading(folder / "summary.json") as file:
        stored = _versioned(file, FORMAT)
    with _reading(folder / "mission.json") as file:
        mission = Mission.model_validate(_versioned(file, Mission.model_fields["format"].default))
    with (
        _reading(folder / "tracks.csv") as file,
        file.open(encoding="utf-8-sig", newline="") as lines,
    ):
        tracks, beliefs = parse_tracks(lines, [vehicle.id for vehicle in mission.vehicles])
    with _reading(folder / "summary.json"):
        run = run_from_summary(stored, mission, tracks, beliefs)
    if not (folder / "photos.csv").exists():
        return run
    with (
        _reading(folder / "photos.csv") as file,
        file.open(encoding="utf-8-sig", newline="") as lines,
    ):
        return replace(run, photos=parse_photos(lines, run))


def _versioned(file: Path, newest: int) -> dict[str, Any]:
    stored = json.loads(file.read_bytes())
    if stored["format"] > newest:
        raise InputError(
            f"{file} has format {stored['format']}, and this release reads up to {newest}; "
            "upgrade uav_router"
        )
    return stored


@contextmanager
def _reading(file: Path) -> Iterator[Path]:
    try:
        yield file
    except InputError:
        raise
    except OSError as error:
        raise InputError(
            f"{file}: {error.strerror}; name a folder that `simulate` or `fly` has written"
        ) from None
    except (KeyError, TypeError, ValueError, RecursionError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error).split("\n")[0]
        raise InputError(
            f"{file} is damaged ({cause}); restore it, or fly the mission again"
        ) from None

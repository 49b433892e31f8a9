"""photos.csv: a row for each time that a pilot fired its camera's trigger."""

import csv
import math
from collections.abc import Iterable

from uav_router.mission.frame import Frame
from uav_router.report.run import PhotoTaken, Run
from uav_router.report.tracks_csv import as_cell, as_text

HEADER = ("time", "vehicle", "goal", "latitude", "longitude", "height", "heading", "x", "y", "z")


def photos_csv(run: Run) -> str:
    """The text of photos.csv.

    `height` is above the ground beneath. Latitude and longitude are empty if the mission has no
    origin.
    """
    mission, lines = run.mission, [",".join(HEADER)]
    frame = Frame(mission.origin) if mission.origin else None
    for t, vehicle, goal, (x, y, z), heading in run.photos:
        degrees = [f"{value:.8f}" for value in frame.to_lat_lon(x, y)] if frame else ["", ""]
        names = as_cell(run.vehicles[vehicle].id), as_cell(mission.goals[goal].id)
        pose = f"{z - mission.ground_at(x, y):.2f}", f"{heading:.1f}".replace("nan", "")
        lines.append(",".join([f"{t:.3f}", *names, *degrees, *pose, f"{x:.3f},{y:.3f},{z:.3f}"]))
    return "\n".join(lines) + "\n"


def parse_photos(lines: Iterable[str], run: Run) -> tuple[PhotoTaken, ...]:
    """Parses photos.csv. Raises KeyError, TypeError or ValueError if it does not fit the run."""
    vehicles = {as_text(vehicle.id): n for n, vehicle in enumerate(run.vehicles)}
    goals = {as_text(goal.id): n for n, goal in enumerate(run.mission.goals)}
    return tuple(
        PhotoTaken(
            float(row["time"]),
            vehicles[row["vehicle"]],
            goals[row["goal"]],
            (float(row["x"]), float(row["y"]), float(row["z"])),
            float(row["heading"] or math.nan),
        )
        for row in csv.DictReader(lines)
    )

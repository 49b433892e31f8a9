"""Flies surveys of seeded fields under `objective: time`, and measures them on the true tracks.

The fields grow from half a hectare to 100. Some are concave, and some have holes or obstacles.
"""

import json
import math
import random
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import shapely
from paired import maps_from_arguments
from shapely.affinity import rotate, scale

from uav_router import load_mission, simulate
from uav_router.mission.work import parts_of
from uav_router.mission.zones import obstacle_shape
from uav_router.report.tracks import X, Y, Z

FIELDS, HEIGHT_M, LINES_EACH = 20, 50, 10


def field_mission(seed: int) -> dict:
    draw, hectares = random.Random(seed), 0.5 * 200 ** (seed % FIELDS / (FIELDS - 1))
    rays = [(math.tau * (n + 0.7 * draw.random()) / 9, draw.uniform(0.55, 1)) for n in range(9)]
    star = shapely.Polygon([(r * math.cos(angle), r * math.sin(angle)) for angle, r in rays])
    box = shapely.box(-1, -0.7, 1, 0.7)
    shape = (box, star.convex_hull, star, box.difference(shapely.box(0.3, 0.2, 2, 2)))[seed % 4]
    size = math.sqrt(1e4 * hectares / shape.area)
    field = rotate(scale(shape, size, size, origin=(0, 0)), draw.uniform(0, 180), origin=(0, 0))
    survey = {"id": "field", "survey": field.exterior.coords[:-1], "height": HEIGHT_M}
    survey["spacing"] = draw.choice((8, 10, 12) if hectares < 10 else (15, 20))
    if seed % 5 == 2:
        survey["holes"] = [shapely.box(0, 0, 0.2 * size, 0.15 * size).exterior.coords[:-1]]
    mast = {"circle": {"x": -0.2 * size, "y": 0.1 * size, "radius": 0.05 * size}}
    x, y = min(field.exterior.segmentize(5).coords, key=lambda corner: corner[1])
    count = 2 + (hectares > 8) + (hectares > 40) + 2 * (hectares > 90)
    return {
        "goals": [survey],
        "obstacles": [mast] if seed % 3 == 1 else [],
        "vehicles": [
            {"x": x + 14 * (n - count / 2), "y": y - 15, "battery_wh": 150} for n in range(count)
        ],
        "objective": "time",
        "seed": seed,
        "simulation": {"wind": {"speed": 5, "from": draw.uniform(0, 360)}},
    }


def flown(seed: int):
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "field.json")).write_text(json.dumps(field_mission(seed)))
        return simulate(load_mission(file))


def measured(run) -> dict[str, float]:
    mission, (survey,) = run.mission, run.mission.goals
    field = shapely.Polygon(survey.survey, survey.holes)
    field = field.difference(shapely.union_all([obstacle_shape(o) for o in mission.obstacles]))
    paths, swaths = [], []
    for track in run.tracks:
        paths.append(shapely.linestrings(np.stack([track[:-1], track[1:]], 1)[..., X : Y + 1]))
        rows = np.flatnonzero(abs(track[:, Z] - HEIGHT_M) < 2.5)
        for span in np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1):
            line = shapely.LineString(track[span, X : Y + 1]) if len(span) > 1 else shapely.Point()
            swaths.append(line.simplify(0.02).buffer(survey.spacing / 2))
    least_m = field.area / survey.spacing
    routes_m = [shapely.length(steps).sum() for steps in paths]
    over_m = sum(shapely.length(shapely.intersection(steps, field)).sum() for steps in paths)
    return {
        "hectares": field.area / 1e4,
        "vehicles": len(routes_m),
        "lines each": len({part.strand for part in parts_of(mission)}) / len(routes_m),
        "covered": field.intersection(shapely.union_all(swaths)).area / field.area * run.complete,
        "over field": over_m / least_m,
        "longest/mean": max(routes_m) / np.mean(routes_m),
        "longest/least": max(routes_m) / (least_m / len(routes_m)),
    }


def row(seed: int) -> dict[str, float]:
    began = time.process_time()
    run = flown(seed)
    return {"seed": seed, "cpu s": time.process_time() - began} | measured(run)


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        rows = list(pool.map(row, maps_from_arguments(__doc__, FIELDS)))
    print(*(f"{title:>14}" for title in rows[0]), sep="")
    for values in rows:
        print(*(f"{value:14.4g}" for value in values.values()), sep="")
    large = [values for values in rows if values["lines each"] >= LINES_EACH]
    print(f"Least covered: {(least := min(values['covered'] for values in rows)):.2%}")
    for title in ("over field", "longest/mean", "longest/least") if large else ():
        mean = np.mean([values[title] for values in large])
        print(f"{title}, mean of {len(large)} with {LINES_EACH} or more lines each: {mean:.3f}")
    sys.exit(least < 0.98)

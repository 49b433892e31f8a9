"""Flies QGroundControl surveys with 4 vehicles in 5 m/s of wind, and again with one lost mid-line.

    python benchmarks/survey_plans.py FILE.plan ...

The photo lines are taken from the file itself: each leg on which its camera is triggered by
distance. Exit status 1 if less than 97% of any is within 2.5 m of a true track.
"""

import json
import math
import sys
from pathlib import Path

import numpy as np
from paired import on_all_cores
from scipy.spatial import KDTree

from uav_router import load_mission, simulate
from uav_router.mission.frame import Frame
from uav_router.mission.simulation import Fault
from uav_router.report.tracks import X, Z

WITHIN_M, LEAST_SHARE = 2.5, 0.97


def photo_lines(file: str, frame: Frame) -> list[np.ndarray]:
    mission = json.loads(Path(file).read_text())["mission"]
    inner = (
        item.get("TransectStyleComplexItem", {}).get("Items", [item]) for item in mission["items"]
    )
    lines, here, shooting = [], None, False
    for item in (item for items in inner for item in items):
        if item.get("command") == 206:
            shooting = item["params"][0] > 0
        elif item.get("command") == 16:
            lat, lon, height_m = item["params"][4:]
            height_m -= mission["plannedHomePosition"][2] * (item["frame"] == 0)
            before, here = here, (*frame.to_xy(lat, lon), height_m)
            if shooting and before:
                lines.append(np.linspace(before, here, math.ceil(math.dist(before, here)) + 2))
    return lines


def least_share(run, lines: list[np.ndarray]) -> float:
    tracks = [track[:, X : Z + 1] for track in run.tracks]
    tree = KDTree(np.concatenate([*tracks, *((track[1:] + track[:-1]) / 2 for track in tracks)]))
    return min(float(np.mean(tree.query(line)[0] <= WITHIN_M)) for line in lines)


def flown(file: str) -> tuple[str, float]:
    mission = load_mission(file, vehicles=4, wind="5@250", batteries=4)
    lines, run = photo_lines(file, Frame(mission.origin)), simulate(mission)
    stretch = sorted((s for s in run.stretches if s.t), key=lambda s: s.t)[len(run.stretches) // 3]
    loss = Fault(at=stretch.t - 1, lose=mission.vehicles[stretch.vehicle].id)
    world = mission.simulation.model_copy(update={"faults": (loss,)})
    second = simulate(mission.model_copy(update={"simulation": world}))
    shares = [least_share(each, lines) for each in (run, second)]
    text = f"{Path(file).name}: {len(lines)} lines, {len(run.goals_left)} goals left; "
    text += f"{shares[0]:.1%} in {run.duration_s:.0f} s"
    return f"{text}; with a loss, {shares[1]:.1%} in {second.duration_s:.0f} s", min(shares)


if __name__ == "__main__":
    texts, shares = zip(*on_all_cores(flown, sys.argv[1:] or sys.exit(__doc__)), strict=True)
    print(*texts, sep="\n")
    sys.exit(min(shares) < LEAST_SHARE)

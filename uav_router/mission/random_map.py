"""Seeded missions with uniformly random goals and pads, as in the paper's evaluation."""

from typing import Any

import numpy as np

from uav_router.mission.model import Mission


def random_mission(
    seed: int,
    width: float,
    height: float,
    goals: int,
    vehicles: int,
    airframe: str = "x500",
    **fields: Any,
) -> Mission:
    """A mission with random goals and pads on a field of `width` by `height` metres.

    The area is 5 m wider than the field on each side. `fields` are further mission keys.
    """
    goal_points, pads = (
        np.random.default_rng([seed, stream]).uniform(0, (width, height), (count, 2)).round(2)
        for stream, count in enumerate((goals, vehicles))
    )
    east, north = width + 5, height + 5
    return Mission.model_validate(
        {
            "area": [(-5, -5), (east, -5), (east, north), (-5, north)],
            "goals": [{"id": f"g{i}", "x": x, "y": y} for i, (x, y) in enumerate(goal_points, 1)],
            "vehicles": [
                {"id": f"uav{i}", "x": x, "y": y, "airframe": airframe}
                for i, (x, y) in enumerate(pads, 1)
            ],
            "seed": seed,
            **fields,
        }
    )


def paper_mission(
    seed: int,
    width: float = 52,
    height: float = 30,
    goals: int = 30,
    vehicles: int = 4,
    wind: float = 2,
    **fields: Any,
) -> Mission:
    """A random mission as in the paper: its vehicle at 1 m/s, in its wind pattern.

    There is no take-off, return or landing, so only the energy of travel is counted.
    """
    setting = {
        "airframe": "nano",
        "max_speed": 1,
        "max_wind": wind,
        "goal_radius": 0.25,
        "clearance": 0,
        "separation": 0,
        "finish": "stop",
        "simulation": {"wind": {"pattern": "paper", "speed": wind}},
    }
    return random_mission(seed, width, height, goals, vehicles, **{**setting, **fields})

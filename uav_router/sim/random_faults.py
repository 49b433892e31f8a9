"""Seeded missions in which much goes wrong, for testing the guarantees."""

import math
import random
from typing import Any

import shapely

from uav_router.mission.model import Mission
from uav_router.mission.places import Point
from uav_router.report.run import Run
from uav_router.sim.random_work import BUSY_S, with_real_work
from uav_router.sim.simulator import simulate
from uav_router.vehicle.airframe import bundled_airframes

NODES = ("planner", "energy_predictor", "goal_dispatcher")
FIRST_WITH_LINES = 5000  # from this seed on, missions have lines, photos and spare batteries too


def fly_with_faults(seed: int, strategy: str = "tour") -> Run:
    mission, draw = faulty_mission(seed, strategy), random.Random(f"work {seed}")
    return simulate(with_real_work(mission, draw, with_lines=seed >= FIRST_WITH_LINES))


def faulty_mission(seed: int, strategy: str = "tour") -> Mission:
    draw = random.Random(seed)
    width, height = draw.uniform(100, 350), draw.uniform(80, 220)
    obstacles, solids = _obstacles(draw, width, height)
    free = shapely.box(3, 3, width - 3, height - 3).difference(shapely.union_all(solids).buffer(3))

    def place(near: Point | None = None, within: float = 0.0) -> Point:
        while True:
            x, y = draw.uniform(0, width), draw.uniform(0, height)
            if near:
                x, y = (value + draw.uniform(-within, within) for value in near)
            if shapely.contains_xy(free, x, y):
                return x, y

    pads, spread = [place()], draw.choice((3, 8, 25, 0))
    for _ in range(draw.randint(1, 4)):
        pads.append(place(pads[0] if spread else None, spread))
    goals = [place() for _ in range(draw.randint(4, 18))]
    goals += [place(draw.choice(pads), 3) for _ in range(draw.choice((0, 0, 1)))]
    goals += [(draw.uniform(0, width), draw.uniform(0, height))]  # perhaps in an obstacle
    names = [f"uav{i}" for i in range(1, len(pads) + 1)]
    kinds = draw.choice((["x500"],) * 5 + (["nano"], ["iris"], ["x500", "iris", "nano"]))
    vehicles = []
    for name, (x, y) in zip(names, pads, strict=True):
        airframe = bundled_airframes()[draw.choice(kinds)]
        charge = draw.choice((1.0, 1.0, draw.uniform(0.1, 0.6)))
        battery_wh = charge * airframe.battery_wh
        vehicles.append(
            {"id": name, "x": x, "y": y, "airframe": airframe.name, "battery_wh": battery_wh}
        )
    return Mission.model_validate(
        {
            "area": [(0, 0), (width, 0), (width, height), (0, height)],
            "obstacles": obstacles,
            "goals": [
                {"id": f"g{i}", "x": x, "y": y, "dwell": draw.choice((0, 0, 0, 0, 3))}
                for i, (x, y) in enumerate(goals)
            ],
            "vehicles": vehicles,
            "altitude": 5 + 25 * draw.random() ** 2,
            "finish": draw.choice(("home", "home", "home", "land")),
            "objective": draw.choice(("energy", "time")),
            "strategy": strategy,
            "seed": seed,
            "simulation": _world(draw, names),
        }
    )


def _obstacles(
    draw: random.Random, width: float, height: float
) -> tuple[list[dict[str, Any]], list[shapely.Polygon]]:
    obstacles: list[dict[str, Any]] = []
    solids = []
    for _ in range(draw.randint(0, 7)):
        x, y, size = draw.uniform(0, width), draw.uniform(0, height), draw.uniform(4, height / 5)
        if draw.random() < 0.4:
            obstacles.append({"circle": {"x": x, "y": y, "radius": size}})
            solids.append(shapely.Point(x, y).buffer(size))
            continue
        sides = draw.randint(4, 8)  # a star, so often concave
        rays = [
            (math.tau * (i + draw.random()) / sides, draw.uniform(0.3, 1.5)) for i in range(sides)
        ]
        ring = [(x + size * r * math.cos(a), y + size * r * math.sin(a)) for a, r in rays]
        obstacles.append({"polygon": ring})
        solids.append(shapely.Polygon(ring))
    return obstacles, solids


def _world(draw: random.Random, names: list[str]) -> dict[str, Any]:
    def span(heals: float) -> dict[str, float]:
        at = draw.choice((0.0, draw.uniform(0, BUSY_S), draw.uniform(0, BUSY_S)))
        return (
            {"at": at, "until": at + draw.uniform(2, 60)} if draw.random() < heals else {"at": at}
        )

    shuffled, cut = draw.sample(names, len(names)), draw.randint(1, len(names) - 1)
    sides = draw.choice(([shuffled[:cut], shuffled[cut:]], [[name] for name in names]))
    possible: list[tuple[float, dict[str, Any]]] = [
        (0.5, {"at": 0, "loss": draw.uniform(0, 0.5), "delay": draw.uniform(0, 0.5)}),
        (0.4, {**span(0.5), "split": sides}),
        (0.15, {**span(0.5), "mute": shuffled[:2]}),
        (0.1, {"at": 0, "until": draw.uniform(5, 60), "absent": draw.choice(names)}),
        (0.25, {**span(0.6), "crash": (draw.choice(names), draw.choice(NODES))}),
        (0.1, {**span(0), "drain": (draw.choice(names), draw.uniform(0.02, 0.5))}),
    ]
    faults = [fault for chance, fault in possible if draw.random() < chance]
    lost = draw.choice((0, 0, 1, draw.randint(1, len(names) - 1), len(names) - 1))
    faults += [{"at": draw.uniform(0, BUSY_S), "lose": name} for name in draw.sample(names, lost)]
    speed = draw.choice((8.0, draw.uniform(0, 8), draw.uniform(0, 8)))
    return {
        "wind": draw.choice(({"pattern": "paper"}, {"from": draw.uniform(0, 360)}))
        | {"speed": speed},
        "gusts": draw.choice((0, draw.uniform(0, 1.5))),
        "position_noise": draw.choice((0, draw.uniform(0, 0.07))),
        "radio_range": draw.choice((None,) * 5 + (draw.uniform(60, 200),)),
        "vehicles": {
            name: {
                "mass": draw.uniform(1, 1.15),
                "drag": draw.uniform(1, 1.25),
                "battery": draw.uniform(0.6, 1),
                "clock": draw.uniform(-500, 500),
            }
            for name in names
            if draw.random() < 0.4
        },
        "faults": faults,
    }

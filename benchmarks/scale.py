"""How `tour` grows with goals and vehicles, at one goal to 2,000 m².

Each mission runs in a process of its own, so that its peak memory is its own.
"""

import argparse
import math
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np
import shapely

from uav_router.mission.model import Mission
from uav_router.mission.random_map import random_mission
from uav_router.mission.simulation import Order
from uav_router.sim.guarantees import breaches
from uav_router.sim.simulator import Simulator

M2_A_GOAL = 2000
# Goals, vehicles, and what else differs from x500s on least energy in an empty field.
CASES: dict[str, list[tuple[int, int, dict[str, Any]]]] = {
    "obstacles": [(1000, 20, {"obstacles": 100})],
    "growth": [
        (goals, 10, keys)
        for keys in ({"battery_wh": 2000, "objective": "time"}, {"battery_wh": 600})
        for goals in (500, 5000)
    ],
    "largest": [(10_000, 100, {"separation": 0})],
    "largest-apart": [(10_000, 100, {})],  # too many for levels of their own, so they ask for ways
}


def large_mission(
    seed: int, goals: int, vehicles: int, obstacles: int = 0, battery_wh: float = 74, **keys: Any
) -> Mission:
    random, height_m = np.random.default_rng(seed), math.sqrt(goals * M2_A_GOAL / 2)
    corners = random.uniform(0, (2 * height_m - 60, height_m - 60), (obstacles, 2))
    boxes = shapely.box(*corners.T, *(corners + random.uniform(15, 60, (obstacles, 2))).T)
    mission = random_mission(
        seed,
        2 * height_m,
        height_m,
        2 * goals,
        2 * vehicles + 5,
        obstacles=[{"polygon": box.exterior.coords[:-1]} for box in boxes],
        simulation={"wind": {"pattern": "paper", "speed": 4}},
        **keys,
    )
    near = shapely.union_all(boxes).buffer(6)
    points, pads = (
        [place for place in places if not shapely.contains_xy(near, place.x, place.y)]
        for places in (mission.goals, mission.vehicles)
    )
    fleet = tuple(pad.model_copy(update={"battery_wh": battery_wh}) for pad in pads[:vehicles])
    return mission.model_copy(update={"goals": tuple(points[:goals]), "vehicles": fleet})


def growth(seed: int, goals: int, vehicles: int, keys: dict[str, Any]) -> str:
    mission, started = large_mission(seed, goals, vehicles, **keys), time.process_time()
    run = Simulator(mission).run()
    cpu_s = time.process_time() - started
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    radio = np.mean([vehicle.radio_bytes for vehicle in run.vehicles]) / run.duration_s / 1000
    return (
        f"{goals} goals, {vehicles} vehicles, {keys}: {cpu_s:.0f} s of CPU, {peak_mb:.0f} MB, "
        f"{radio:.1f} kB/s a vehicle; {run.duration_s:.0f} s and {run.distance_m / 1000:.1f} km of "
        f"flight by {sum(vehicle.visits > 0 for vehicle in run.vehicles)}, "
        f"{len(run.goals_left)} goals left, {len(breaches(run))} breaches"
    )


def edits(seed: int, keys: dict[str, Any]) -> str:
    """The longest call into a dispatcher, which sends no heartbeat meanwhile.

    Vehicles in one process share their maps, so a lone vehicle shows what each real one computes.
    """
    mission = large_mission(seed, 1000, 1, obstacles=100, **keys)
    x, y = mission.goals[0].x, mission.goals[0].y
    orders = [
        {"at": 20, "add_goal": {"id": "new", "x": x + 1, "y": y}},
        {"at": 40, "keep_out": {"circle": {"x": x, "y": y, "radius": 30}}},
        {"at": 60, "cancel_goal": mission.goals[1].id},
    ]
    world = mission.simulation.model_copy(
        update={"orders": tuple(map(Order.model_validate, orders))}
    )
    simulator, longest_s = Simulator(mission.model_copy(update={"simulation": world})), [0.0] * 4
    aircraft = simulator.fleet[0]

    def timed(call: Any) -> Any:
        def wrapped(*args: Any) -> Any:
            started, result = time.process_time(), call(*args)
            span = min(int(simulator.time / 20), 3)
            longest_s[span] = max(longest_s[span], time.process_time() - started)
            return result

        return wrapped

    def stop(seconds: float, *_: int) -> None:
        if seconds > 80:
            raise KeyboardInterrupt

    for name in ("step", "receive", "submit"):
        setattr(aircraft.dispatcher, name, timed(getattr(aircraft.dispatcher, name)))
    aircraft.restart("energy_predictor")  # which wires the nodes anew
    simulator.run(stop)
    names = ("the first plan", "a new goal", "a new zone", "a cancelled goal")
    pauses = (f"{s:.2f} s for {name}" for name, s in zip(names, longest_s, strict=True))
    return f"Longest pause on 1,000 goals and 100 obstacles, {keys}: {', '.join(pauses)}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=[*CASES, "edits"])
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    jobs: list[tuple] = [(edits, args.seed, {"battery_wh": wh}) for wh in (74, 2000)]
    if args.part in CASES:
        jobs = [(growth, args.seed, *case) for case in CASES[args.part]]
    for job in jobs:
        with ProcessPoolExecutor(1) as pool:
            print(pool.submit(*job).result(), flush=True)

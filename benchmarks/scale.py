"""How `tour` grows with goals and vehicles, on 2 km² with 100 obstacles.

Each size runs in a process of its own, so that its peak memory is its own.
"""

import argparse
import resource
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pyvrp
import shapely

from uav_router.mission.model import Mission
from uav_router.mission.random_map import random_mission
from uav_router.planning.performance import Performance
from uav_router.sim.simulator import simulate
from uav_router.team import tour
from uav_router.team.pyvrp_search import PyvrpSearch
from uav_router.team.route_costs import RouteCosts, Routes

WIDTH_M, HEIGHT_M, OBSTACLES = 2000, 1000, 100
CENTRAL_S = 60


def large_mission(seed: int, goals: int, vehicles: int) -> Mission:
    random = np.random.default_rng(seed)
    corners = random.uniform(0, (WIDTH_M - 60, HEIGHT_M - 60), (OBSTACLES, 2))
    boxes = shapely.box(*corners.T, *(corners + random.uniform(15, 60, (OBSTACLES, 2))).T)
    mission = random_mission(
        seed,
        WIDTH_M,
        HEIGHT_M,
        2 * goals,
        2 * vehicles + 5,
        obstacles=[{"polygon": box.exterior.coords[:-1]} for box in boxes],
        simulation={"wind": {"pattern": "paper", "speed": 4}},
    )
    near = shapely.union_all(boxes).buffer(6)
    kept = {
        key: tuple(p for p in getattr(mission, key) if not shapely.contains_xy(near, p.x, p.y))[:n]
        for key, n in (("goals", goals), ("vehicles", vehicles))
    }
    return mission.model_copy(update=kept)


def central_routes(costs: RouteCosts, everything: Routes) -> Routes:
    """PyVRP's own solver, from scratch and with its defaults, on the vehicles' costs."""
    search = PyvrpSearch(costs, everything, seed=0)
    problem = search.problem({vehicle: [] for vehicle in everything})
    end_s = time.process_time() + CENTRAL_S  # by the CPU, so that a busy machine does not weaken it
    result = pyvrp.solve(problem, lambda _: time.process_time() > end_s)
    assert result.is_feasible()
    return search.routes_of(result.best)


def measure(seed: int, goals: int, vehicles: int, central: bool) -> str:
    mission, views = large_mission(seed, goals, vehicles), []
    divide = tour.Tour.__call__
    tour.Tour.__call__ = lambda self, view: (views or views.append(view), divide(self, view))[1]
    started = time.process_time()
    run = simulate(mission)
    cpu_s = time.process_time() - started
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    radio = np.mean([vehicle.radio_bytes for vehicle in run.vehicles]) / run.duration_s / 1000
    line = (
        f"{goals} goals, {vehicles} vehicles: {cpu_s:.0f} s of CPU, {peak_mb:.0f} MB, "
        f"{radio:.1f} kB/s a vehicle; {run.duration_s:.0f} s of flight by "
        f"{sum(vehicle.visits > 0 for vehicle in run.vehicles)}, {len(run.goals_left)} goals left"
    )
    if central:
        costs = RouteCosts(views[0], [Performance(mission, v) for v in range(vehicles)])
        place = {goal: i for i, goal in enumerate(views[0].to_divide)}
        flown = {v: [place[s.goal] for s in run.visits if s.vehicle == v] for v in costs.vehicles}
        ours, theirs = (costs.score(routes)[2] for routes in (flown, central_routes(costs, flown)))
        stops = goals * Performance(mission, 0).turn_s * Performance(mission, 0).hover_w * 1000
        line += (
            f"\n  routes as flown against a central {CENTRAL_S} s solve: {ours / theirs - 1:+.1%}; "
            f"without the fixed cost of a goal: {(ours - stops) / (theirs - stops) - 1:+.1%}"
        )
    return line


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    seed = parser.parse_args().seed
    for goals, vehicles in ((100, 2), (100, 20), (1000, 20)):
        with ProcessPoolExecutor(1) as pool:
            print(pool.submit(measure, seed, goals, vehicles, goals == 1000).result(), flush=True)

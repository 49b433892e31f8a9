"""The longest route under `objective: time` from one depot, against a long central search.

A route's length is its straight lines, plus the distance that the turn at each goal is worth.
The central search is ours with 20 times the effort. PyVRP then tries to beat that, and needs
`pip install pyvrp==0.14.*`.
"""

import math
import time
import warnings
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pyvrp
from paired import on_all_cores
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.stop import MaxRuntime

from uav_router.mission.model import Mission
from uav_router.planning.goal_distances import finished
from uav_router.planning.performance import Performance
from uav_router.sim.simulator import Simulator
from uav_router.team.routes.search import RouteSearch

SIDE_M, SPEED_M_S, EFFORT, PYVRP_S = 1500, 8, 20, 8
# Goals, vehicles, how the goals lie, and whether the depot is in the middle.
INSTANCES = [
    (50, 3, "even", True),
    (50, 5, "even", False),
    (75, 2, "clustered", False),
    (100, 3, "even", False),
    (100, 7, "even", True),
    (150, 3, "clustered", True),
    (150, 10, "even", True),
    (200, 5, "clustered", False),
    (200, 5, "grid", True),
    (250, 20, "even", True),
    (320, 3, "even", False),
    (320, 5, "clustered", True),
    (320, 10, "even", True),
]


def mission_of(goals: int, vehicles: int, layout: str, is_central: bool) -> Mission:
    random = np.random.default_rng([goals, vehicles, 1])
    points = random.uniform(0, SIDE_M, (goals, 2))
    if layout == "clustered":
        points = points[random.integers(8, size=goals)] + random.normal(0, 90, (goals, 2))
    elif layout == "grid":
        points = np.column_stack(np.divmod(random.permutation(400)[:goals], 20)) * SIDE_M / 19
    x, y = (SIDE_M / 2,) * 2 if is_central else random.uniform(0, SIDE_M, 2)
    low, high = -500, SIDE_M + 500
    return Mission.model_validate(
        {
            "area": [(low, low), (high, low), (high, high), (low, high)],
            "goals": [{"id": f"g{i}", "x": p[0], "y": p[1]} for i, p in enumerate(points)],
            "vehicles": [
                {"id": f"v{i}", "x": x, "y": y, "battery_wh": 500} for i in range(vehicles)
            ],
            "objective": "time",
            "separation": 0,
            "max_speed": SPEED_M_S,
        }
    )


def pyvrp_within(points: np.ndarray, turn_m: float, vehicles: int, limit_m: float) -> list | None:
    """Routes no longer than the limit, if it finds any. The first point is the depot."""
    metres = np.hypot(*(points[:, None] - points).T) + turn_m * (np.arange(len(points)) > 0)
    np.fill_diagonal(metres, 0)
    table = np.ceil(100 * metres).astype(np.int64)
    problem = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in points],
        [pyvrp.Client(place) for place in range(1, len(points))],
        [pyvrp.Depot(0)],
        [pyvrp.VehicleType(vehicles, max_distance=int(100 * limit_m))],
        [table],
        [0 * table],
    )
    warnings.simplefilter("ignore", PenaltyBoundWarning)  # which says that it finds none
    result = pyvrp.solve(problem, MaxRuntime(PYVRP_S))
    routes = [[stop.idx for stop in route if stop.is_client()] for route in result.best.routes()]
    return routes if result.is_feasible() else None


def measure(instance: tuple) -> tuple[float, float, float, bool]:
    """Percent over the best for the first plan and as flown, a search's CPU, and whose is best."""
    mission = mission_of(*instance)
    fleet = [Performance(mission, v) for v in range(len(mission.vehicles))]
    points = np.array([(p.x, p.y) for p in (mission.vehicles[0], *mission.goals)])
    turn_m = fleet[0].turn_s * SPEED_M_S

    def longest_m(routes: list) -> float:
        ways = (points[[0, *(goal + 1 for goal in route), 0]] for route in routes)
        return max(
            sum(math.dist(*leg) for leg in pairwise(w)) + turn_m * (len(w) - 2) for w in ways
        )

    simulator, views, propose = Simulator(mission), [], RouteSearch.propose
    RouteSearch.propose = lambda self, view: (views.append(view), propose(self, view))[1]
    run = simulator.run()
    RouteSearch.propose = propose
    assert run.complete
    by_vehicle = range(len(fleet))
    first = [next((c.route for c in run.routes if c.vehicle == v), ()) for v in by_vehicle]
    flown = [[visit.goal for visit in run.visits if visit.vehicle == v] for v in by_vehicle]

    search, started = RouteSearch(mission, fleet), time.process_time()
    finished(search.propose(views[0]))
    cpu_s = time.process_time() - started
    tuning = mission.tuning.model_copy(update={"search_effort": EFFORT})
    view = replace(views[0], mission=mission.model_copy(update={"tuning": tuning}), me=len(fleet))
    central = list(finished(search.propose(view)).routes.values())
    best_m, is_pyvrps = min(map(longest_m, (central, first, flown))), False
    while better := pyvrp_within(points, turn_m, len(fleet), 0.998 * best_m):
        best_m, is_pyvrps = longest_m(better), True
    return *(100 * (longest_m(r) / best_m - 1) for r in (first, flown)), cpu_s, is_pyvrps


if __name__ == "__main__":
    results = on_all_cores(measure, INSTANCES)
    for instance, (first, flown, cpu_s, is_pyvrps) in zip(INSTANCES, results, strict=True):
        whose = "; PyVRP's is the best" * is_pyvrps
        print(
            f"{instance}: +{first:.2f}% at take-off, +{flown:.2f}% as flown, {cpu_s:.2f} s{whose}"
        )
    table = np.array(results)
    for name, (first, flown, cpu_s, _) in (("Mean", table.mean(0)), ("Worst", table.max(0))):
        print(f"{name}: +{first:.2f}% at take-off, +{flown:.2f}% as flown, {cpu_s:.2f} s of CPU")

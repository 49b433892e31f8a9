"""The distance that `tour` flies in still air, against the optimum that HiGHS proves."""

import numpy as np
from paired import interval, maps_from_arguments, on_all_cores, percent_more
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse.csgraph import connected_components

from uav_router.mission.model import Mission
from uav_router.mission.random_map import random_mission
from uav_router.sim.simulator import simulate


def optimum_m(mission: Mission) -> float:
    """Open routes from the pads through the goals' centres. Cycles are cut as they appear."""
    goals = np.array([(goal.x, goal.y) for goal in mission.goals])
    sources = np.vstack([goals, [(vehicle.x, vehicle.y) for vehicle in mission.vehicles]])
    lengths = np.linalg.norm(sources[:, None] - goals, axis=2)
    count = len(goals)
    constraints = [
        LinearConstraint(np.tile(np.eye(count), len(sources)), 1, 1),
        LinearConstraint(np.repeat(np.eye(len(sources)), count, axis=1), 0, 1),
    ]
    allowed = Bounds(0, 1 - np.eye(len(sources), count).ravel())
    while True:
        result = milp(
            lengths.ravel(),
            constraints=constraints,
            integrality=np.ones(lengths.size),
            bounds=allowed,
            options={"mip_rel_gap": 0},
        )
        used = result.x.reshape(lengths.shape) > 0.5
        _, labels = connected_components(used[:count], connection="strong")
        cycles = [labels == label for label in set(labels) if (labels == label).sum() > 1]
        if not cycles:
            return float(result.fun)
        for cycle in cycles:
            inside = np.zeros(lengths.shape)
            inside[:count] = np.outer(cycle, cycle)
            constraints.append(LinearConstraint(inside.ravel(), 0, cycle.sum() - 1))


def compare(seed: int) -> tuple[float, float]:
    mission = random_mission(seed, 1040, 600, 30, 4, finish="stop")
    run = simulate(mission)
    assert run.complete
    return run.distance_m, optimum_m(mission)


if __name__ == "__main__":
    flown, proven = zip(*on_all_cores(compare, maps_from_arguments(__doc__, 30)), strict=True)
    excess = percent_more(flown, proven)
    print(f"flown {interval(flown, 0)} m, optimum {interval(proven, 0)} m")
    print(f"over the optimum: {interval(excess, 2)}%, at worst {max(excess):.2f}%")

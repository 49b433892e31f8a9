"""A division strategy of one's own: each vehicle sweeps a sector round the middle of the goals.

Run it with a mission file, or with none for the solar farm. It prints how it compares with `tour`.
"""

import math
import sys
from pathlib import Path
from statistics import fmean

from uav_router import Situation, load_mission, simulate


def sectors(situation: Situation) -> dict[str, list[str]]:
    """For each vehicle's id, the ids of its goals in the order to fly them."""
    # The middle of all goals, visited or not, so that the sectors stay put as the work goes on.
    everything = situation.mission.goals
    middle_x, middle_y = fmean(g.x for g in everything), fmean(g.y for g in everything)
    swept = sorted(everything, key=lambda g: math.atan2(g.y - middle_y, g.x - middle_x))
    waiting = {goal.id for goal in situation.goals}
    routes: dict[str, list[str]] = {vehicle.id: [] for vehicle in situation.vehicles}
    for rank, goal in enumerate(swept):
        if goal.id in waiting:
            vehicle = situation.vehicles[rank * len(routes) // len(swept)]
            routes[vehicle.id].append(goal.id)
    return routes


def main() -> None:
    default = Path(__file__).parent / "solar_farm" / "mission.yaml"
    mission = load_mission(sys.argv[1] if len(sys.argv) > 1 else default)
    for name, divide in (("sectors", sectors), ("tour", None)):
        run = simulate(mission, divide=divide)
        print(
            f"{name}: {run.energy_j / 1000:.1f} kJ modelled, {run.duration_s:.0f} s, "
            f"{len(run.goals_left)} goals left"
        )


if __name__ == "__main__":
    main()

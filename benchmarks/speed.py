"""CPU time of one division and of one whole mission: 30 goals, 4 vehicles, one core, warm."""

import time
from collections import Counter

from paired import interval, maps_from_arguments

from uav_router.mission.random_map import paper_mission, random_mission
from uav_router.sim.simulator import simulate
from uav_router.team.rounds import Rounds

WORLD = {"wind": {"pattern": "paper", "speed": 8}}
SETTINGS = {
    "paper's setting": paper_mission,
    "x500, 1,040 x 600 m, home": lambda seed, **fields: random_mission(
        seed, 1040, 600, 30, 4, simulation=WORLD, **fields
    ),
}
first_round_s: Counter[Rounds] = Counter()
advance = Rounds.advance


def timed_advance(self: Rounds, *args: object) -> object:
    """All of a division's work happens in here. The first one starts from nothing."""
    started = time.process_time()
    sent = advance(self, *args)
    if self.number == 1:
        first_round_s[self] += time.process_time() - started
    return sent


if __name__ == "__main__":
    seeds = maps_from_arguments(__doc__, 10)
    Rounds.advance = timed_advance
    for strategy in ("greedy", "paper", "tour"):
        simulate(paper_mission(0, goals=5, strategy=strategy))
        for name, mission in SETTINGS.items():
            first_round_s.clear()
            spent = []
            for seed in seeds:
                started = time.process_time()
                simulate(mission(seed, strategy=strategy))
                spent.append(time.process_time() - started)
            line = f"{strategy:6} {name:26} mission {interval(spent, 2)} s (most {max(spent):.2f})"
            if divisions := [1000 * seconds for seconds in first_round_s.values()]:
                line += f", first division {interval(divisions)} ms a vehicle"
            print(line, flush=True)

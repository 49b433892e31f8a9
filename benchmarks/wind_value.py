"""What knowing the wind is worth to `tour`: x500, 1,040 x 600 m, the paper's pattern at 8 m/s."""

from paired import interval, maps_from_arguments, on_all_cores, percent_more

from uav_router.mission.random_map import random_mission
from uav_router.sim.simulator import simulate

CASES = {
    "tour": {},
    "paper": {"strategy": "paper"},
    "tour, blind to the wind": {"tuning": {"wind_source": "none"}},
    "tour, told the true wind": {"tuning": {"wind_source": "supplied"}},
}


def energies_j(seed: int) -> list[float]:
    world = {"wind": {"pattern": "paper", "speed": 8}}
    missions = [
        random_mission(seed, 1040, 600, 30, 4, simulation=world, **c) for c in CASES.values()
    ]
    runs = [simulate(mission) for mission in missions]
    assert all(run.complete for run in runs)
    return [run.energy_j for run in runs]


if __name__ == "__main__":
    columns = list(zip(*on_all_cores(energies_j, maps_from_arguments(__doc__, 50)), strict=True))
    for name, column in zip(CASES, columns, strict=True):
        change = interval(percent_more(columns[0], column), 2)
        print(f"{name:26} {interval([j / 1000 for j in column])} kJ; tour against it: {change}%")

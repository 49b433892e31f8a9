"""What knowing the wind is worth to `tour`: its energy with `wind_source: estimate` over `none`."""

from functools import partial
from typing import Any

import numpy as np
from paired import interval, on_all_cores, seed_options, seeds_of

from uav_router.mission.random_map import random_mission
from uav_router.mission.wind_file import read_wind
from uav_router.sim.simulator import simulate

# The field's width and height, its goals and its vehicles.
MAPS = {"1 km legs": (2000, 2000, 5, 1), "150 m legs": (1040, 600, 30, 4)}
BATTERY_WH = 300  # so that both sides visit every goal


def winds(file: str | None) -> dict[str, dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {"Calm": {}}
    for speed in (2, 4, 6, 8, 9):
        found[f"Steady {speed} m/s"] = {"wind": {"speed": speed}}
    found["6 m/s, gusts of 1.5"] = {"wind": {"speed": 6}, "gusts": 1.5}
    for speed in (4, 8):
        found[f"The paper's pattern at {speed} m/s"] = {
            "wind": {"pattern": "paper", "speed": speed}
        }
    if file:
        samples = read_wind(file)
        mean = np.hypot(*np.array(samples)[:, 1:].T).mean()
        found[f"Measured, {mean:.1f} m/s on average"] = {"wind": {"samples": samples}}
    return found


def ratio(airframe: str, top: float, field: tuple[int, ...], world: dict, seed: int) -> float:
    energies_j = []
    for source in ("estimate", "none"):
        keys = {"max_speed": top, "simulation": world, "tuning": {"wind_source": source}}
        mission = random_mission(seed, *field, airframe=airframe, **keys)
        fleet = tuple(v.model_copy(update={"battery_wh": BATTERY_WH}) for v in mission.vehicles)
        run = simulate(mission.model_copy(update={"vehicles": fleet}))
        assert run.complete, (airframe, top, field, seed, source)
        energies_j.append(run.energy_j)
    return energies_j[0] / energies_j[1]


if __name__ == "__main__":
    parser = seed_options(__doc__, 20)
    parser.add_argument("--wind", metavar="FILE", help="a measured wind, as a wind file")
    args = parser.parse_args()
    settings = [
        ("m100", 20, "1 km legs"),
        ("m100", 12, "1 km legs"),
        ("m100", 20, "150 m legs"),
        ("x500", 15, "1 km legs"),
    ]
    print("| Wind |", " | ".join(f"`{a}`, {top} m/s, {legs}" for a, top, legs in settings), "|")
    print(f"|{'---|' * (len(settings) + 1)}")
    for name, world in winds(args.wind).items():
        cells = []
        for airframe, top, legs in settings:
            ratios = on_all_cores(partial(ratio, airframe, top, MAPS[legs], world), seeds_of(args))
            cells.append(f"{interval(ratios, 3)} ({max(ratios):.3f})")
        print(f"| {name} | {' | '.join(cells)} |", flush=True)

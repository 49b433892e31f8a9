"""What the strategies use with a user's airframe, on paired random maps in wind.

python benchmarks/calibrated_savings.py AIRFRAME.yaml
"""

import argparse

from uav_router.mission.random_map import random_mission
from uav_router.sim.simulator import simulate
from uav_router.sim.study.statistics import mean_of, saving_of
from uav_router.vehicle.airframe_file import load_airframe

STRATEGIES = ("greedy", "paper", "tour")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("airframe", help="a bundled one, or a file from `uav-router calibrate`")
    parser.add_argument("--maps", type=int, default=20)
    parser.add_argument("--wind", type=float, default=6, help="m/s, in the paper's pattern")
    args = parser.parse_args()
    fields = {
        "airframe": "calibrated",
        "airframes": {"calibrated": load_airframe(args.airframe)},
        "max_wind": args.wind,
        "finish": "home",
        "simulation": {"wind": {"pattern": "paper", "speed": args.wind}},
    }
    print(
        "| Strategy | Modelled energy | Saved against `greedy` | Duration | Launched | Complete |"
    )
    print("|---|---|---|---|---|---|")
    energies_kj: dict[str, list[float]] = {}
    for strategy in STRATEGIES:
        runs = [
            simulate(random_mission(seed, 1040, 600, 30, 4, strategy=strategy, **fields))
            for seed in range(args.maps)
        ]
        energies_kj[strategy] = [run.energy_j / 1000 for run in runs]
        energy = mean_of(energies_kj[strategy])
        saving = saving_of(energies_kj[strategy], energies_kj["greedy"])
        launched = [sum(vehicle.energy_j > 0 for vehicle in run.vehicles) for run in runs]
        print(
            f"| `{strategy}` | {energy.mean:.0f} ± {energy.margin:.0f} kJ "
            f"| {saving.mean:.1%} ± {saving.margin:.1%} "
            f"| {mean_of([run.duration_s for run in runs]).mean:.0f} s "
            f"| {mean_of(launched).mean:.1f} "
            f"| {sum(run.complete for run in runs)} of {len(runs)} |",
            flush=True,
        )


if __name__ == "__main__":
    main()

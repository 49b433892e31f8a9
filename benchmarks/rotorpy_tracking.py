"""Whether the strategies keep their order and margins when RotorPy flies their trajectories.

Each mission is flown in the built-in simulator. RotorPy's vehicle, controller and aerodynamics
then follow every setpoint that the pilots gave, in the same wind.
"""

import argparse
from collections.abc import Callable
from itertools import groupby
from typing import NamedTuple

import numpy as np
from rotorpy_vehicle import RotorPyVehicle, hummingbird_airframe

from uav_router.mission.model import Mission
from uav_router.mission.random_map import paper_mission, random_mission
from uav_router.onboard.link import Command, LinkMode
from uav_router.sim.body import Body
from uav_router.sim.simulator import Simulator

STRATEGIES = ("greedy", "paper", "tour")
# RotorPy's defaults at 200 Hz take nearly four times as long.
STEP_S = 0.01
INTEGRATOR = {"method": "RK23", "first_step": STEP_S}

VEHICLE = {"airframe": "hummingbird", "airframes": {"hummingbird": hummingbird_airframe()}}
WINDY = {"max_speed": 8, "max_wind": 6, "simulation": {"wind": {"pattern": "paper", "speed": 6}}}
SETTINGS: dict[str, Callable[[int, str], Mission]] = {
    "paper": lambda seed, strategy: paper_mission(seed, strategy=strategy, **VEHICLE),
    "windy": lambda seed, strategy: random_mission(
        seed, 260, 150, 30, 4, strategy=strategy, altitude=10, **VEHICLE, **WINDY
    ),
}


class Tick(NamedTuple):
    command: Command
    seconds: float
    wind: tuple[float, float]
    energy_j: float  # the built-in vehicle's


class Result(NamedTuple):
    built_in_j: float
    rotorpy_j: float
    farthest_m: float  # RotorPy's vehicle from its setpoint


def watch(body: Body) -> list[Tick]:
    """A list that fills as the body flies."""
    ticks: list[Tick] = []
    write, advance, latest = body.write, body.advance, Command(LinkMode.IDLE)

    def watched_write(now: float, command: Command) -> None:
        nonlocal latest
        latest = command
        write(now, command)

    def watched_advance(dt: float, wind: tuple[float, float]) -> None:
        before_j = body.sample().used_j
        advance(dt, wind)
        ticks.append(Tick(latest, dt, wind, body.sample().used_j - before_j))

    body.write, body.advance = watched_write, watched_advance
    return ticks


def track(ticks: list[Tick]) -> Result:
    """One unbroken flight. A setpoint is carried forward until the next, as ours does."""
    vehicle, farthest_m = RotorPyVehicle(ticks[0].command.position, STEP_S, **INTEGRATOR), 0.0
    for command, seconds, wind, _ in ticks:
        p, v, a = np.array([command.position, command.velocity, command.acceleration], dtype=float)
        farthest_m = max(farthest_m, float(np.linalg.norm(vehicle.position - p)))
        for t in np.arange(round(seconds / STEP_S)) * STEP_S:
            vehicle.step(p + v * t + a * t * t / 2, v + a * t, a, wind)
    return Result(sum(tick.energy_j for tick in ticks), vehicle.energy_j, farthest_m)


def fly_in_both(mission: Mission) -> Result:
    """The autopilot's own touchdown has no setpoints, and is left out on both sides."""
    simulator = Simulator(mission)
    watched = [watch(aircraft.body) for aircraft in simulator.fleet]
    if not simulator.run().complete:
        raise SystemExit(f"{mission.strategy} left goals on map {mission.seed}")
    flights = np.array(
        [
            track(list(stretch))
            for ticks in watched
            for mode, stretch in groupby(ticks, key=lambda tick: tick.command.mode)
            if mode == LinkMode.FLY
        ]
    )
    return Result(flights[:, 0].sum(), flights[:, 1].sum(), flights[:, 2].max())


def report(setting: str, maps: int) -> None:
    results = np.zeros((maps, len(STRATEGIES), len(Result._fields)))
    for seed in range(maps):
        for i, strategy in enumerate(STRATEGIES):
            results[seed, i] = result = fly_in_both(SETTINGS[setting](seed, strategy))
            print(
                f"{setting}, map {seed}, {strategy}: {result.built_in_j:.0f} J built-in, "
                f"{result.rotorpy_j:.0f} J RotorPy, {result.farthest_m:.2f} m off at most",
                flush=True,
            )
    energies_j = results[..., :2]
    means_j = energies_j.mean(axis=0)
    print("\n| Strategy | Built-in | Saved | RotorPy | Saved | Farthest from setpoint |")
    print("|---|---|---|---|---|---|")
    for i, strategy in enumerate(STRATEGIES):
        ours, theirs = (
            f"{means_j[i, k] / 1000:.1f} kJ | {1 - means_j[i, k] / means_j[0, k]:.1%}"
            for k in range(2)
        )
        print(f"| `{strategy}` | {ours} | {theirs} | {results[:, i, 2].max():.2f} m |")
    ranks = energies_j.argsort(axis=1)
    savings = 1 - energies_j / energies_j[:, :1]
    print(
        f"\nThe order is the same on {(ranks[..., 0] == ranks[..., 1]).all(axis=1).sum()} of "
        f"{maps} maps. On one map, a saving moves by at most "
        f"{100 * np.abs(savings[..., 0] - savings[..., 1]).max():.1f} points.\n"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("setting", choices=SETTINGS)
    parser.add_argument("--maps", type=int, default=3, help="each takes about two minutes")
    args = parser.parse_args()
    report(args.setting, args.maps)


if __name__ == "__main__":
    main()

"""What close pads cost eight vehicles, and whether five at one height finish through faults."""

import random

from paired import interval, maps_from_arguments, on_all_cores

from uav_router.mission.model import Mission
from uav_router.report.run import Run
from uav_router.sim.guarantees import breaches
from uav_router.sim.simulator import simulate


def fly(seed: int, pads: list[tuple[float, float]], faults: list[dict], **goal: float) -> Run:
    draw = random.Random(seed)
    places = [(draw.uniform(-250, 250), draw.uniform(40, 340)) for _ in range(40)]
    mission = {
        "area": [(-290, -60), (290, -60), (290, 380), (-290, 380)],
        "goals": [
            {"id": f"g{n}", "x": x, "y": y, "dwell": 5, **goal} for n, (x, y) in enumerate(places)
        ],
        "vehicles": [{"id": f"uav{n}", "x": x, "y": y} for n, (x, y) in enumerate(pads, 1)],
        "objective": "time",
        "seed": seed,
        "simulation": {"faults": faults},
    }
    run = simulate(Mission.model_validate(mission))
    assert run.complete and not breaches(run), (seed, pads, faults)
    return run


def eight(seed: int) -> list[float]:
    grids = ([(gap * (n % 4), -gap * (n // 4)) for n in range(8)] for gap in (11, 2.5))
    return [fly(seed, pads, []).duration_s for pads in grids]


def five(seed: int) -> list[float]:
    draw, pads = random.Random(f"faults {seed}"), [((3, 11)[seed % 2] * n, 0) for n in range(5)]
    faults = [
        {"loss": 0.4},
        {"at": 20, "until": 80, "split": [["uav1", "uav2"]]},
        {"at": draw.uniform(10, 100), "lose": f"uav{draw.randint(1, 5)}"},
    ]
    return [fly(seed, pads, some, height=30).duration_s for some in ([], faults)]


if __name__ == "__main__":
    seeds = maps_from_arguments(__doc__, 10)
    wide, close = zip(*on_all_cores(eight, seeds), strict=True)
    ratios = [b / a for a, b in zip(wide, close, strict=True)]
    print(f"eight, 11 m apart: {interval(wide)} s; 2.5 m apart: {interval(close)} s")
    print(
        f"  {sum(ratios) / len(ratios):.2f} times as long, and {max(ratios):.2f} at worst",
        flush=True,
    )
    healthy, faulty = zip(*on_all_cores(five, seeds), strict=True)
    print(
        f"five at one height: {interval(healthy)} s;",
        f"with faults {min(faulty):.0f} to {max(faulty):.0f} s",
    )

"""What faults cost `tour`: 4 x500s, 30 goals, 500 x 300 m, a deadline that needs several."""

from paired import interval, maps_from_arguments, on_all_cores, percent_more

from uav_router.mission.random_map import random_mission
from uav_router.report.run import Run
from uav_router.sim.simulator import simulate

AT_S = 30
HALVES = [["uav1", "uav2"], ["uav3", "uav4"]]
WIND = {"pattern": "paper", "speed": 4}


def fly(seed: int, faults: list[dict], goals: int = 30, vehicles: int = 4) -> Run:
    world = {"wind": WIND, "faults": faults}
    run = simulate(random_mission(seed, 500, 300, goals, vehicles, deadline=150, simulation=world))
    assert run.complete
    return run


def takeover_s(run: Run, lost: int) -> float:
    """From the loss until every goal that it held is on another route, or visited."""
    held = [change.route for change in run.routes if change.vehicle == lost][-1]
    taken = [(c.t, goal) for c in run.routes if c.vehicle != lost for goal in c.route]
    return max(min(t for t, other in taken if other == goal and t >= AT_S) for goal in held) - AT_S


def measure(seed: int) -> tuple[dict[str, tuple[float, int]], float]:
    healthy = fly(seed, [])
    busiest = max(range(4), key=lambda vehicle: healthy.vehicles[vehicle].visits)
    cases = {
        "30% loss, 0.2 s delay": {"loss": 0.3, "delay": 0.2},
        "50% loss, 0.5 s delay": {"loss": 0.5, "delay": 0.5},
        "a 20 s split in halves": {"at": AT_S, "until": AT_S + 20, "split": HALVES},
        "a split in halves for good": {"at": AT_S, "split": HALVES},
        "the busiest vehicle lost": {"at": AT_S, "lose": f"uav{busiest + 1}"},
    }
    runs = {"none": healthy} | {name: fly(seed, [fault]) for name, fault in cases.items()}
    figures = {name: (run.energy_j, run.repeat_visits) for name, run in runs.items()}
    return figures, takeover_s(runs["the busiest vehicle lost"], busiest)


if __name__ == "__main__":
    results, takeovers = zip(*on_all_cores(measure, maps_from_arguments(__doc__, 20)), strict=True)
    for name in results[0]:
        energies, repeats = zip(*(result[name] for result in results), strict=True)
        extra = percent_more(energies, [result["none"][0] for result in results])
        print(f"{name:28} energy {interval(extra)}% more, repeated visits {interval(repeats)}")
    print(f"goals taken over after {interval(takeovers)} s, at worst {max(takeovers):.1f} s")
    for name, faults in (("healthy", []), ("30% loss", [{"loss": 0.3}])):
        run = fly(0, faults, goals=100, vehicles=8)
        most = max(vehicle.radio_bytes or 0 for vehicle in run.vehicles) / run.duration_s
        print(f"8 vehicles, 100 goals, {name}: the busiest sends {most / 1000:.1f} kB/s")

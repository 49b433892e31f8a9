"""CPU time and memory of a square survey of 100 hectares at 20 m spacing, for 6 vehicles.

Planning is loading the mission, and the whole team's work until every vehicle has its route.
"""

import json
import resource
import tempfile
import time
from pathlib import Path

from uav_router import load_mission, simulate
from uav_router.mission.random_map import random_mission

FIELD = [(0, 0), (1000, 0), (1000, 1000), (0, 1000)]
MISSION = {
    "goals": [{"id": "field", "survey": FIELD, "spacing": 20, "height": 60, "photo_every": 15}],
    "vehicles": [{"battery_wh": 150}] * 6,
    "objective": "time",
    "simulation": {"wind": {"speed": 5, "from": 250}},
}

if __name__ == "__main__":
    simulate(random_mission(0, 100, 100, 3, 1))  # compiles the dynamics
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "field.json")).write_text(json.dumps(MISSION))
        began, cpu_at = time.process_time(), {}
        run = simulate(
            load_mission(file),
            progress=lambda t, *_: cpu_at.update({t: time.process_time() - began}),
        )
    simulated_s = time.process_time() - began
    routed_at = max({r.vehicle: r.t for r in run.routes[::-1] if r.route}.values())
    planned_s = next(cpu_s for t, cpu_s in cpu_at.items() if t > routed_at)
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"planned in {planned_s:.1f} s of CPU, {routed_at:.1f} s after the start")
    print(f"{run.duration_s:.0f} s of flight in {simulated_s:.0f} s of CPU and {peak_mb:.0f} MB")
    print(f"{run.goals[0].covered:.2%} covered, {len(run.photos)} photos")

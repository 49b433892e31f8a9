"""Flies seeded missions with random faults, and checks the five guarantees on the true tracks.

From --first-seed 5000 on, the missions have lines, photos and battery changes too.
"""

import re
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from paired import maps_from_arguments

from uav_router.sim.guarantees import breaches
from uav_router.sim.random_faults import fly_with_faults

PARTICULARS = r"(each of )?uav\d+,? |[\d.]+ m ?|;.*"  # so that like reasons are counted together


def check(seed: int) -> tuple[list[str], Counter[str]]:
    try:
        run = fly_with_faults(seed)
    except Exception as error:  # a crash is a finding too, and the other seeds still count
        return [f"crash: {error!r}"], Counter()
    tally = Counter(
        goals=len(run.goals),
        left=len(run.goals_left),
        repeated=run.repeat_visits,
        lost=sum(vehicle.lost_at_s is not None for vehicle in run.vehicles),
        took_air_without_consent=sum(event.kind == "forced" for event in run.events),
    )
    tally.update(f"left: {re.sub(PARTICULARS, '', goal.reason)}" for goal in run.goals_left)
    return [f"{breach.guarantee}: {breach.text}" for breach in breaches(run)], tally


if __name__ == "__main__":
    seeds, failed, totals = maps_from_arguments(__doc__, 5000), 0, Counter()
    with ProcessPoolExecutor() as pool:
        for seed, (found, tally) in zip(seeds, pool.map(check, seeds), strict=True):
            totals += tally
            failed += bool(found)
            if found or seed % 100 == 99:
                print(f"seed {seed}:", "; ".join(found) or f"{failed} failed so far", flush=True)
    print(f"{failed} of {len(seeds)} missions breached a guarantee")
    print(*(f"{count:7} {name}" for name, count in totals.most_common()), sep="\n")
    sys.exit(bool(failed))

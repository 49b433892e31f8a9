"""Flies seeded missions with random faults, and checks the five guarantees on the true tracks.

From --first-seed 5000 on, the missions have lines, photos and battery changes too.
"""

import re
import sys
from collections import Counter

from paired import seed_options, seeds_of

from uav_router.errors import InputError
from uav_router.sim.guarantees import breaches
from uav_router.sim.random_faults import fly_with_faults
from uav_router.sim.study.cluster import workers_for

PARTICULARS = r"(each of )?uav\d+,? |[\d.]+ m ?|;.*"  # so that like reasons are counted together


def check(seed: int) -> tuple[list[str], Counter[str]]:
    run = fly_with_faults(seed)
    tally = Counter(
        goals=len(run.goals),
        left=len(run.goals_left),
        repeated=run.repeat_visits,
        lost=sum(vehicle.lost_at_s is not None for vehicle in run.vehicles),
        took_air_without_consent=sum(event.kind == "forced" for event in run.events),
    )
    tally.update(f"left: {re.sub(PARTICULARS, '', goal.reason)}" for goal in run.goals_left)
    return [f"{breach.guarantee}: {breach.text}" for breach in breaches(run)], tally


def main() -> int:
    parser = seed_options(__doc__, 5000)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="fly on a Dask cluster")
    args = parser.parse_args()
    seeds, failed, totals = seeds_of(args), 0, Counter()
    for count, (seed, result) in enumerate(workers_for(args.scheduler).each(check, seeds), 1):
        # A crash is a finding too, and the other seeds still count.
        found, tally = ([f"crash: {result!r}"], {}) if isinstance(result, Exception) else result
        totals.update(tally)
        failed += bool(found)
        if found:
            print(f"seed {seed}:", "; ".join(found), flush=True)
        if count % 100 == 0:
            print(f"{count} flown, and {failed} failed", file=sys.stderr, flush=True)
    print(f"{failed} of {len(seeds)} missions breached a guarantee")
    for name in sorted(totals, key=lambda name: (-totals[name], name)):
        print(f"{totals[name]:7} {name}")
    return int(failed > 0)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except InputError as error:
        sys.exit(f"error: {error}")

"""From single runs to each experiment's figures."""

from collections.abc import Mapping
from dataclasses import dataclass

from uav_router.sim.study.experiments import Entry, Experiment
from uav_router.sim.study.journal import Outcome, Trial
from uav_router.sim.study.statistics import Interval, mean_of, saving_of


@dataclass(frozen=True)
class Result:
    entry: Entry
    maps: int
    incomplete: int  # runs that left goals
    energy_j: Interval
    distance_m: Interval
    duration_s: Interval
    baseline_j: Interval
    pairs: int  # maps behind the saving
    saving: Interval


def results_of(experiment: Experiment, outcomes: Mapping[Trial, Outcome]) -> list[Result]:
    """A result for each entry of the experiment.

    Only seeds that all of its cells have flown are used, so that an unfinished study compares
    fairly.
    """
    cells = experiment.cells
    seeds = [
        seed
        for seed in sorted({seed for _, seed in outcomes})
        if all((cell, seed) in outcomes for cell in cells)
    ]
    results = []
    for entry in experiment.entries if seeds else ():
        runs = [outcomes[entry.cell, seed] for seed in seeds]
        baselines = [outcomes[entry.baseline, seed] for seed in seeds]
        # Compare only runs that left equally many goals, since skipping goals is not a saving.
        pairs = [
            (a, b) for a, b in zip(runs, baselines, strict=True) if a.goals_left == b.goals_left
        ]
        results.append(
            Result(
                entry,
                maps=len(seeds),
                incomplete=sum(run.goals_left > 0 for run in runs),
                energy_j=mean_of([run.energy_j for run in runs]),
                distance_m=mean_of([run.distance_m for run in runs]),
                duration_s=mean_of([run.duration_s for run in runs]),
                baseline_j=mean_of([run.energy_j for run in baselines]),
                pairs=len(pairs),
                saving=saving_of([a.energy_j for a, _ in pairs], [b.energy_j for _, b in pairs]),
            )
        )
    return results

"""Runs a study: simulates the trials that its journal lacks, then writes the results."""

import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from uav_router.errors import InputError
from uav_router.files.atomic import write_atomically
from uav_router.files.wording import counted
from uav_router.sim.study.experiments import Experiment
from uav_router.sim.study.journal import Outcome, Trial, open_journal
from uav_router.sim.study.plots import save_plot
from uav_router.sim.study.results import results_of
from uav_router.sim.study.setting import Setting
from uav_router.sim.study.tables import results_csv, results_markdown
from uav_router.sim.study.workers import Workers


@dataclass
class Tally:
    wanted: int
    resumed: int  # found in the journal
    flown: int = 0
    failures: list[tuple[Trial, BaseException]] = field(default_factory=list)
    interrupted: bool = False
    incomplete: int = 0  # runs that left goals
    markdown: str = ""  # empty until some experiment has flown all its cells for one seed


def trials_of(experiments: Sequence[Experiment], maps: int | None, first_seed: int) -> list[Trial]:
    """The experiments' trials without repeats.

    They are sorted by seed, so that a study that is cut short still has runs of every cell.
    """
    trials = dict.fromkeys(
        (cell, first_seed + i)
        for experiment in experiments
        for cell in experiment.cells
        for i in range(maps or experiment.maps)
    )
    return sorted(trials, key=lambda trial: trial[1])


def fly(setting: Setting, trial: Trial) -> Outcome:
    from uav_router.sim.simulator import simulate  # imported late: only workers need numba

    started_s = time.thread_time()
    run = simulate(setting.mission_for(*trial))
    if run.interrupted:
        raise RuntimeError(f"the run had not ended by itself after {run.duration_s:.0f} s")
    return Outcome(
        energy_j=round(run.energy_j, 3),
        distance_m=round(run.distance_m, 3),
        duration_s=run.duration_s,
        goals_left=len(run.goals_left),
        repeat_visits=run.repeat_visits,
        cpu_s=round(time.thread_time() - started_s, 2),
    )


def run_study(
    setting: Setting,
    trials: Sequence[Trial],
    folder: Path,
    workers: Workers,
    progress: Callable[[Tally], None] = lambda tally: None,
) -> Tally:
    """Flies the missing trials and writes the results. After Ctrl-C, it writes those so far."""
    with open_journal(folder, setting) as journal:
        missing = [trial for trial in trials if trial not in journal.outcomes]
        if missing and journal.read_only:
            _write_results(setting, journal.outcomes, folder)
            raise InputError(
                f"{folder}: {counted(len(missing), 'run')} {'is' if len(missing) == 1 else 'are'} "
                "missing, and another version of uav_router flew the others. Runs are never "
                "mixed, so the results there cover the stored runs only; name another folder to "
                "fly the whole study"
            )
        tally = Tally(wanted=len(trials), resumed=len(trials) - len(missing))
        try:
            progress(tally)
            with closing(workers.each(partial(fly, setting), missing)) as endings:
                for trial, outcome in endings:
                    if isinstance(outcome, InputError):
                        raise outcome
                    if isinstance(outcome, Outcome):
                        journal.add(trial, outcome)
                        tally.flown += 1
                    else:
                        tally.failures.append((trial, outcome))
                    progress(tally)
        except KeyboardInterrupt:
            tally.interrupted = True
        outcomes = journal.outcomes
        tally.incomplete = sum(outcomes[t].goals_left > 0 for t in trials if t in outcomes)
        tally.markdown = _write_results(setting, outcomes, folder)
    return tally


def _write_results(setting: Setting, outcomes: Mapping[Trial, Outcome], folder: Path) -> str:
    """Writes the tables and plots, and returns the Markdown.

    They cover every run in the journal, so that a command for fewer experiments loses no earlier
    result.
    """
    findings = [
        (experiment, results)
        for experiment in setting.experiments()
        if (results := results_of(experiment, outcomes))
    ]
    if not findings:
        return ""
    markdown = results_markdown(findings, setting)
    write_atomically(folder / "results.csv", results_csv(findings))
    write_atomically(folder / "results.md", markdown)
    for experiment, results in findings:
        save_plot(experiment, results, folder / f"{experiment.name}.png")
    return markdown

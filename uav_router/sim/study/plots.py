"""One picture for each experiment: energy, and the saving, with 95% intervals."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from uav_router.sim.study.experiments import NEITHER, Experiment
from uav_router.sim.study.results import Result

_COLOURS = {
    "greedy": "#8a93a0",
    "paper": "#2a7de1",
    "tour": "#f08019",
    NEITHER: "#8a93a0",
    "paper, replanning": "#c850c0",
    "paper, redivision": "#12a074",
    "paper, both": "#2a7de1",
}


def save_plot(experiment: Experiment, results: Sequence[Result], path: Path) -> None:
    values = list(dict.fromkeys(result.entry.value for result in results))
    names = list(dict.fromkeys(result.entry.series for result in results))
    figure = Figure(figsize=(10, 4), dpi=110, layout="constrained")
    energy, saving = figure.subplots(1, 2)
    width = 0.8 / len(names)
    for i, name in enumerate(names):
        series = [result for result in results if result.entry.series == name]
        places = np.arange(len(values)) + (i - (len(names) - 1) / 2) * width
        mean, margin = np.array([result.energy_j for result in series]).T / 1000
        bars = {"elinewidth": 1, "capsize": 2}
        energy.bar(
            places, mean, width, yerr=margin, error_kw=bars, color=_COLOURS[name], label=name
        )
        if name != experiment.baseline:
            mean, margin = np.array([result.saving for result in series]).T * 100
            saving.errorbar(places, mean, margin, fmt="o", ms=5, capsize=3, color=_COLOURS[name])
    saving.axhline(0, color="#626d7d", linewidth=1)
    energy.set_ylabel("Modelled energy, kJ")
    saving.set_ylabel(f"Saved against {experiment.baseline}, %")
    for axes in (energy, saving):
        axes.set_xticks(range(len(values)), values)
        axes.set(xlabel=experiment.axis, xlim=(-0.6, len(values) - 0.4), axisbelow=True)
        axes.grid(axis="y", color="#e1e5eb")
        axes.spines[["top", "right"]].set_visible(False)
    left = "; some runs left goals" if any(result.incomplete for result in results) else ""
    figure.suptitle(f"{experiment.title} (n = {results[0].maps}, 95% intervals{left})")
    figure.legend(loc="outside lower center", ncols=len(names), frameon=False)
    figure.savefig(path)

"""A study's results as CSV, and as Markdown with the paper's figures beside them."""

import csv
import io
import math
from collections.abc import Sequence

from uav_router.sim.study.experiments import Experiment
from uav_router.sim.study.results import Result
from uav_router.sim.study.setting import Setting
from uav_router.sim.study.statistics import Interval

Findings = Sequence[tuple[Experiment, Sequence[Result]]]

_COLUMNS = (
    *("experiment", "value", "series", "maps", "incomplete"),
    *("energy_j", "energy_ci95_j", "distance_m", "distance_ci95_m"),
    *("duration_s", "duration_ci95_s", "baseline", "pairs", "saving_pct", "saving_ci95_pct"),
)


def results_csv(findings: Findings) -> str:
    def cells(interval: Interval, factor: float = 1) -> list[str]:
        return ["" if math.isnan(number) else f"{factor * number:.3f}" for number in interval]

    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(_COLUMNS)
    for experiment, results in findings:
        for result in results:
            entry = result.entry
            writer.writerow(
                [
                    *(experiment.name, entry.value, entry.series, result.maps, result.incomplete),
                    *cells(result.energy_j),
                    *cells(result.distance_m),
                    *cells(result.duration_s),
                    *(experiment.baseline, result.pairs),
                    *cells(result.saving, 100),
                ]
            )
    return out.getvalue()


def results_markdown(findings: Findings, setting: Setting) -> str:
    source = setting.mission.tuning.wind_source if setting.mission else "estimate"
    wind = {
        "estimate": "estimate the wind",
        "supplied": "are told the true wind",
        "none": "plan as if in still air",
    }["supplied" if setting.true_wind else source]
    parts = [
        f"Modelled energy, and the share of it saved, with 95% intervals. Vehicles {wind}. "
        f"Seeds start at {setting.first_seed}."
    ]
    for experiment, results in findings:
        count = results[0].maps
        noun = ("seed" if setting.mission else "map") + ("" if count == 1 else "s")
        parts += [f"### {experiment.title} ({count} {noun})", _table(experiment, results)]
        if incomplete := [result for result in results if result.incomplete]:
            counts = "; ".join(
                f"{r.incomplete} of {r.entry.series} ({r.entry.value})" for r in incomplete
            )
            parts.append(
                f"Runs that left goals: {counts}. A saving counts only the pairs of runs that "
                "left equally many."
            )
        if experiment.finding:
            parts.append(f"The paper finds: {experiment.finding}")
    return "\n\n".join(parts) + "\n"


def _table(experiment: Experiment, results: Sequence[Result]) -> str:
    header = [experiment.axis, f"{experiment.baseline}, J"]
    rows: dict[str, list[str]] = {}
    for result in results:
        entry = result.entry
        row = rows.setdefault(entry.value, [entry.value, _joules(result.baseline_j)])
        if entry.series == experiment.baseline:
            continue
        columns = {f"{entry.series} saves": _percent(result)}
        if experiment.published and entry.series == "paper":
            columns["Published"] = experiment.published.get(entry.value, "")
        row += columns.values()
        header += [name for name in columns if name not in header]
    return _aligned([header, *rows.values()])


def _joules(energy_j: Interval) -> str:
    margin = "" if math.isnan(energy_j.margin) else f" ± {energy_j.margin:,.0f}"
    return f"{energy_j.mean:,.0f}{margin}"


def _percent(result: Result) -> str:
    mean, margin = result.saving
    if result.entry.cell == result.entry.baseline:
        return "baseline"
    if math.isnan(mean):
        return "no pairs"
    return f"{100 * mean:.1f}" + ("%" if math.isnan(margin) else f" ± {100 * margin:.1f}%")


def _aligned(rows: list[list[str]]) -> str:
    """A Markdown table with padded columns, so that it reads well in a terminal too."""
    widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
    rule = ["-" * (width - 1) + ":" for width in widths]
    return "\n".join(
        "| " + " | ".join(map(str.rjust, row, widths)) + " |" for row in [rows[0], rule, *rows[1:]]
    )

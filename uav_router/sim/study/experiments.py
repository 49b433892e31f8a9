"""The experiments of the paper's evaluation, and those that fit a user's own mission."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from uav_router.mission.model import Mission, Strategy


@dataclass(frozen=True)
class Cell:
    """One combination of parameters, flown once with each seed. Equal cells share their runs."""

    strategy: Strategy
    redivision_s: float
    online_replanning: bool
    goals: int
    vehicles: int
    width_m: float | None = None  # these three are None for a user's own mission
    height_m: float | None = None
    wind_m_s: float | None = None


@dataclass(frozen=True)
class Entry:
    """A cell's place in an experiment, and the cell that its saving is measured against."""

    value: str  # on the experiment's axis
    series: str
    cell: Cell
    baseline: Cell


@dataclass(frozen=True)
class Experiment:
    name: str
    title: str
    axis: str
    baseline: str
    entries: tuple[Entry, ...]
    maps: int = 30
    finding: str = ""  # what the paper concludes
    # The saving that the paper reports for the `paper` strategy, by `Entry.value`.
    published: Mapping[str, str] = field(default_factory=dict)

    @property
    def cells(self) -> list[Cell]:
        return list(dict.fromkeys(entry.cell for entry in self.entries))


NEITHER = "paper, neither"
_PAPER = Cell("paper", 10, True, goals=30, vehicles=4, width_m=52, height_m=30, wind_m_s=2)
_PERIODS_S = (10, 20, 40, 60, 80, 0)


def _strategies(points: Mapping[str, Cell]) -> tuple[Entry, ...]:
    strategies: tuple[Strategy, ...] = ("greedy", "paper", "tour")
    return tuple(
        Entry(value, name, replace(cell, strategy=name), replace(cell, strategy="greedy"))
        for value, cell in points.items()
        for name in strategies
    )


def _cases(points: Mapping[str, Cell]) -> tuple[Entry, ...]:
    entries = []
    for value, cell in points.items():
        both = replace(cell, redivision_s=cell.redivision_s or 10, online_replanning=True)
        cases = {
            NEITHER: replace(both, redivision_s=0, online_replanning=False),
            "paper, replanning": replace(both, redivision_s=0),
            "paper, redivision": replace(both, online_replanning=False),
            "paper, both": both,
            "tour": replace(cell, strategy="tour"),
        }
        entries += [Entry(value, name, case, cases[NEITHER]) for name, case in cases.items()]
    return tuple(entries)


def _period(cell: Cell) -> Experiment:
    strategies: tuple[Strategy, ...] = ("paper", "tour")
    entries = tuple(
        Entry(
            f"{period_s}" if period_s else "once",
            name,
            replace(cell, strategy=name, redivision_s=period_s),
            replace(cell, redivision_s=80),
        )
        for period_s in _PERIODS_S
        for name in strategies
    )
    return Experiment("period", "By redivision period", "Period, s", "paper at 80 s", entries)


def paper_experiments() -> list[Experiment]:
    goals = {f"{count}": replace(_PAPER, goals=count) for count in (10, 20, 30, 40, 50)}
    areas = {
        f"{width} x {height}": replace(_PAPER, width_m=width, height_m=height)
        for width, height in ((52, 30), (78, 45), (104, 60))
    }
    winds = {f"{speed}": replace(_PAPER, wind_m_s=speed) for speed in (2, 8)}
    teams = {f"{count}": replace(_PAPER, vehicles=count) for count in range(1, 9)}
    crowded = {value: cell for value, cell in goals.items() if cell.goals >= 30}
    return [
        Experiment(
            "greedy-goals",
            "Against greedy, by goals",
            "Goals",
            "greedy",
            _strategies(crowded),
            maps=100,
            finding="The saving is almost 24% on average, and drops a little as goals are added.",
            published=dict.fromkeys(crowded, "almost 24% (mean of the three)"),
        ),
        Experiment(
            "greedy-area",
            "Against greedy, by area",
            "Area, m",
            "greedy",
            _strategies(areas),
            maps=100,
            finding="The saving is about 26% on every area.",
            published=dict.fromkeys(areas, "about 26%"),
        ),
        replace(
            _period(_PAPER),
            finding="Energy grows with the period, towards that of dividing once.",
            published={"10": "13%"},
        ),
        Experiment(
            "cases-wind",
            "Redivision and online replanning, by wind",
            "Wind, m/s",
            NEITHER,
            _cases(winds),
            finding="High wind costs more. Redivision always helps on average. Replanning gains "
            "nothing in low wind, and may gain or lose in high wind.",
        ),
        Experiment(
            "cases-goals",
            "Redivision and online replanning, by goals",
            "Goals",
            NEITHER,
            _cases(goals),
            finding="Redivision gains little with few goals, and more as goals are added.",
        ),
        Experiment(
            "cases-vehicles",
            "Redivision and online replanning, by vehicles",
            "Vehicles",
            NEITHER,
            _cases(teams),
            finding="Redivision gains little in a small team, more in a larger one, and less "
            "again in the largest.",
        ),
    ]


def mission_experiments(mission: Mission) -> list[Experiment]:
    cell = Cell(
        "paper",
        mission.redivision,
        mission.tuning.online_replanning,
        len(mission.goals),
        len(mission.vehicles),
    )
    own = {"as given": cell}
    return [
        Experiment("strategies", "The three strategies", "Mission", "greedy", _strategies(own)),
        _period(cell),
        Experiment("cases", "Redivision and online replanning", "Mission", NEITHER, _cases(own)),
    ]

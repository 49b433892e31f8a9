import csv
from collections import Counter

import pytest

from uav_router.mission.random_map import random_mission
from uav_router.sim.study.campaign import trials_of
from uav_router.sim.study.journal import Outcome
from uav_router.sim.study.results import results_of
from uav_router.sim.study.setting import Setting
from uav_router.sim.study.tables import results_csv, results_markdown

EXPERIMENTS = {experiment.name: experiment for experiment in Setting().experiments()}


def test_a_run_that_cells_share_is_flown_once():
    trials = trials_of(list(EXPERIMENTS.values()), None, 0)
    # Against greedy: 5 settings of 3 strategies. Period: 5 more periods of 2 strategies. Cases: 13
    # settings of 5 series, less 6 cells from the former and 1 from the latter.
    assert Counter(Counter(cell for cell, _ in trials).values()) == {100: 15, 30: 10 + 65 - 7}
    assert len(set(trials)) == len(trials)


@pytest.mark.parametrize("experiment", EXPERIMENTS.values(), ids=EXPERIMENTS)
def test_a_pair_flies_one_map_in_one_wind(experiment):
    method = {"strategy": True, "redivision": True, "tuning": {"online_replanning"}}
    for entry in experiment.entries:
        assert entry.baseline in experiment.cells
        ours, theirs = (Setting().mission_for(cell, 7) for cell in (entry.cell, entry.baseline))
        assert ours.model_dump(exclude=method) == theirs.model_dump(exclude=method)
        assert ours.goals != Setting().mission_for(entry.cell, 8).goals


def test_the_four_cases_reach_the_mission():
    entries = [entry for entry in EXPERIMENTS["cases-wind"].entries if entry.value == "8"]
    missions = {entry.series: Setting().mission_for(entry.cell, 0) for entry in entries}
    assert {name: (m.redivision, m.tuning.online_replanning) for name, m in missions.items()} == {
        "paper, neither": (0, False),
        "paper, replanning": (0, True),
        "paper, redivision": (10, False),
        "paper, both": (10, True),
        "tour": (10, True),
    }
    assert {mission.simulation.wind.speed for mission in missions.values()} == {8}


def test_a_users_mission_keeps_its_map_and_its_tuning():
    own = random_mission(0, 90, 90, 5, 2, redivision=25, tuning={"alpha": 7})
    setting = Setting(own, true_wind=True)
    flown = setting.mission_for(setting.experiments()[0].cells[0], 4)
    assert (flown.goals, flown.redivision, flown.tuning.alpha) == (own.goals, 25, 7)
    assert (flown.strategy, flown.seed, flown.tuning.wind_source) == ("greedy", 4, "supplied")


def made_up_outcomes():
    """On 3 maps, paper takes 75% of greedy's energy and tour 60%."""
    share = {"greedy": 1, "paper": 0.75, "tour": 0.6}
    return {
        (cell, seed): Outcome(share[cell.strategy] * 100 * (9 + seed), 1, 1, 0, 0, 0)
        for cell, seed in trials_of([EXPERIMENTS["greedy-area"]], 3, 0)
    }


def test_tables_set_our_savings_beside_the_papers():
    experiment = EXPERIMENTS["greedy-area"]
    findings = [(experiment, results_of(experiment, made_up_outcomes()))]
    lines = results_markdown(findings, Setting()).splitlines()
    table = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines if "|" in line]
    assert table[0] == ["Area, m", "greedy, J", "paper saves", "Published", "tour saves"]
    assert table[2] == ["52 x 30", "1,000 ± 248", "25.0 ± 0.0%", "about 26%", "40.0 ± 0.0%"]
    tour = list(csv.DictReader(results_csv(findings).splitlines()))[2]
    assert (tour["series"], tour["energy_j"], tour["saving_pct"]) == ("tour", "600.000", "40.000")


def test_leaving_goals_out_saves_nothing():
    experiment, outcomes = EXPERIMENTS["greedy-area"], made_up_outcomes()
    outcomes[experiment.cells[2], 1] = Outcome(5, 1, 1, goals_left=20, repeat_visits=0, cpu_s=0)
    results = results_of(experiment, outcomes)
    assert (results[2].incomplete, results[2].pairs) == (1, 2)
    assert results[2].saving.mean == pytest.approx(0.4)
    assert "left goals: 1 of tour (52 x 30)" in results_markdown([(experiment, results)], Setting())


def test_a_seed_counts_only_once_every_cell_has_flown_it():
    experiment, outcomes = EXPERIMENTS["greedy-area"], made_up_outcomes()
    del outcomes[experiment.cells[-1], 2]
    assert {result.maps for result in results_of(experiment, outcomes)} == {2}
    assert results_of(EXPERIMENTS["period"], outcomes) == []

import math
from functools import partial
from itertools import pairwise

import numpy as np
import pytest
from team.states import mission_of

from uav_router import InputError, load_mission
from uav_router.mission.edit import Edit, EditKind
from uav_router.mission.random_map import paper_mission, random_mission
from uav_router.onboard.predictor import Predictor
from uav_router.report.tracks import POWER, VX, VY, T, X, Y, Z
from uav_router.sim.guarantees import breaches
from uav_router.sim.simulator import Simulator, simulate

STRATEGIES = ("greedy", "paper", "tour")
PAIR = [(0, 0), (0, 30)]


def faulty(goals, pads, *faults, **fields):
    run = simulate(mission_of(goals, pads, altitude=5, simulation={"faults": faults}, **fields))
    assert breaches(run) == []
    return run


def test_each_strategy_beats_the_one_before_and_visits_each_goal_once():
    energy_j = dict.fromkeys(STRATEGIES, 0.0)
    for seed in range(4):
        for strategy in STRATEGIES:
            run = simulate(paper_mission(seed, strategy=strategy))
            assert run.complete and len(run.visits) == 30 and not breaches(run)
            energy_j[strategy] += run.energy_j
    assert energy_j["tour"] < 0.9 * energy_j["paper"] < 0.8 * energy_j["greedy"]


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_seed_repeats_its_run_exactly(strategy):
    world = {"gusts": 1, "faults": [{"loss": 0.3, "delay": 0.2}]}
    mission = random_mission(3, 100, 60, 8, 3, strategy=strategy, altitude=5, simulation=world)
    first, second = simulate(mission), simulate(mission)
    assert first.visits == second.visits
    assert all(map(np.array_equal, first.tracks, second.tracks))


def test_one_leg_costs_its_cruise_and_its_changes_of_speed():
    run = simulate(mission_of([(240, 0)], [(0, 0)], finish="stop"))
    # 192 m at 12 m/s on 216 W; then 4 s each to speed up and to brake, on a little over a hover.
    assert run.energy_j == pytest.approx(216 * 16 + 260 * 8, rel=0.02)


def test_greedy_takes_the_nearest_goal_each_time():
    goals = [(30, 0), (-35, 0), (60, 0), (200, 0)]
    run = simulate(mission_of(goals, [(0, 0)], strategy="greedy", finish="stop"))
    assert [visit.goal for visit in run.visits] == [0, 2, 1, 3]


def test_online_replanning_prices_the_goals_again_in_flight(monkeypatch):
    price, queries = Predictor._price, []
    monkeypatch.setattr(Predictor, "_price", lambda *args: queries.append(1) or price(*args))
    for switch, expected in ((False, range(3, 4)), (True, range(6, 40))):
        queries.clear()
        simulate(
            paper_mission(
                0,
                goals=3,
                vehicles=1,
                strategy="paper",
                tuning={"online_replanning": switch, "longest_interval": 5},
            )
        )
        assert len(queries) in expected


def test_it_flies_through_a_goal_but_stays_for_a_dwell():
    run = faulty([(100, 0), (200, 0, 5), (300, 0)], [(0, 0)], finish="land")
    track = run.tracks[0]
    speeds = np.hypot(track[:, VX], track[:, VY])
    assert speeds[abs(track[:, X] - 100) < 1].min() > 7
    assert np.ptp(track[abs(track[:, X] - 200) < 1, T]) >= 5
    assert track[-1, X : Z + 1] == pytest.approx((300, 0, 0), abs=1)


def test_a_deadline_is_met_by_launching_more():
    relaxed, tight = (simulate(random_mission(1, 500, 300, 16, 4, deadline=d)) for d in (None, 110))
    assert tight.duration_s <= 110 < relaxed.duration_s
    assert relaxed.energy_j < tight.energy_j
    assert any("less energy" in (vehicle.stayed_on_pad or "") for vehicle in relaxed.vehicles)


def test_the_plan_does_not_flap_in_changing_wind():
    world = {"wind": {"pattern": "paper", "speed": 8}}
    run = simulate(random_mission(2, 500, 300, 20, 3, simulation=world))
    changes = [(a, b) for a, b in pairwise(run.routes) if a.vehicle == b.vehicle and a.t > 15]
    assert changes and sum(new.route[:1] != old.route[1:2] for old, new in changes) <= 2


@pytest.mark.parametrize(
    ("fields", "earliest_s", "latest_s"),
    [
        ({}, 50, 110),  # it would have been back at about 55 s
        ({"deadline": 125}, 20, 60),  # in time to finish by then
        ({"finish": "land"}, 10, 15),
    ],
)
def test_a_silent_vehicles_goals_are_taken_over_when_waiting_costs_more(
    fields, earliest_s, latest_s
):
    run = faulty([(200, 0), (200, 20)], PAIR, {"at": 10, "lose": "v0"}, **fields)
    assert run.complete and not run.deadline_missed
    assert earliest_s < next(change.t for change in run.routes if change.vehicle == 1) < latest_s


def test_across_a_split_goals_are_repeated_and_counted():
    run = faulty([(100, 0), (100, 20)], PAIR, {"split": [["v0"], ["v1"]]})
    assert run.complete and run.repeat_visits == 2


def test_a_late_joiner_takes_its_share():
    run = faulty([(-400, 0), (400, 30)], [(0, 0), (380, 30)], {"absent": "v1", "until": 15})
    assert [goal.visited_by for goal in run.goals] == ["v0", "v1"]


@pytest.mark.parametrize("node", ["planner", "energy_predictor", "goal_dispatcher"])
def test_a_dead_node_sends_the_vehicle_home_and_a_restarted_one_rejoins(node):
    goals, tower = [(40, 0), (300, 0)], [{"circle": {"x": 100, "y": 0, "radius": 20}}]
    dead = faulty(goals, PAIR[:1], {"at": 20, "crash": ("v0", node)}, obstacles=tower)
    assert dead.tracks[0][-1, X : Z + 1] == pytest.approx((0, 0, 0), abs=0.2)
    back = faulty(goals, PAIR[:1], {"at": 20, "until": 32, "crash": ("v0", node)}, obstacles=tower)
    assert back.complete and not back.repeat_visits


def test_with_home_out_of_reach_it_lands_out_with_its_reserve():
    run = faulty([(450, 0)], PAIR[:1], {"at": 40, "drain": ("v0", 0.735)})
    assert run.tracks[0][-1, X] > 100 and run.vehicles[0].battery_left >= 0.2


def test_too_much_wind_ends_the_flight_and_keeps_the_others_down():
    mission = mission_of([(200, 0)], PAIR, simulation={"wind": {"speed": 14}})
    run = simulate(mission)
    assert not breaches(run) and "wind" in run.goals[0].reason
    assert run.tracks[1][:, POWER].max() == 0


def test_finishing_where_it_ends_needs_the_consent_of_those_below():
    goals, pads = [(100, -400), (100, 400)], [(0, -400), (0, 400)]
    heard = faulty(goals, pads, finish="land")
    alone = faulty(goals, pads, {"at": 12, "loss": 1}, finish="land")
    assert math.dist(heard.tracks[1][-1, X : Y + 1], goals[1]) < 3
    assert math.dist(alone.tracks[1][-1, X : Y + 1], pads[1]) < 0.3


def test_edits_through_one_vehicle_reach_the_one_that_flies():
    simulator = Simulator(mission_of([(300, 0), (300, 300)], [(0, 0), (-400, -400)], altitude=5))
    for edit in (
        Edit(EditKind.ADD_GOAL, "new", (320.0, 20.0, 0.0)),
        Edit(EditKind.CANCEL_GOAL, "g1"),
        Edit(EditKind.KEEP_OUT, values=(200.0, 0.0, 30.0)),
    ):
        simulator.at(8, partial(simulator.fleet[1].submit, edit))
    run = simulator.run()
    assert {goal.id: goal.visited_by for goal in run.goals} == {"g0": "v0", "g1": None, "new": "v0"}
    assert np.hypot(run.tracks[0][:, X] - 200, run.tracks[0][:, Y]).min() > 32


def test_ctrl_c_leaves_the_run_so_far():
    def interrupt(time, done, goals):
        if done:
            raise KeyboardInterrupt

    run = simulate(mission_of([(30, 0), (300, 0)], PAIR[:1]), progress=interrupt)
    assert run.interrupted and len(run.visits) == 1


def test_thin_air_costs_more_and_air_too_thin_to_fly_in_is_refused(tmp_path):
    path = tmp_path / "high.yaml"

    def loaded(density):
        path.write_text(f"goals: [{{x: 0, y: 5, dwell: 300}}]\nair_density: {density}")
        return load_mission(path)

    thin, usual = (simulate(loaded(density)).energy_j for density in (0.98, 1.225))
    assert thin / usual == pytest.approx(0.8**-0.5, rel=0.01)
    with pytest.raises(InputError, match=r"line 2.*air_density.*x500.*cannot fly"):
        loaded(0.7)


@pytest.mark.parametrize("then", [0, -8])
def test_fast_on_a_tailwind_that_drops_or_turns_it_keeps_the_guarantees(then):
    samples = [(0, 8, 0), (45, 8, 0), (45.1, then, 0)]
    mission = mission_of(
        [(480, 0)], [(-480, 0)], max_speed=20, simulation={"wind": {"samples": samples}}
    )
    fleet = (mission.vehicles[0].model_copy(update={"airframe": "m100"}),)
    run = simulate(mission.model_copy(update={"vehicles": fleet}))
    assert run.complete and not breaches(run)
    assert run.tracks[0][:, 4].max() > 19.5 and abs(run.tracks[0][:, 2]).max() < 1.2


def test_knowing_a_steady_wind_saves_energy_on_long_legs():
    def energy_j(source):
        keys = {"simulation": {"wind": {"speed": 8}}, "tuning": {"wind_source": source}}
        mission = mission_of([(480, 0)], [(-480, 0)], max_speed=20, **keys)
        fleet = (mission.vehicles[0].model_copy(update={"airframe": "m100"}),)
        return simulate(mission.model_copy(update={"vehicles": fleet})).energy_j

    assert energy_j("estimate") < 0.95 * energy_j("none")

"""The search for routes through points, on jobs too large for one table and against enumeration."""

import math
from itertools import pairwise, permutations, product

import numpy as np
import pytest
from team.states import mission_of, view_of

from uav_router import simulate
from uav_router.mission.random_map import random_mission
from uav_router.planning.goal_distances import GoalDistances, distances_to, finished
from uav_router.planning.performance import Performance
from uav_router.planning.site_map import site_map_of
from uav_router.sim.guarantees import breaches
from uav_router.team import tour
from uav_router.team.goal_set import goals_in, mask_of, only, packed
from uav_router.team.routes import windows
from uav_router.team.routes.chains import chains_of
from uav_router.team.routes.search import RouteSearch

WALL = {"polygon": [(-10, -300), (10, -300), (10, 300), (-10, 300)]}


def search_for(mission):
    return RouteSearch(mission, [Performance(mission, v) for v in range(len(mission.vehicles))])


def proposed(mission, changes=None):
    return finished(search_for(mission).propose(view_of(mission, 0, changes)))


def scattered(seed, count):
    points = np.random.default_rng(seed).uniform(-480, 480, (2 * count, 2))
    return points[abs(points[:, 0]) > 20][:count].tolist()


def round_trip_m(pad, goals, route):
    return sum(math.dist(a, b) for a, b in pairwise([pad, *(goals[g] for g in route), pad]))


@pytest.fixture
def small_tables(monkeypatch):
    for name, size in {"WHOLE": 30, "CHAINS": 15, "WINDOW": 20, "CORE": 14}.items():
        monkeypatch.setattr(windows, name, size)


@pytest.mark.parametrize("seed", range(4))
def test_in_a_hurry_the_longest_route_is_the_least_that_enumeration_finds(seed):
    goals, pad = scattered(seed, 7), (0, 0)
    mission = mission_of(goals, [pad] * 3, objective="time", separation=0, max_speed=0.5)
    tours = {}
    for count in range(8):
        for order in permutations(range(7), count):
            metres = round_trip_m(pad, goals, order)
            tours[frozenset(order)] = min(tours.get(frozenset(order), math.inf), metres)
    least_m = min(
        max(tours[frozenset(g for g in range(7) if owners[g] == v)] for v in range(3))
        for owners in product(range(3), repeat=7)
    )
    routes = proposed(mission, {v: {"budget_j": 1e8} for v in range(3)}).routes.values()
    assert max(round_trip_m(pad, goals, route) for route in routes) == pytest.approx(least_m, 1e-3)


def test_a_standing_route_with_an_unknown_or_a_repeated_goal_is_mended():
    mission = mission_of([(50, 0), (90, 0)], [(0, 0)])
    assert proposed(mission, {0: {"route": (0, 7, 0, 1)}}).routes[0] == (0, 1)


def test_goals_in_a_row_are_visited_on_the_way_out():
    row = [(15 * n, 0, 5) for n in range(1, 31)]
    assert proposed(mission_of(row, [(0, 0)])).routes[0] == tuple(range(30))


def test_a_goal_with_a_speed_limit_is_reached_from_its_neighbour_and_priced_at_that_speed():
    free = mission_of([(400, 0), (400, 60)], [(0, 0)], objective="time")
    slow = free.goals[0].model_copy(update={"speed": 2.0})
    limited = free.model_copy(update={"goals": (slow, free.goals[1])})
    proposal = finished(tour.Tour(limited)._propose(view_of(limited, 0)))
    assert proposal.routes[0] == (1, 0)
    extra_s = (proposal.score[1] - proposed(free).score[1]) / 1000
    assert extra_s == pytest.approx(60 / 2 - 60 / 12, abs=0.01)


def test_a_large_grid_is_flown_nearly_along_its_lines_with_no_table_of_all_pairs(monkeypatch):
    among, sizes = GoalDistances.among, []
    monkeypatch.setattr(GoalDistances, "among", lambda *a: sizes.append(len(a[1])) or among(*a))
    grid = [(30 * x - 450, 30 * y - 450) for x in range(30) for y in range(30)]
    route = proposed(mission_of(grid, [grid[0]]), {0: {"budget_j": 1e7}}).routes[0]
    assert sorted(route) == list(range(900))
    assert round_trip_m(grid[0], grid, route) < 1.06 * 900 * 30
    assert max(sizes) < 400


@pytest.mark.parametrize("seed", range(6))
def test_chains_and_windows_keep_to_each_battery_and_to_what_each_can_reach(seed, small_tables):
    random = np.random.default_rng(seed)
    goals = [(*point, random.choice([0, 0, 8])) for point in scattered(seed, 120)]
    objective = ("energy", "time")[seed % 2]
    mission = mission_of(goals, scattered(seed + 9, 4), obstacles=[WALL], objective=objective)
    blocked = [set(random.choice(120, 30 * (v % 2)).tolist()) for v in range(4)]
    changes = {
        v: {"budget_j": random.uniform(2e4, 9e4), "blocked": packed(mask_of(blocked[v]))}
        for v in range(4)
    }
    proposal = proposed(mission, changes)
    held = [goal for route in proposal.routes.values() for goal in route]
    assert sorted([*held, *proposal.left]) == list(range(120)) and len(held) > 20
    space = site_map_of(mission).cruise.space

    def metres(a, b):
        return sum(math.dist(*leg) for leg in pairwise(space.path(a[:2], b[:2])))

    for vehicle, route in proposal.routes.items():
        assert not blocked[vehicle] & set(route)
        model, entry = Performance(mission, vehicle), mission.vehicles[vehicle]
        here = pad = entry.x, entry.y
        spent_j = model.launch_j + model.landing_j
        for goal in (goals[number] for number in route):
            spent_j += metres(here, goal) * model.table((0, 0)).per_metre_j[0]
            spent_j += (goal[2] + model.turn_s * (not goal[2])) * model.hover_w
            home_j, here = metres(goal, pad) * model.worst_per_metre_j(0), goal
            assert spent_j + home_j <= 1.001 * changes[vehicle]["budget_j"]


def test_a_battery_that_affords_no_chain_still_takes_a_goal(small_tables):
    goals = [(30, 0), *((200 + x, y, 60) for x in range(0, 200, 10) for y in range(0, 50, 10))]
    assert proposed(mission_of(goals, [(0, 0)]), {0: {"budget_j": 12e3}}).routes[0] == (0,)


@pytest.mark.parametrize("seed", range(5))
def test_chains_hold_each_point_once_and_are_as_few_as_asked(seed):
    points = np.random.default_rng(seed).integers(0, 3 + 20 * seed, (200, 2)).astype(float)
    chains = chains_of(points, 1 + 7 * seed)
    assert sorted(np.concatenate(chains)) == list(range(200))
    assert len(chains) == 1 + 7 * seed


def test_legs_are_the_same_one_by_one_as_in_a_table():
    goals = [(*point, 0, 25 + 5 * (n % 4)) for n, point in enumerate(scattered(0, 12))]
    mission = mission_of(goals, [(50, 0)], obstacles=[{**WALL, "height": 40}])
    distances = finished(distances_to(site_map_of(mission), mission.goals))
    rows, ends = np.arange(12), np.random.default_rng(0).permutation(12)
    singly = finished(distances.along(rows, ends))
    for one, other in zip(singly, finished(distances.among(rows)).pick((rows, ends)), strict=True):
        assert one[..., rows != ends] == pytest.approx(other[..., rows != ends])


def test_after_a_new_zone_the_work_is_spread_over_many_slices():
    posts = [{"circle": {"x": x, "y": y, "radius": 3}} for x, y in scattered(1, 60)]
    mission = mission_of(scattered(0, 300), [(0, 0)], obstacles=posts)
    work = search_for(mission).goals_on(site_map_of(mission), dict(enumerate(mission.goals)))
    assert len(list(work)) > 10


@pytest.mark.parametrize("count", [0, 5, 41, 600])
def test_sets_of_goals_agree_with_pythons(count):
    random = np.random.default_rng(count)
    goals, route = (random.integers(0, 2000, count).tolist() for _ in range(2))
    mask = mask_of(goals)
    assert mask == sum(2**goal for goal in set(goals)) and goals_in(mask) == sorted(set(goals))
    assert only(route, mask) == tuple(goal for goal in route if goal in goals)
    assert only(route, ~mask) == tuple(goal for goal in route if goal not in goals)


def test_a_large_job_is_finished_on_fresh_batteries_without_a_table(small_tables, monkeypatch):
    monkeypatch.setattr(tour, "WHOLE", 30)
    monkeypatch.setattr(tour.FlightSearch, "propose", None)
    mission = random_mission(0, 300, 200, 70, 2, swap_time=10)
    fleet = tuple(v.model_copy(update={"battery_wh": 14, "batteries": 6}) for v in mission.vehicles)
    run = simulate(mission.model_copy(update={"vehicles": fleet}))
    assert run.complete and not breaches(run) and not run.repeat_visits
    assert 2 < sum(event.kind == "takeoff" for event in run.events) <= 8
    assert not any(event.kind == "unvisited" for event in run.events)

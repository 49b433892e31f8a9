"""Each mission passes the checker, and fails it once the safeguard that it needs is off."""

import math
from types import SimpleNamespace

import pytest
from team.states import mission_of

from uav_router.airspace import columns, turns, vehicle_map
from uav_router.mission.model import Mission
from uav_router.onboard import reserve
from uav_router.onboard.pilot import state, visits
from uav_router.planning import free_space
from uav_router.sim.guarantees import breaches
from uav_router.sim.simulator import Simulator, simulate
from uav_router.team.membership import Membership

NO_RADIO = {"faults": [{"loss": 1}]}
TOWER = {"circle": {"x": 60, "y": 0, "radius": 15}}


def no_columns(mission, obstacle_map, pads):
    return columns.Columns(0.0, (), (obstacle_map.space,) * len(pads), {}, frozenset())


def lone(**vehicle):
    return [{"id": "v0", "x": 0, "y": 0, **vehicle}]


CASES = {
    "own heights": (
        mission_of([(100, 0)], [(0, 20), (0, -20)], altitude=5, simulation=NO_RADIO),
        [(Mission, "height", lambda self, vehicle: self.altitude)],
        "separation",
    ),
    "columns": (
        mission_of([(30, 0, 9)], [(0, 0), (30, 0.5)], altitude=5, simulation=NO_RADIO),
        [(vehicle_map, "columns_of", no_columns)],
        "separation",
    ),
    "turns": (
        mission_of([(60, 0)], [(0, 0), (1, 0)], altitude=5, simulation=NO_RADIO),
        [(turns.Turns, "take", lambda *args, **kwargs: True)],
        "separation",
    ),
    "paths round obstacles": (
        mission_of([(120, 0)], [(0, 0)], altitude=5, obstacles=[TOWER]),
        [
            (free_space.FreeSpace, "clear", lambda *a: True),
            (vehicle_map.VehicleMap, "keeps_clear", lambda *a: True),
        ],
        "fences",
    ),
    "reserve": (
        mission_of(
            [(400, 0)],
            [],
            vehicles=lone(battery_wh=8),
            simulation={"vehicles": {"v0": {"mass": 1.1}}},
        ),
        [(module, "usable_j", lambda *args: 1e6) for module in (reserve, state)],
        "reserve",
    ),
    "taking over": (
        mission_of([(99, 0)], [(0, 0), (0, 20)], simulation={"faults": [{"at": 9, "lose": "v0"}]}),
        [(Membership, "expire", lambda *args: [])],
        "goals",
    ),
    "honest visits": (
        mission_of([(50, 0), (50, 50)], [(0, 0)], altitude=5),
        [(visits, "math", SimpleNamespace(inf=math.inf, hypot=lambda x, y: math.hypot(x, y) / 30))],
        "goals",
    ),
    "watching the nodes": (
        mission_of(
            [(200, 0)], [(0, 0)], simulation={"faults": [{"at": 15, "crash": ("v0", "planner")}]}
        ),
        [(state, "NODE_TIMEOUT_S", math.inf)],
        "ending",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_checker_notices_a_missing_safeguard(name, monkeypatch):
    mission, switches, guarantee = CASES[name]
    assert breaches(simulate(mission)) == []
    monkeypatch.setattr(Simulator, "_time_limit_s", lambda self: 150)
    for switch in switches:
        monkeypatch.setattr(*switch)
    assert guarantee in {breach.guarantee for breach in breaches(simulate(mission))}

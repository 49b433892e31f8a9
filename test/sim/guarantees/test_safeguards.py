"""Each mission passes the checker, and fails it once the safeguard that it needs is off."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from team.states import ground_of, mission_of

from uav_router.airspace import columns, protocol, standing, vehicle_map
from uav_router.mission.model import Mission
from uav_router.mission.surface import Surface
from uav_router.onboard import reserve
from uav_router.onboard.pilot import state, visits
from uav_router.onboard.pilot.booking import Booking
from uav_router.planning import free_space
from uav_router.planning.site_map import site_map_of
from uav_router.report import tracks
from uav_router.sim.guarantees import breaches
from uav_router.sim.simulator import Simulator, simulate
from uav_router.team.membership import Membership

NO_RADIO = {"faults": [{"loss": 1}]}
ALWAYS_READY = (Booking, "is_ready", lambda self: True)
CUT_OFF = {"faults": [{"split": [["v1"]]}]}
TOWER = {"circle": {"x": 60, "y": 0, "radius": 15}}


def no_columns(mission, pads):
    return columns.Columns(0.0, pads, (site_map_of(mission).cruise.space,) * len(pads))


def lone(**vehicle):
    return [{"id": "v0", "x": 0, "y": 0, **vehicle}]


CASES = {
    "own heights": (
        mission_of([(100, 0)], [(0, 20), (0, -20)], altitude=5, simulation=NO_RADIO),
        [(Mission, "height", lambda self, vehicle: self.altitude), ALWAYS_READY],
        "separation",
    ),
    "columns": (
        mission_of([(30, 0, 9)], [(0, 0), (30, 0.5)], altitude=5, simulation=NO_RADIO),
        [(standing, "columns_of", no_columns), ALWAYS_READY],
        "separation",
    ),
    "slots": (
        mission_of([(60, 0)], [(0, 0), (1, 0)], altitude=5, simulation=NO_RADIO),
        [ALWAYS_READY],
        "separation",
    ),
    "a majority": (
        mission_of([(60, 0, 0, 20)], [(0, 20), (0, -20), (0, 40)], simulation=CUT_OFF),
        [(protocol.Voters, "are_among", lambda *args: True)],
        "separation",
    ),
    "following the ground": (
        mission_of([(400, 0)], [(0, 0)], altitude=5, ground=ground_of(lambda x, y: 0.1 * x)),
        [(Surface, "at", lambda self, x, y: (0 * x, 0 * x, 0 * x))],
        "fences",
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


@pytest.mark.parametrize(("second_passes_at_s", "is_near"), [(10.0, True), (14.0, False)])
def test_the_checker_compares_tracks_by_time_and_not_by_row(second_passes_at_s, is_near):
    """Two cross one point at 5 m/s, the first at 10 s. The second's track begins 4 s later."""
    mission, *_ = next(case for case in CASES.values() if len(case[0].vehicles) == 2)
    run = simulate(mission)
    crossing = np.ones((2, 200, len(tracks.COLUMNS)))
    crossing[:, :, tracks.T] = np.arange(200) * 0.1 + [[0.0], [4.0]]
    crossing[0, :, tracks.X] = 5 * (crossing[0, :, tracks.T] - 10.0)
    crossing[1, :, tracks.Y] = 5 * (crossing[1, :, tracks.T] - second_passes_at_s)
    found = breaches(replace(run, tracks=list(crossing)))
    assert any("m apart" in breach.text for breach in found) is is_near

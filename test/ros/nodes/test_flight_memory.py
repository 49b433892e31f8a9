"""The file that lets a restarted pilot take up its flight."""

import time
from types import SimpleNamespace

import pytest
from team.states import mission_of

from uav_router.onboard.saved_flight import restore

flight_memory = pytest.importorskip("uav_router.ros.nodes.wiring.flight_memory")

MISSION = mission_of([(50, 0)], [(0, 0)])


def test_a_flight_that_ends_without_a_position_is_not_taken_up_again(tmp_path, monkeypatch):
    at_once = SimpleNamespace(submit=lambda write, record: write(record))
    monkeypatch.setattr(
        "uav_router.ros.nodes.wiring.write_behind.ThreadPoolExecutor", lambda _: at_once
    )
    file = tmp_path / "flight.json"
    flying = SimpleNamespace(started=True, airborne=True, battery=0.5)
    flight_memory.FlightMemory(None, file, MISSION, 0).keep(0.0, flying, (1.0, 2.0, 3))
    restarted = flight_memory.FlightMemory(None, file, MISSION, 0)
    assert restarted.earlier.datum == (1, 2, 3)
    restarted.end()
    assert restore(file, MISSION, 0, time.time()) is None

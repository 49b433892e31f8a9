import math
from dataclasses import replace

import numpy as np
import pytest
from team.states import mission_of

from uav_router.onboard.link import LinkMode
from uav_router.onboard.messages import FlightPhase, PlannedTrajectory
from uav_router.onboard.pilot import Pilot
from uav_router.planning.trajectory import Waypoint, through
from uav_router.report.tracks import VX, VY, T, X, Y, Z
from uav_router.sim import aircraft
from uav_router.sim.body import Body
from uav_router.sim.guarantees import breaches
from uav_router.sim.simulator import Simulator

GOALS, PADS = [(200, 0), (200, 100)], [(0, 0), (0, 30)]
TOWER = {"circle": {"x": 100, "y": 0, "radius": 20}}


def team(pads=PADS, **fields):
    return Simulator(mission_of(GOALS, pads, altitude=5, obstacles=[TOWER], **fields))


def order(simulator, at, name, answers=None):
    def give():
        answer = simulator.fleet[0].pilot.order(name)
        (answers if answers is not None else []).append(answer)

    simulator.at(at, give)


def between(track, start, end):
    return track[(track[:, T] >= start) & (track[:, T] <= end)]


def tamper(monkeypatch, simulator, change):
    """Passes the first vehicle's telemetry through `change`, and records its commands."""
    body, modes = simulator.fleet[0].body, []
    read, write = body.read, body.write
    monkeypatch.setattr(body, "read", lambda now: change(now, read(now)))
    monkeypatch.setattr(body, "write", lambda now, c: (modes.append((now, c.mode)), write(now, c)))
    return modes


def test_pause_holds_and_resume_finishes():
    simulator = team(PADS[:1])
    order(simulator, 12, "pause")
    order(simulator, 30, "resume")
    run = simulator.run()
    assert np.hypot(*between(run.tracks[0], 21, 30)[:, VX : VY + 1].T).max() < 0.1
    assert run.complete and not breaches(run)


def test_a_paused_vehicle_still_comes_home_on_its_reserve():
    pad = {"id": "v0", "x": 0, "y": 0, "battery_wh": 15}
    simulator = team(vehicles=[pad])
    order(simulator, 15, "pause")
    track = simulator.run().tracks[0]
    assert track[-1, X : Z + 1] == pytest.approx((0, 0, 0), abs=0.2)
    assert 0.2 < simulator.fleet[0].body.sample().battery < 0.35


@pytest.mark.parametrize(("name", "at_home"), [("return", True), ("land", False)])
def test_a_recalled_vehicle_comes_down_and_the_other_finishes(name, at_home):
    simulator = team()
    order(simulator, 14, name)
    run = simulator.run()
    assert (math.hypot(*run.tracks[0][-1, X : Y + 1]) < 0.3) == at_home
    assert [goal.visited_by for goal in run.goals] == ["v1", "v1"]
    assert not breaches(run)


def test_once_overridden_it_sends_nothing_until_told(monkeypatch):
    simulator = team()
    modes = tamper(monkeypatch, simulator, lambda now, t: replace(t, overridden=10 <= now < 12))
    order(simulator, 40, "resume")
    run = simulator.run()
    assert {mode for now, mode in modes if 10 <= now < 40} == {LinkMode.IDLE}
    assert run.complete and run.tracks[0][-1, Z] == 0


def test_without_telemetry_its_goals_go_to_the_other(monkeypatch):
    simulator = team()
    tamper(monkeypatch, simulator, lambda now, telemetry: telemetry if now < 10 else None)
    assert [goal.visited_by for goal in simulator.run().goals] == ["v1", "v1"]


@pytest.mark.parametrize("auto_start", [True, False])
def test_it_never_takes_a_vehicle_that_is_already_armed(monkeypatch, auto_start):
    mission = mission_of(GOALS, PADS[:1])
    body, modes = Body(mission, 0), set()
    flying = replace(body.read(0), armed=True, position=(0.0, 0.0, 5.0))
    monkeypatch.setattr(body, "read", lambda now: flying)
    monkeypatch.setattr(body, "write", lambda now, command: modes.add(command.mode))
    pilot = Pilot(mission, 0, body, auto_start)
    for tick in range(50):
        pilot.step(tick / 10)
    assert modes == {LinkMode.IDLE}
    assert pilot.order("start") == (False, "it is armed already; `land` it first")


def test_it_refuses_a_leg_through_an_obstacle_or_with_a_jump():
    simulator, echoes = team(PADS[:1]), []
    pilot = simulator.fleet[0].pilot

    def offer(offset, target):
        x, y, vx, vy, *_ = pilot._state.setpoint.trajectory.at(simulator.time)
        target = target or (x + 10 * vx, y + 10 * vy)
        waypoint = Waypoint((*target, 5), 12, 0)
        leg, _ = through(simulator.time, (x + offset, y, 5), math.hypot(vx, vy), [waypoint], 3)
        echoes.extend(pilot.receive(simulator.time, PlannedTrajectory(999, (0,), leg.flat())))

    def when_cruising():
        if pilot.phase != FlightPhase.CRUISE:
            return simulator.at(simulator.time + 0.05, when_cruising)
        offer(0, (200, 0))
        offer(1, (0, 50))

    simulator.at(0, when_cruising)
    assert not breaches(simulator.run())
    assert len(echoes) == 2 and all(echo.id != 999 for echo in echoes)


def test_a_real_vehicle_waits_for_the_start_and_takes_its_pad_from_where_it_stands(monkeypatch):
    monkeypatch.setattr(aircraft, "Pilot", lambda *args: Pilot(*args, auto_start=False))
    simulator, answers = team(), []
    simulator.fleet[0].body._state[:2] = simulator.fleet[0].body._values[:2] = (20.0, -20.0)
    simulator.fleet[1].switched_off = True
    order(simulator, 4, "start", answers)
    simulator.at(5, lambda: setattr(simulator.fleet[1], "switched_off", False))
    order(simulator, 10, "start", answers)
    simulator.at(10, lambda: simulator.fleet[1].pilot.order("start"))
    run = simulator.run()
    assert not answers[0][0] and "v1 is not heard" in answers[0][1]
    assert answers[1] == (True, "started")
    assert between(run.tracks[0], 0, 10)[:, Z].max() == 0 < run.tracks[0][:, Z].max()
    assert run.complete and run.tracks[0][-1, X : Y + 1] == pytest.approx((20, -20), abs=0.2)

import numpy as np

from uav_router import simulate
from uav_router.mission.random_map import random_mission
from uav_router.mission.simulation import Fault, Simulation
from uav_router.ros.ground.fleet import Fleet
from uav_router.sim.guarantees import breaches
from uav_router.team import pace
from uav_router.team.messages import Heartbeat
from uav_router.team.pace import pace_of


def test_only_a_very_large_mission_is_slowed_down():
    assert pace_of(random_mission(0, 2000, 1000, 1000, 20)) == (1, 0.5, 3, 10)
    large = pace_of(random_mission(0, 2000, 1000, 4000, 50))
    assert large.heartbeat_s > 5 and large.peer_timeout_s == 6 * large.heartbeat_s


def test_the_ground_does_not_take_slow_heartbeats_for_silence():
    fleet = Fleet(random_mission(0, 100, 100, 3, 1, tuning={"heartbeat_period": 5}))
    fleet.members[0].heard_at[Heartbeat] = 0.0
    assert (fleet.dispatchers_heard(10.5), fleet.dispatchers_heard(20.0)) == ([0], [])


def test_a_slowed_team_sends_less_and_still_makes_good_a_loss(monkeypatch):
    world = Simulation(faults=(Fault(at=30, lose="uav2"), Fault(at=0, loss=0.2)))
    mission = random_mission(0, 600, 400, 40, 4, objective="time", simulation=world)

    def sent_b_s(run):
        assert run.complete and not breaches(run) and not run.repeat_visits
        return np.mean([vehicle.radio_bytes for vehicle in run.vehicles]) / run.duration_s

    usual = sent_b_s(simulate(mission))
    monkeypatch.setattr(pace, "BEARABLE_B_S", 0)
    monkeypatch.setattr(pace, "SLOWED_B_S", 120)
    assert sent_b_s(simulate(mission)) < usual / 3

"""A made-up world that runs up to its limit, and autopilots that each follow at their own pace."""

import random

import pytest

from uav_router.ros.simulators.harmonic.lockstep import Lockstep

TICK_S, STEP_S, ATTITUDE_S = 0.005, 0.004, 0.008


class Simulation:
    def __init__(self, vehicles, speedup=1.0):
        self.lockstep, self.world_s = Lockstep(vehicles, speedup), 0.0
        self._reached_s, self._sent_s = [0.0] * vehicles, [-1.0] * vehicles
        self.most_behind_s = 0.0

    def run(self, seconds, paces, heard=lambda: True):
        """`paces` gives simulated seconds for each real one. Returns the world's."""
        began_s = self.world_s
        for _ in range(round(seconds / TICK_S)):
            for vehicle, pace in enumerate(paces()):
                reached_s = min(self._reached_s[vehicle] + pace * TICK_S, self.world_s)
                self._reached_s[vehicle] = reached_s
                if reached_s - self._sent_s[vehicle] >= ATTITUDE_S:
                    self._sent_s[vehicle] = reached_s
                    if heard():
                        self.lockstep.hear(vehicle, reached_s)
            limit_s = self.lockstep.limit_steps(TICK_S) * STEP_S
            assert limit_s >= self.world_s - 1e-9
            self.world_s = min(self.world_s + self.lockstep.speed * TICK_S, limit_s)
            self.most_behind_s = max(self.most_behind_s, self.world_s - min(self._reached_s))
        return (self.world_s - began_s) / seconds


@pytest.mark.parametrize("speedup", [0.3, 1.0, 2.0])
def test_a_machine_that_keeps_up_runs_at_the_speed_asked_for(speedup):
    simulation = Simulation(3, speedup)
    simulation.run(15, lambda: [9, 9, 9])
    assert simulation.run(10, lambda: [9, 9, 9]) == pytest.approx(speedup, rel=0.02)


def test_the_world_goes_at_the_pace_of_the_slowest_and_recovers():
    simulation = Simulation(2)
    simulation.run(15, lambda: [9, 0.4])
    assert simulation.run(10, lambda: [9, 0.4]) == pytest.approx(0.4, rel=0.1)
    assert simulation.lockstep.speed < 0.55
    simulation.run(10, lambda: [9, 9])
    assert simulation.run(5, lambda: [9, 9]) == pytest.approx(1, rel=0.02)


@pytest.mark.parametrize("seed", range(5))
def test_no_autopilot_falls_40_ms_behind_on_a_busy_machine(seed):
    rng, simulation = random.Random(seed), Simulation(4)
    for _ in range(100):
        paces = [rng.choice([0.0, 0.3, 3.0, 3.0]) for _ in range(4)]
        simulation.run(rng.uniform(0.01, 0.2), lambda paces=paces: paces)
        simulation.run(0.1, lambda: [1.0] * 4)
    assert simulation.world_s > 2
    assert simulation.most_behind_s < 0.04


def test_lost_attitudes_do_not_stop_the_world_for_good():
    simulation = Simulation(1)
    simulation.run(15, lambda: [9])
    simulation.run(0.3, lambda: [9], heard=lambda: False)
    assert simulation.run(10, lambda: [9]) > 0.5


def test_the_rest_fly_on_without_an_autopilot_that_has_died():
    simulation = Simulation(2)
    simulation.run(15, lambda: [9, 9])
    assert simulation.run(4, lambda: [9, 0]) < 0.05
    simulation.run(40, lambda: [9, 0])
    assert simulation.run(5, lambda: [9, 0]) == pytest.approx(1, rel=0.02)


def test_the_world_is_slow_until_all_have_booted():
    simulation = Simulation(2)
    assert simulation.run(10, lambda: [9, 9], heard=lambda: False) == pytest.approx(0.1, rel=0.02)
    assert simulation.lockstep.booting

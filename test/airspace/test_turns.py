import random

import pytest
from team.states import mission_of

from uav_router.airspace.turn_schedule import TurnSchedule
from uav_router.airspace.turns import Turns
from uav_router.airspace.vehicle_map import VehicleMap

PADS = ((0.0, 0.0), (1.0, 0.0), (0.0, 1.0))
MISSION = mission_of([(100, 0)], PADS, altitude=5)
SCHEDULE = TurnSchedule(MISSION, VehicleMap(MISSION, 0).columns, PADS)
NEED_S = 15


def longest_wait(seed, loss):
    """Vehicles want the air at random. Fails if two ever hold it together."""
    draw, fleet = random.Random(seed), range(len(PADS))
    turns = [Turns(MISSION, vehicle, SCHEDULE) for vehicle in fleet]
    skews = [draw.uniform(-1, 1) for _ in fleet]
    links = {(a, b): draw.choice((0, loss, loss)) for a in fleet for b in fleet if a != b}
    wants_at, free_at = [draw.uniform(0, 30) for _ in fleet], [0.0] * len(PADS)
    in_flight, longest = [], 0.0
    for time in (tick / 5 for tick in range(3000)):
        for _, receiver, turn in (entry for entry in in_flight if entry[0] <= time):
            turns[receiver].hear(time + skews[receiver], turn)
        in_flight = [entry for entry in in_flight if entry[0] > time]
        for v in fleet:
            if turns[v].holding and time >= free_at[v]:
                turns[v].release()
                wants_at[v] = time + draw.uniform(20, 150)
            elif not turns[v].holding and time >= wants_at[v]:
                longest = max(longest, time - wants_at[v])
                if turns[v].take(time + skews[v], NEED_S, airborne=True):
                    free_at[v] = time + NEED_S - 0.2
            for turn in turns[v].announce(time + skews[v]):
                heard = [b for b in fleet if b != v and draw.random() >= links[v, b]]
                in_flight += [(time + draw.uniform(0, 0.5), b, turn) for b in heard]
        assert sum(one.holding for one in turns) <= 1
    return longest


@pytest.mark.parametrize("loss", [0.5, 1.0])
@pytest.mark.parametrize("seed", range(10))
def test_one_at_a_time_and_never_a_longer_wait_than_the_battery_allows_for(seed, loss):
    assert longest_wait(seed, loss) <= SCHEDULE.longest_wait_s(0)


def test_a_healthy_radio_beats_the_timetable():
    assert longest_wait(0, loss=0) < 0.6 * SCHEDULE.cycle_s
